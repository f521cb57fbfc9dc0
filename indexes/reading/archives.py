"""The files inside tar and zip archives, read in place. Nothing is ever written under a member's name."""

import io
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import Any

from ...linguistics.errors import PesquisaError
from ...linguistics.textfiles import Stream, broken


def members(stream: Stream) -> Iterator[tuple[str, Stream]] | None:
    """Each member's name and content, or None if this is no archive."""
    if stream.head[257:262] == b"ustar":
        return _tar(stream)
    return _zip(stream) if stream.head.startswith((b"PK\x03\x04", b"PK\x05\x06")) else None


def _shown(name: str) -> str | None:
    path = PurePosixPath(name.encode(errors="surrogateescape").decode(errors="pesquisa.windows").replace("\n", " "))
    hidden = any((part.startswith(".") and part != "..") or part == "__MACOSX" for part in path.parts)
    return None if hidden else str(path).lstrip("/")


def _tar(stream: Stream) -> Iterator[tuple[str, Stream]]:
    import tarfile
    from tarfile import HeaderError

    class Member(tarfile.TarInfo):
        @classmethod
        def fromtarfile(cls, tarfile: Any) -> Any:
            """Left to itself, the library takes a missing or damaged header for the archive's end."""
            try:
                return super().fromtarfile(tarfile)
            except HeaderError as error:
                if type(error).__name__ == "EOFHeaderError":
                    raise
                raise broken(stream.name, error) from None

    try:
        with tarfile.open(fileobj=io.BufferedReader(stream), mode="r|", tarinfo=Member) as archive:
            for member in archive:
                if member.isfile() and (name := _shown(member.name)) and (content := archive.extractfile(member)):
                    yield name, Stream(content, f"{stream.name}/{name}", stream)
    except tarfile.TarError as error:
        raise broken(stream.name, error) from None


def _zip(stream: Stream) -> Iterator[tuple[str, Stream]]:
    import shutil
    import tempfile
    import zipfile

    with tempfile.SpooledTemporaryFile(32 << 20) as copy:  # a zip is read from its end, which a pipe cannot give
        shutil.copyfileobj(stream, copy)
        try:
            with zipfile.ZipFile(copy) as archive:
                if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
                    raise PesquisaError("not-text", "this is an office document", "Save it as text or CSV", stream.name)
                for member in archive.infolist():
                    if not member.is_dir() and (name := _shown(member.filename)):
                        yield name, Stream(archive.open(member), f"{stream.name}/{name}", stream)
        except (zipfile.BadZipFile, NotImplementedError, RuntimeError) as error:  # the last two: method, password
            raise broken(stream.name, error) from None
