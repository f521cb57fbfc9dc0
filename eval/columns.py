"""The rows of a qrels or run file: separated by white space as TREC has it, or as a spreadsheet saved them."""

from collections.abc import Iterator
from itertools import chain, islice
from os import PathLike

from ..indexes.reading.delimited import cells, find_header
from ..indexes.reading.records import plain_name
from ..linguistics.textfiles import open_text

_ROLES = {
    "topic": ("queryid", "qid", "query", "topic", "topicid", "consulta"),
    "document": ("corpusid", "docid", "docno", "doc", "document", "documentid", "documento"),
    "value": ("score", "relevance", "rel", "label", "grade", "judgement", "judgment", "relevancia"),
}


def _places(header: list[str]) -> list[int]:
    names = [plain_name(name) for name in header]
    return [found[0] for known in _ROLES.values() if (found := [names.index(n) for n in known if n in names])]


def read_rows(path: str | PathLike[str]) -> Iterator[tuple[int, list[str], bool]]:
    """Each row's line and cells. Under a header, the cells are just topic, document and value, and the flag is set."""
    with open_text(path) as file:
        head = list(islice(file, 50))
        skipped, separator, places = 0, None, []
        for candidates in head, ["\t".join(line.split()) for line in head]:
            if found := find_header(candidates, lambda header: len(_places(header)) == len(_ROLES)):
                skipped, places = found[0] + 1, _places(cells(candidates[found[0]], found[1]))
                separator = found[1] if candidates is head else None
                break
        else:
            filled = [line for line in head if line.strip(" \t\n,;") and not line.startswith("#")]
            separator = next(
                (s for s in ";," if filled and all(len(x.split()) < 3 <= x.count(s) + 1 for x in filled)), None
            )
        for number, line in enumerate(chain(head[skipped:], file), skipped + 1):
            row = cells(line, separator) if separator else line.split()
            if any(row) and not row[0].startswith(("#", "\x1a")):
                if not places:
                    yield number, row, False
                elif len(row) <= max(places):
                    yield number, [], True
                elif len(_places(row)) < len(_ROLES):  # not the header again
                    yield number, [row[at] for at in places], True
