"""Where a run keeps its finished batches and its unfinished output, so that it can be interrupted at any moment."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ..linguistics.errors import PesquisaError


class Journal:
    """Results by the name of their batch, which is a digest of its texts and of the rules."""

    def __init__(self, database: sqlite3.Connection | None = None) -> None:
        self._database = database

    def get(self, name: str) -> bytes | None:
        row = self._database and self._database.execute("SELECT found FROM done WHERE name = ?", (name,)).fetchone()
        return row[0] if row else None

    def put(self, name: str, found: bytes) -> None:
        if self._database:
            self._database.execute("INSERT OR REPLACE INTO done VALUES (?, ?)", (name, found))

    def __bool__(self) -> bool:
        return bool(self._database and self._database.execute("SELECT 1 FROM done").fetchone())


def workshop_of(output: Path) -> Path:
    """Hidden, so that it is not read as documents when the output lies among the sources."""
    return output.with_name(f".{output.name}.partial")


@contextmanager
def journal_for(output: Path, restart: bool) -> Iterator[tuple[Journal, Path]]:
    """The journal, and the file to write. That becomes `output` only if the block ends well."""
    if not output.parent.is_dir():
        raise PesquisaError("bad-option", "there is no such folder", "Make it first", str(output.parent))
    folder = workshop_of(output)
    folder.mkdir(exist_ok=True)
    path, draft = folder / "journal", folder / f"draft-{output.name}"
    try:
        with closing(sqlite3.connect(path, timeout=0, isolation_level=None)) as database:
            database.executescript(
                "PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE;"
                "CREATE TABLE IF NOT EXISTS done (name TEXT PRIMARY KEY, found BLOB); COMMIT"
            )
            if restart:
                database.execute("DELETE FROM done")
            journal = Journal(database)
            draft.unlink(missing_ok=True)
            try:
                yield journal, draft
                with draft.open("rb+") as file:
                    os.fsync(file.fileno())
                draft.replace(output)
            except BaseException:
                draft.unlink(missing_ok=True)
                if not journal:
                    _remove(database, folder)
                raise
            _remove(database, folder)
    except sqlite3.Error as error:
        if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
            remedy = "Wait for it, or choose another output"
            raise PesquisaError("output-locked", "another run is writing this file", remedy, str(output)) from None
        remedy = "Check the free space and run again; if that fails, delete this folder"
        raise PesquisaError("damaged-file", f"the run's work cannot be kept: {error}", remedy, str(folder)) from None


def _remove(database: sqlite3.Connection, folder: Path) -> None:
    import shutil

    database.close()
    shutil.rmtree(folder, ignore_errors=True)
