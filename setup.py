"""Compiles the Cython kernels and then, with them, the language tables that go into the wheel."""

import os
import subprocess
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

PACKAGES = ("linguistics", "indexes", "search")
DIRECTIVES = {"language_level": 3, "boundscheck": False, "wraparound": False, "cdivision": True}


class BuildKernelsAndTables(build_ext):
    def run(self) -> None:
        self.parallel = self.parallel or os.cpu_count()
        super().run()
        # `linguistics` imports nothing of ours, so it runs from wherever its kernels have just been put.
        home = Path() if self.inplace else Path(self.build_lib, "pesquisa")
        subprocess.run([sys.executable, "-B", "-m", "linguistics.build"], cwd=home, check=True)


kernels = [
    Extension(".".join(("pesquisa", *path.with_suffix("").parts)), [path.as_posix()], extra_compile_args=["-g0"])
    for package in PACKAGES
    for path in sorted(Path(package).rglob("*.pyx"))
]
setup(
    ext_modules=cythonize(kernels, build_dir="build/cython", compiler_directives=DIRECTIVES),
    cmdclass={"build_ext": BuildKernelsAndTables},
)
