"""Starts a pack from the small working one in scaffold/."""

from os import PathLike
from pathlib import Path
from shutil import copyfile

from ..linguistics.errors import PesquisaError


def new_pack(folder: str | PathLike[str]) -> list[Path]:
    """Writes a pack, in both languages, whose examples pass. Returns its files."""
    folder = Path(folder)
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise PesquisaError(
            "output-exists", "there is already something here", "Name a new or empty folder", str(folder)
        )
    folder.mkdir(parents=True, exist_ok=True)
    return [copyfile(path, folder / path.name) for path in sorted((Path(__file__).parent / "scaffold").glob("*.rules"))]
