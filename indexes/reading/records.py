"""What the readers of all formats share: their context, and the step from a record's fields to a document."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any, TextIO

from ...linguistics.errors import PesquisaError, place
from ...linguistics.vocabulary import fold
from ..document import Document

LONGEST_DOCUMENT = 64_000_000  # characters
_PART = 1 << 16

# The names that a field may go by, the likeliest first. Case, accents and separators do not count.
ID_NAMES = ("id", "docid", "docno", "documentid", "identificador", "pid")
TEXT_NAMES = ("text", "contents", "content", "body", "texto", "contenido", "cuerpo", "abstract", "passage")
TITLE_NAMES = ("title", "headline", "titulo", "titular")


@dataclass
class Context:
    """`place` names the file in messages; `name` is the id of its document, if it is a single one."""

    place: str
    name: str
    on_bad: Callable[[PesquisaError], None] | None

    def bad(self, line: int | None, problem: str, remedy: str) -> None:
        if self.on_bad is None:
            raise PesquisaError("bad-record", problem, f"{remedy}, or pass --skip-bad", place(self.place, line))
        self.on_bad(PesquisaError("bad-record", problem, remedy, place(self.place, line)))

    def too_large(self, line: int | None = None) -> PesquisaError:
        problem = f"a document has over {LONGEST_DOCUMENT:,} characters"
        return PesquisaError("too-large", problem, "Split it into parts", place(self.place, line))

    def lines(self, file: TextIO) -> Iterator[tuple[int, str]]:
        for number, line in enumerate(iter(partial(file.readline, LONGEST_DOCUMENT + 1), ""), 1):
            if len(line) > LONGEST_DOCUMENT:
                raise self.too_large(number)
            yield number, line

    def whole(self, file: TextIO) -> str:
        parts: list[str] = []
        while part := file.read(_PART):  # asking for the most at once would allocate it, for every small file
            parts.append(part)
            if (len(parts) - 1) * _PART + len(part) > LONGEST_DOCUMENT:
                raise self.too_large()
        return "".join(parts).rstrip("\x1a")


@lru_cache(4096)
def plain_name(name: str) -> str:
    return "".join(filter(str.isalnum, fold(name)))


def roles(names: Iterable[str]) -> tuple[str | None, str | None, str | None]:
    """Which of a record's fields are its id, text and title."""
    given: dict[str, str] = {}
    for name in sorted(names, key=lambda name: name != "_id"):
        given.setdefault(plain_name(name), name)
    first = (next((given[n] for n in known if n in given), None) for known in (ID_NAMES, TEXT_NAMES, TITLE_NAMES))
    return next(first), next(first), next(first)


def _as_text(value: Any) -> str | None:
    if isinstance(value, list) and all(isinstance(part, str) for part in value):
        return "\n\n".join(value)
    return None if isinstance(value, list | dict) else "" if value is None else str(value)


def to_document(
    record: dict[str, Any], names: tuple[str | None, str | None, str | None], context: Context, line: int | None
) -> Document | None:
    """Takes the id, text and title out of the record, whose other entries become the fields. None if it is bad."""
    id_name, text_name, title_name = names
    if id_name is None or (text_name is None and title_name is None):
        missing, wanted = ("id", "id or _id") if id_name is None else ("text", "text or contents")
        context.bad(line, f"the record has no {missing} among {', '.join(record)[:200]}", f"Name that field {wanted}")
        return None
    name, text, title = record.pop(id_name), record.pop(text_name or "", ""), record.pop(title_name or "", "")
    name = str(name) if type(name) is int else name
    if type(name) is not str or not name.strip() or "\n" in name:
        context.bad(line, f"{name!r:.60} cannot be an id", "Give a whole number, or text on one line")
        return None
    if type(text) is not str or type(title) is not str:
        text, title = _as_text(text), _as_text(title)
        if text is None or title is None:
            context.bad(line, f"the {'text' if text is None else 'title'} is not a string", "Give it as a string")
            return None
    if record and isinstance(inner := record.get("metadata"), Mapping) and not inner.keys() & record.keys():
        record |= record.pop("metadata")  # BEIR keeps its extra fields there
    return Document(name, text, title, record)
