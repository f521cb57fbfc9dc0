"""The rows of a qrels or run file: separated by white space as TREC has it, or as a spreadsheet saved them."""

import re
from collections.abc import Iterator
from itertools import chain, islice
from os import PathLike

from ..indexes.reading.delimited import cells, find_header
from ..indexes.reading.records import plain_name
from ..linguistics.errors import PesquisaError
from ..linguistics.textfiles import open_text

_ROLES = {
    "topic": ("queryid", "qid", "query", "topic", "topicid", "consulta"),
    "document": ("corpusid", "docid", "docno", "doc", "document", "documentid", "documento"),
    "value": ("score", "relevance", "rel", "label", "grade", "judgement", "judgment", "relevancia"),
}
# Qrels that are separated by tabs may name a document such as `my notes.txt`.
_SPACED_DOCUMENT = re.compile(r"(\S++)\t(?:(Q?0)\t)?(?!Q?0\s)(\S++(?: ++\S++)++)\t(-?\d+)\s*")


def _places(header: list[str]) -> list[int]:
    names = [plain_name(name) for name in header]
    return [found[0] for known in _ROLES.values() if (found := [names.index(n) for n in known if n in names])]


def _is_header(row: list[str]) -> bool:
    return not any(cell[-1:].isdigit() for cell in row) and len(_places(row)) >= 2


def _split(line: str, separator: str | None) -> list[str]:
    if separator:
        return cells(line, separator)
    if "\t" in line and (spaced := _SPACED_DOCUMENT.fullmatch(line)):
        return [cell for cell in spaced.groups() if cell]
    return line.split()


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
            if filled and all('"\t' in line or '\t"' in line for line in filled):
                separator = "\t"
            if filled and _is_header(_split(filled[0], separator)):
                problem = "the header does not name a topic, a document and a grade or score"
                raise PesquisaError("bad-header", problem, "Call them qid, docno and score", str(path))
        for number, line in enumerate(chain(head[skipped:], file), skipped + 1):
            row = _split(line, separator)
            if not any(row) or row[0].startswith(("#", "\x1a")):
                continue
            if not places:
                yield number, row, False
            elif not _is_header(row):  # files joined end to end repeat it
                yield number, [row[at] if at < len(row) else "" for at in places], True
