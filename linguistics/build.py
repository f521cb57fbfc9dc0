"""Compiles each language's data into `lang/<code>/compiled/`. Installing runs it; so does `make tables`.

    python -m pesquisa.linguistics.build [STEP...]

A step is the `build` function of the module `<step>.build`, called with a language.
"""

import gc
import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module

from .language import LANGUAGES, Language

STEPS = ("lexicon", "families", "expressions", "names", "syntax", "senses")


def build(code: str, steps: Sequence[str]) -> None:
    gc.disable()  # the steps make millions of tuples and no cycles
    for step in steps:
        print(f"compiling {code} {step}", file=sys.stderr, flush=True)
        import_module(f".{step}.build", __package__).build(Language(code))


if __name__ == "__main__":
    with ProcessPoolExecutor(len(LANGUAGES)) as pool:
        list(pool.map(build, LANGUAGES, [sys.argv[1:] or STEPS] * len(LANGUAGES)))
