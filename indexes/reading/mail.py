"""E-mail: a message or an mbox of them. Each message is a document, and so is each attachment that has text."""

import email
import io
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import replace
from email.headerregistry import HeaderRegistry
from email.message import Message
from email.utils import getaddresses, parsedate_to_datetime
from typing import Any

from ...linguistics.errors import PesquisaError, PesquisaWarning
from ...linguistics.textfiles import Stream
from ..document import Document
from .binary import LARGEST_FILE, parsing
from .records import LONGEST_DOCUMENT, Context
from .signatures import MBOX_LINE, real_encoding
from .webpage import Page

Attached = Callable[[Stream, Context], Iterator[Document]]
_LONGEST_HEADER = 20_000
_HEADERS = HeaderRegistry(use_default_map=False)  # as plain text: strict parsers fail on the addresses of real mail
_WITHOUT_TEXT = re.compile(r"(image|audio|video|font)/|text/css|.*(signature|javascript|delivery-status)")


def _decoded(data: bytes, charset: str | None) -> str:
    with suppress(ValueError):
        return data.decode(real_encoding(data, charset) or "utf-8")
    return data.decode("utf-8", "pesquisa.windows")


def _words(value: str) -> str:
    """A header's text, whether it came in encoded words or as raw bytes."""
    raw = _decoded(value[:_LONGEST_HEADER].encode(errors="surrogateescape"), None)
    return " ".join(str(_HEADERS("text", " ".join(raw.split()))).split())


def _header(message: Message, name: str) -> list[str]:
    return [value[:_LONGEST_HEADER] for key, value in message.raw_items() if key.lower() == name]


def _fields(message: Message) -> dict[str, Any]:
    """A person's name and address are values of their own, so that either can be filtered by."""
    fields: dict[str, Any] = {}
    for name in "from", "to", "cc":
        values = _header(message, name)
        people = [part for person in getaddresses(values) for part in person if part] or values
        fields[name] = [text for part in people if (text := _words(part))]
    with suppress(ValueError, IndexError, OverflowError):
        fields["date"] = parsedate_to_datetime(_header(message, "date")[0]).date().isoformat()
    fields["message_id"] = "".join(map(_words, _header(message, "message-id")[:1])).strip("<>")
    return {name: value for name, value in fields.items() if value}


def _body(part: Message, attachments: list[tuple[str, bytes]]) -> str:
    """The text to read, once; what is attached goes to `attachments`."""
    kind, name = part.get_content_type(), _words(part.get_filename() or "")
    inner: Any = part.get_payload() if part.is_multipart() else None
    if _WITHOUT_TEXT.match(kind):
        return ""
    if inner is not None:
        texts = [text for child in inner if (text := _body(child, attachments))]
        if kind == "multipart/alternative":  # the plain one may only say that the message is in HTML
            return texts[0] if texts and 4 * len(texts[0]) > len(texts[-1]) else "".join(texts[-1:])
        forwarded = [_words(subject) for child in inner for subject in _header(child, "subject")]
        return "\n\n".join(forwarded + texts)
    data: Any = part.get_payload(decode=True) or b""
    if name or not (kind in ("text/plain", "text/html") or kind.startswith("multipart/")):
        attachments.append((name.replace("\\", "/").rpartition("/")[2] or "attachment", data))
        return ""
    text = _decoded(data, part.get_content_charset()).replace("\r\n", "\n")
    if str(part.get_param("format")).lower() == "flowed":
        text = text.replace(" \n", "" if str(part.get_param("delsp")).lower() == "yes" else " ")
    return Page(text).text if kind == "text/html" else text.strip()


def _messages(stream: Stream, context: Context) -> Iterator[tuple[int, bytes]]:
    """Each message, after its number in the mbox, or 0 if it is alone."""
    with ExitStack() as stack:
        # Each part names its own encoding, so the bytes are kept, unless an editor has saved the whole as UTF-16.
        if wide := b"\0" in stream.head[:4]:
            file = stack.enter_context(stream.text())
        else:
            file = io.TextIOWrapper(io.BufferedReader(stream), "latin-1")
        number, size, lines = 0, 0, []
        for _, text in context.lines(file):
            line = text.encode("utf-8" if wide else "latin-1")
            if not lines and not (line := line.removeprefix(b"\xef\xbb\xbf").lstrip()):
                continue
            if line.startswith(b"From ") and (number or not lines) and MBOX_LINE.match(line.decode("latin-1")):
                if lines:
                    yield number, b"".join(lines)
                number, size, lines = number + 1, 0, []
                continue
            lines.append(line[1:] if number and re.match(rb">+From ", line) else line)
            if (size := size + len(line)) > LARGEST_FILE:
                raise context.too_large()
        if lines:
            yield number, b"".join(lines).rstrip(b"\x1a")


def _warn(error: PesquisaError) -> None:
    warnings.warn(f"{error.place} was left out: {error.problem}.", PesquisaWarning, stacklevel=2)


def _attachments(
    files: list[tuple[str, bytes]], mail: Document, context: Context, read: Attached
) -> Iterator[Document]:
    """What a stranger sent neither stops the run nor takes the id of another document."""
    seen: set[str] = set()
    for at, (name, data) in enumerate(files, 1):
        seen.add(name := f"{at}-{name}" if name in seen else name)
        inner = Context(f"{context.place}/{name}", f"{mail.id}/{name}", _warn)
        for document in read(Stream(io.BytesIO(data), inner.place), inner):
            id = document.id if document.id.startswith(inner.name) else f"{inner.name}/{document.id}"
            yield replace(document, id=id, fields={**document.fields, "attached_to": mail.id})


def read_mail(stream: Stream, context: Context, attached: Attached) -> Iterator[Document]:
    for number, data in _messages(stream, context):
        files: list[tuple[str, bytes]] = []
        try:
            with parsing("e-mail", context):
                message = email.message_from_bytes(data)
                text, fields = _body(message, files), _fields(message)
                title = " ".join(map(_words, _header(message, "subject")[:1]))
        except PesquisaError as error:
            if not number:
                raise
            context.bad(None, f"message {number}: {error.problem}", "Remove it")
            continue
        if len(text) > LONGEST_DOCUMENT:
            raise context.too_large()
        # Unlike its number, a message's own id stays the same when others are deleted.
        name = f"{context.name}/{fields.get('message_id', number)}" if number else context.name
        yield (mail := Document(name, text, title, fields))
        yield from _attachments(files, mail, context, attached)
