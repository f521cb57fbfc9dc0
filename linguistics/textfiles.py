"""Opens text files as people have them: in any usual encoding, with any line end, gzipped or not."""

import codecs
import io
import re
import sys
import warnings
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from os import PathLike
from typing import IO, Any, TextIO

from .errors import PesquisaError, PesquisaWarning

_HEAD = 1 << 16
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "mac_roman", "cp850")
_LETTERS, _SIGNS = frozenset("áéíóúüñçÁÉÍÓÚÜÑèàâêôöäïãõ"), frozenset("¿¡ºª°«»“”‘’–—…€£·§©®½\xa0")
# Beyond the first `_FREE_EXPANSION` bytes, compressed data may not grow more than this many times.
MOST_EXPANSION = 200
_FREE_EXPANSION = 256 << 20


def _stray_bytes(error: UnicodeError) -> tuple[str, int]:
    """Reads what is not UTF-8 as Windows-1252: a file may be plain ASCII for a long way, or be pasted together."""
    assert isinstance(error, UnicodeDecodeError)
    stray = error.object[error.start : error.end]
    return "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in stray), error.end


codecs.register_error("pesquisa.windows", _stray_bytes)


class Stream(io.RawIOBase):
    """Bytes whose `head` can be looked at before they are read. `origin` is the file that they were unpacked from."""

    def __init__(self, source: IO[bytes] | io.IOBase, name: str, origin: "Stream | None" = None) -> None:
        self.name, self._source, self._origin = name, source, origin and (origin._origin or origin)
        self.taken = self.unpacked = 0
        self.head = self._take(_HEAD)
        while 0 < len(self.head) < _HEAD and (more := self._take(_HEAD - len(self.head))):
            self.head += more
        self._unread = self.head

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data, self._unread = self._unread[: len(buffer)], self._unread[len(buffer) :]
        data = data or self._take(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def _take(self, size: int) -> bytes:
        try:
            data = self._source.read(size)
        except PesquisaError:
            raise
        except Exception as error:  # each decompressor has its own errors for a broken file
            if self._origin is None and not isinstance(error, zlib.error | EOFError):
                raise
            raise broken(self.name, error) from None
        self.taken += len(data)
        if origin := self._origin:
            origin.unpacked += len(data)
            if origin.unpacked > _FREE_EXPANSION + MOST_EXPANSION * origin.taken:
                problem = f"it unpacks to over {MOST_EXPANSION} times its size"
                raise PesquisaError("too-large", problem, "If that is right, unpack it first", origin.name)
        return data

    def decompressed(self) -> "Stream":
        """Its content if it is gzip, bzip2 or xz; otherwise itself."""
        from importlib import import_module

        for magic, module in (b"\x1f\x8b", "gzip"), (b"BZh[1-9](1AY|\x17rE8)", "bz2"), (b"\xfd7zXZ", "lzma"):
            if re.match(magic, self.head):
                return Stream(import_module(module).open(self), self.name, self)
        return self

    def encoding(self) -> str | None:
        """None if it is not text."""
        head = self.head
        for mark, name in _MARKS:
            if head.startswith(mark):
                return name
        if b"\0" in head.rstrip(b"\0\x1a") or head[1:2] == b"\0":
            even, odd = head[::2].count(0), head[1::2].count(0)
            if max(even, odd) > 0.35 * len(head) and min(even, odd) < 0.02 * len(head):
                return "utf-16-be" if even > odd else "utf-16-le"
            # A database export may pad a value with NULs; binary data has other control bytes too.
            if even + odd > 0.1 * len(head) or re.search(b"[\x01-\x08\x0e-\x19]", head):
                return None
        text = codecs.getincrementaldecoder("utf-8")("surrogateescape").decode(head, len(head) < _HEAD)
        stray = len(text) - len(text.encode("utf-8", "ignore").decode())
        if not stray or len(text) - len(text.encode("ascii", "ignore")) > 2 * stray:
            return "utf-8"
        return self._code_page()

    def _code_page(self) -> str:
        high = bytes(byte for byte in self.head if byte > 127)

        def fit(name: str) -> float:
            text = self.head.decode(name, "replace")
            # A sign between two letters is rather a letter of another code page, unless it is an apostrophe.
            return sum(
                (letter in _LETTERS and not (letter.isupper() and text[at - 1 : at].islower()))
                or (letter in _SIGNS and (letter in "’–—\xa0" or not text[at - 1 : at + 2 : 2].isalpha()))
                for at, letter in enumerate(text)
                if letter > "\x7f"
            ) / len(high)

        fits = {name: fit(name) for name in _CODE_PAGES}
        if fits["cp1252"] >= 0.75:
            return "cp1252"
        guess = max(fits, key=lambda name: fits[name])
        if fits[guess] < 0.75:
            from charset_normalizer import from_bytes

            found = from_bytes(self.head).best() if len(high) > 0.2 * len(self.head) else None
            guess = found.encoding if found else "cp1252"
        message = f"{self.name} is not UTF-8 and was read as {guess}. If that is wrong, save it as UTF-8."
        warnings.warn(message, PesquisaWarning, stacklevel=2)
        return guess

    @contextmanager
    def text(self, encoding: str | None = None) -> Iterator[TextIO]:
        """Every line end reads as `\\n`."""
        name = encoding or self.encoding()
        if name is None:
            raise PesquisaError("not-text", "this is not a text file", "Save it as plain text", self.name)
        try:
            name = "utf-8-sig" if codecs.lookup(name).name == "utf-8" else name
            errors = "strict" if encoding or name.startswith(("utf-16", "utf-32")) else "pesquisa.windows"
            file = io.TextIOWrapper(io.BufferedReader(self, _HEAD), name, errors)
        except LookupError:
            raise PesquisaError("bad-option", f"'{name}' is not an encoding", "Try utf-8, utf-16 or cp1252") from None
        try:
            yield file
        except UnicodeError as error:
            remedy = "Name its real encoding, or save it as UTF-8"
            raise PesquisaError("not-text", f"this is not {encoding or name} ({error})", remedy, self.name) from None


def broken(name: str, error: Exception) -> PesquisaError:
    return PesquisaError("unreadable-file", f"it cannot be unpacked ({error})", "Fetch or pack it again", name)


@contextmanager
def open_stream(path: str | PathLike[str]) -> Iterator[Stream]:
    """`-` is standard input."""
    with ExitStack() as stack:
        try:
            file = sys.stdin.buffer if str(path) == "-" else stack.enter_context(open(path, "rb"))
        except OSError as error:
            problem = f"it cannot be read: {(error.strerror or str(error)).lower()}"
            raise PesquisaError("unreadable-file", problem, "Check the path and its permissions", str(path)) from None
        yield Stream(file, "standard input" if str(path) == "-" else str(path))


@contextmanager
def open_text(path: str | PathLike[str], encoding: str | None = None) -> Iterator[TextIO]:
    with open_stream(path) as stream, stream.decompressed().text(encoding) as file:
        yield file


def read_text(path: str | PathLike[str], encoding: str | None = None) -> str:
    with open_text(path, encoding) as file:
        return file.read().rstrip("\x1a")  # DOS marked the end of a file
