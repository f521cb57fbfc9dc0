"""Spreadsheets. A sheet with id and text columns reads as its CSV would; a workbook without one is one document."""

import datetime
import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from ...linguistics.errors import PesquisaError, PesquisaWarning, place
from ..document import Document
from .binary import library, package, parsing, whole_document
from .delimited import names_documents
from .records import Context, roles, to_document

MOST_CELLS = 50_000_000  # of the rectangle round a sheet's values, which is held whole
_PREAMBLE = 20
_FILLED = re.compile(rb'<(?:\w+:)?c [^<>]{0,200}?\br="([A-Z]{1,3})(\d{1,7})"[^<>]{0,200}(?<!/)>')
_UNCALCULATED = re.compile(rb'(?<!t="str")><f[ >][^<]{0,8200}</f>(?:<v ?/>|<v></v>)?</c>')
_TOTAL = re.compile(r"(?i)(grand |sub)?total(s|es| general)?:?")
Rows = list[tuple[int, list[str]]]


def _warn(message: str) -> None:
    warnings.warn(message, PesquisaWarning, stacklevel=3)


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else f"{value:.15g}"
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat().removesuffix("T00:00:00")
    return str(value).lower() if isinstance(value, bool) else str(value).replace("\r\n", "\n").strip()


def _inspect(data: bytes, context: Context) -> None:
    """Looks for what the library would pass over in silence, or run out of memory on."""
    with package(data, context) as archive:
        for name in archive.namelist():
            if not name.startswith("xl/worksheets/"):
                continue
            sheet, columns, height = archive.read(name), {b"A"}, 1
            for cell in _FILLED.finditer(sheet):
                columns.add(cell[1])
                height = max(height, int(cell[2]))
            width = max(sum((letter - 64) * 26**at for at, letter in enumerate(reversed(column))) for column in columns)
            if width * height > MOST_CELLS:
                problem = f"a sheet spans {height:,} rows and {width:,} columns, over {MOST_CELLS:,} cells"
                raise PesquisaError("too-large", problem, "Clear any stray cell, or save it as CSV", context.place)
            if _UNCALCULATED.search(sheet):
                _warn(f"{context.place} has formulas without results, read as empty. Open it and save it again.")


def _sheets(data: bytes, context: Context) -> dict[str, Rows]:
    """The rows that are not blank, with their numbers, of each sheet that is not hidden."""
    calamine = library("python_calamine", "python-calamine", context)
    sheets: dict[str, Rows] = {}
    with parsing("a spreadsheet", context):
        if data.startswith(b"PK"):
            _inspect(data, context)
        with calamine.CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            for about in book.sheets_metadata:
                if about.typ != calamine.SheetTypeEnum.WorkSheet:
                    continue
                if about.visible != calamine.SheetVisibleEnum.Visible:
                    _warn(f"{context.place}: the hidden sheet '{about.name}' was left out.")
                    continue
                sheet = book.get_sheet_by_name(about.name)
                rows = enumerate(sheet.to_python(), sheet.start[0] + 1 if sheet.start else 1)
                texts = ((number, [_cell(value) for value in row]) for number, row in rows)
                if filled := [(number, row) for number, row in texts if any(row)]:
                    sheets[about.name] = filled
    return sheets


def _header(rows: Rows) -> int | None:
    return next((at for at, (_, row) in enumerate(rows[:_PREAMBLE]) if names_documents(row)), None)


def _table(rows: Rows, at: int, context: Context) -> Iterator[Document]:
    number, header = rows[at]
    columns = [name or f"column{column}" for column, name in enumerate(header, 1)]
    if len(set(columns)) < len(columns):
        twice = next(name for name in columns if columns.count(name) > 1)
        raise PesquisaError("bad-header", f"two columns are called {twice}", "Rename one", place(context.place, number))
    names = roles(columns)
    for number, row in islice(rows, at + 1, None):
        record = {name: cell for name, cell in zip(columns, row, strict=True) if cell or name in names}
        if _TOTAL.fullmatch(record[names[0] or ""]) and not any(record[name] for name in names[1:] if name):
            _warn(f"{place(context.place, number)}: the row of totals was left out.")
        elif row != header and (document := to_document(record, names, context, number)):
            yield document


def documents(data: bytes, context: Context) -> Iterator[Document]:
    sheets = _sheets(data, context)
    headers = {name: _header(rows) for name, rows in sheets.items()}
    if any(at is not None for at in headers.values()):
        for name, at in headers.items():
            if at is None:
                _warn(f"{context.place}: the sheet '{name}' was left out, since it has no id and text columns.")
            else:
                yield from _table(sheets[name], at, replace(context, place=f"{context.place}[{name}]"))
    elif sheets:
        _warn(f"{context.place} was read as one document. For one a row, name a column id and another text.")
        lines = ("\t".join(filter(None, row)) for rows in sheets.values() for _, row in rows)
        yield whole_document(context, "\n\n".join(lines), "", {})
    else:
        raise PesquisaError("not-text", "the workbook is empty", "Check that it is the right file", context.place)
