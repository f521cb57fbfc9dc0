"""An analyser for Whoosh applications, and the stored documents of a Whoosh index."""

import datetime
from collections.abc import Iterator, Sequence
from os import PathLike, fspath
from typing import Any

import numpy as np
from whoosh import index
from whoosh.analysis import Token, Tokenizer

from ...indexes import Document
from ...indexes.reading.records import roles
from ...linguistics.errors import PesquisaError
from .terms import checked_layers, term_maker

# Keeps lemmas and families apart from the words as written: too far for a wildcard or a spelling suggestion to reach.
_MARK = "base:"


class WhooshAnalyzer(Tokenizer):
    """Use it as `TEXT(analyzer=WhooshAnalyzer("es"))`. Whoosh's filters may follow it after a `|`.

    A word is indexed, at one position, as written and under each plausible lemma and family. A query's word becomes
    one term, since Whoosh would demand all of several: its likeliest family, or lemma if `families` is off.
    """

    def __init__(self, lang: str, *, families: bool = True, resources: str | PathLike[str] | None = None) -> None:
        checked_layers(lang, ["lemma"])
        self.lang, self.families, self.resources = lang, families, resources and fspath(resources)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash((self.lang, self.families, self.resources))

    def _words(self, text: str, mode: str) -> Iterator[tuple[int, int, bool, list[str]]]:
        """Each word's offsets, whether it is a stop word, and its terms."""
        batch = term_maker(self.lang, "light", self.resources).read([text])
        strings, lemma = batch.strings, batch.lemma
        terms: dict[int, list[str]] = {}
        names = batch.types.family[lemma.first] if self.families else lemma.first
        for token, name in zip(lemma.token.tolist(), names.tolist(), strict=True):
            terms.setdefault(token, []).append(f"{_MARK}{strings[name]}")
        for token in np.flatnonzero(batch.lower).tolist():
            written = strings[batch.lower[token]]
            found = list(dict.fromkeys(terms.get(token, ())))
            found = found[:1] or [written] if mode == "query" else [written, *found]
            yield int(batch.tokens.start[token]), int(batch.tokens.end[token]), token not in terms, found

    def __call__(
        self,
        value: str,
        positions: bool = False,
        chars: bool = False,
        keeporiginal: bool = False,
        removestops: bool = True,
        start_pos: int = 0,
        start_char: int = 0,
        tokenize: bool = True,
        mode: str = "",
        **options: Any,
    ) -> Iterator[Token]:
        # Whoosh does not tokenise a wildcard or the end of a range; they meet the words as written.
        words = self._words(value, mode) if tokenize else [(0, len(value), False, [value.lower()])]
        position = start_pos
        for start, end, stopped, terms in words:
            if stopped and removestops:
                continue
            for term in terms:
                about = {"text": term, "stopped": stopped, "pos": position, "original": value[start:end]}
                places = {"startchar": start_char + start, "endchar": start_char + end}
                yield Token(positions, chars, removestops, mode, **(options | about | places))
            position += 1


def _as_json(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _as_json(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple | set | frozenset):
        return [_as_json(inner) for inner in value]
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    return value if value is None or isinstance(value, str | int | float) else str(value)


def _roles(schema: Any, id: str | None, text: Sequence[str], title: str | None) -> tuple[str, Sequence[str], str]:
    stored: list[str] = schema.stored_names()
    listed = f"Its stored fields are: {', '.join(stored) or 'none'}"
    for name in filter(None, (id, *text, title)):
        if name not in stored:
            raise PesquisaError("unknown-field", f"the index does not store a field '{name}'", listed)
    usual_id, usual_text, usual_title = roles(stored)
    unique = [name for name in stored if schema[name].unique]
    id = id or (unique[0] if len(unique) == 1 else usual_id or ("path" if "path" in stored else None))
    if id is None:
        raise PesquisaError("unknown-field", "no field is plainly the id", f"Name it with --id. {listed}")
    title = title or (usual_title if usual_title not in text else None)
    prose = [name for name in stored if type(schema[name]).__name__ == "TEXT" and name not in (id, title)]
    if not (text := text or ([usual_text] if usual_text else prose)):
        remedy = f"Name a field with --text, or index the original files. {listed}"
        raise PesquisaError("unknown-field", "the index stores no text; Whoosh keeps it only if told to", remedy)
    return id, text, title or ""


def read_whoosh(
    folder: str | PathLike[str],
    *,
    id: str | None = None,
    text: str | Sequence[str] = (),
    title: str | None = None,
    name: str | None = None,
) -> Iterator[Document]:
    """The stored documents of a Whoosh index. `id`, `text` and `title` name fields, where they cannot be guessed.

    Whoosh keeps pickles, and opening one can run any code: read only an index that you trust.
    """
    where = fspath(folder)
    try:
        source = index.open_dir(where, name, readonly=True)
        reader: Any = source.reader()
    except (index.EmptyIndexError, FileNotFoundError, NotADirectoryError):
        remedy = "Give the folder with its .toc file, and --name if that does not start with _MAIN"
        raise PesquisaError("no-index", "there is no Whoosh index here", remedy, where) from None
    except Exception as error:  # a pickle can raise anything
        remedy = "If its schema uses classes of your own, put their modules on PYTHONPATH"
        raise PesquisaError("damaged-file", f"Whoosh cannot open it ({error!r:.200})", remedy, where) from None
    with reader:
        id, text, title = _roles(source.schema, id, [text] if isinstance(text, str) else text, title)
        for number, stored in reader.iter_docs():
            fields = _as_json(stored)
            if (key := fields.get(id)) in (None, ""):
                raise PesquisaError("bad-record", f"document {number} has no {id}", "Name another with --id", where)
            body = "\n\n".join(str(fields[part]) for part in text if fields.get(part) is not None)
            others = {field: value for field, value in fields.items() if field not in (id, title, *text)}
            yield Document(str(key), body, str(fields.get(title) or ""), others)
