"""CSV and TSV, as spreadsheets save them: any separator, a title above the header, blank rows."""

import csv
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import TextIO

from ...linguistics.errors import PesquisaError, place
from ..document import Document
from .records import LONGEST_DOCUMENT, Context, roles, to_document

_SEPARATORS = "\t,;|"
_PREAMBLE = 20  # lines that may come before the header


def cells(line: str, separator: str) -> list[str]:
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]
    except csv.Error:
        return []


def find_header(lines: Sequence[str], is_header: Callable[[list[str]], bool]) -> tuple[int, str] | None:
    """The header's place among the first lines, and its separator."""
    for at, line in enumerate(lines[:_PREAMBLE]):
        for separator in _SEPARATORS:
            if separator in line and len(line) < 10_000 and is_header(cells(line, separator)):
                return at, separator
    return None


def names_documents(header: list[str]) -> bool:
    id_name, text_name, title_name = roles(header)
    return id_name is not None and (text_name or title_name) is not None


def rows(lines: Iterable[str], separator: str, first: int, context: Context) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not blank, each with the line where it starts; `first` is the first line's number."""
    csv.field_size_limit(max(csv.field_size_limit(), LONGEST_DOCUMENT))
    held: list[str] = []

    def remembered() -> Iterator[str]:
        for line in lines:
            held.append(line)
            yield line

    reader = csv.reader(remembered(), delimiter=separator, skipinitialspace=separator != "\t", strict=True)
    while True:
        start = first + reader.line_num
        held.clear()
        try:
            found = [next(reader)]
            if separator == "\t" and len(held) > 1 and {line.count("\t") + 1 for line in held} == {len(found[0])}:
                raise csv.Error  # whole rows, which stray quotation marks joined
        except StopIteration:
            return
        except csv.Error as error:
            if separator == "\t":  # most TSV is written without quoting, and its quotation marks are just text
                found = [line.rstrip("\n").split("\t") for line in held]
            elif len(held) == 1 and "expected" in str(error) and held[0].count('"') % 2 == 0:
                found = [cells(held[0], separator)]
            else:
                found = []  # the rows that the open quotation swallowed are not to be lost with it
                for number, line in enumerate(held, start):
                    if is_open := (number == start or line.count('"') % 2):
                        remedy = "Close it, and double those in the text"
                        context.bad(number, "a quotation mark in this row is never closed", remedy)
                    found.append([] if is_open else cells(line, separator))
        for offset, row in enumerate(found):
            if any(row := [cell.strip() for cell in row]) and row != ["\x1a"]:
                yield start + offset, row


def read(file: TextIO, context: Context) -> Iterator[Document]:
    lines = (line for _, line in context.lines(file))
    head = list(islice(lines, _PREAMBLE))
    if found := find_header(head, names_documents):
        at, separator = found
        header, head, first = cells(head[at], separator), head[at + 1 :], at + 2
    elif (filled := [line for line in head if line.strip()]) and all(line.count("\t") == 1 for line in filled):
        header, separator, first = ["id", "text"], "\t", 1  # as MS MARCO
    elif filled:
        remedy = "Name one column id and one text, in a header row"
        raise PesquisaError("bad-header", "the table has no id and text columns", remedy, place(context.place, 1))
    else:
        return
    named = [name for name in header if name]
    if len(set(named)) < len(named):
        twice = next(name for name in named if named.count(name) > 1)
        raise PesquisaError(
            "bad-header", f"two columns are called {twice}", "Rename one", place(context.place, first - 1)
        )
    names = roles(named)
    needed = max(header.index(name) for name in names[:2] if name) + 1
    for line, row in rows(chain(head, lines), separator, first, context):
        if row == header:
            continue  # files joined end to end repeat it
        if any(row[len(header) :]) or len(row) < needed:
            problem = f"the row has {len(row)} cells and the header has {len(header)}"
            context.bad(line, problem, "Put text that holds the separator in quotation marks")
            continue
        pairs = zip(header, chain(row, [""] * len(header)), strict=False)
        record = {name or f"column{at}": cell for at, (name, cell) in enumerate(pairs, 1) if cell or name in names}
        if document := to_document(record, names, context, line):
            yield document
