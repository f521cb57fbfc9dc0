"""What the readers of PDF and office files share: their limits, their libraries and their errors."""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType

from ...linguistics.errors import PesquisaError
from ...linguistics.textfiles import Stream
from ..document import Document
from .records import LONGEST_DOCUMENT, Context

LARGEST_FILE = 512 << 20  # bytes, packed or unpacked: these formats are read whole
_COMPOUND = b"\xd0\xcf\x11\xe0"
# What programs write when the author gave no title.
_NO_TITLE = re.compile(
    r"(?i)(untitled|sin t[ií]tulo|(word )?documento?( de word)?|powerpoint presentation|presentaci[oó]n de powerpoint)"
    r"[ \d-]*|microsoft \w+ - .*|.*\.(docx?|dvi|indd|odt|pdf|pptx?|qxd|rtf|tex)"
)


def library(module: str, package: str, context: Context) -> ModuleType:
    try:
        return import_module(module)
    except ImportError:
        problem = f"reading it needs {module}, which is not installed"
        raise PesquisaError("missing-extra", problem, f"Run pip install '{package}'", context.place) from None


def _check_size(size: int, context: Context) -> None:
    if size > LARGEST_FILE:
        problem = f"its content takes over {LARGEST_FILE >> 20} MB"
        raise PesquisaError("too-large", problem, "Split it, or save its text alone", context.place)


def locked(context: Context) -> PesquisaError:
    return PesquisaError("unreadable-file", "it is locked with a password", "Save a copy without one", context.place)


def content(stream: Stream, context: Context) -> bytes:
    data = io.BytesIO()
    while chunk := stream.read(1 << 20):
        data.write(chunk)
        _check_size(data.tell(), context)
    found = data.getvalue()
    if not found:
        raise PesquisaError("unreadable-file", "the file is empty", "Export or fetch it again", context.place)
    if found.startswith(_COMPOUND) and "EncryptedPackage".encode("utf-16-le") in found:
        raise locked(context)
    return found


def package(data: bytes, context: Context) -> zipfile.ZipFile:
    """The zip that an office file is. Its members give no more than the sizes that are checked here."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    _check_size(sum(member.file_size for member in archive.infolist()), context)
    return archive


@contextmanager
def parsing(kind: str, context: Context) -> Iterator[None]:
    """Each library has its own errors for a damaged file, and lets others through."""
    try:
        yield
    except (PesquisaError, KeyboardInterrupt, SystemExit, GeneratorExit, Warning):
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        if "password" in str(error).lower():
            raise locked(context) from None
        problem = f"it is damaged or is not {kind} ({str(error)[:200].rstrip('.') or type(error).__name__})"
        raise PesquisaError("unreadable-file", problem, "Open it and save it again", context.place) from None


def whole_document(context: Context, text: str, title: str | None, fields: Mapping[str, object]) -> Document:
    """The one document of a file, with those of its properties that say something."""
    if len(text) > LONGEST_DOCUMENT:
        raise context.too_large()
    title = " ".join((title or "").split())
    title, text = "" if _NO_TITLE.fullmatch(title[:300]) else title, text.strip()
    if title and text.partition("\n")[0].strip() == title:  # or its words would count twice
        text = text.partition("\n")[2].strip()
    return Document(context.name, text, title, {name: value for name, value in fields.items() if value})
