"""The files that a run writes, a document at a time."""

import csv
import re
import sqlite3
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager
from os import PathLike
from pathlib import Path
from typing import Any, TextIO

import orjson

from ..linguistics.errors import PesquisaError
from .jobs_batches import Text
from .report import Report
from .templates import Template

Write = Callable[[Text, Sequence[Template]], None]

_FORMATS = {"jsonl": "jsonl ndjson json", "csv": "csv", "sqlite": "sqlite sqlite3 db", "html": "html htm"}
_UNWRITTEN = ("xlsx", "xls", "ods", "tsv", "xml", "pdf", "docx", "parquet", "zip", "bz2", "xz", "zst")
_FILL = ("text", "value", "start", "end", "rule", "confidence", "sentence")
_LONGEST_CELL = 32_000  # Excel holds no more
# A spreadsheet that expects semicolons or tabs starts a new cell after each, whatever our quotes say.
_FORMULA = re.compile(r"^(?=\s*[=+\-@＝＋－＠])|(?<=[;\t\r\n])(?=\"*[=+\-@＝＋－＠])")
_SCHEMA = """
PRAGMA journal_mode = OFF;
CREATE TABLE documents (number INTEGER PRIMARY KEY, id TEXT NOT NULL, title TEXT NOT NULL, text TEXT NOT NULL);
CREATE TABLE templates (number INTEGER PRIMARY KEY, document INTEGER NOT NULL REFERENCES documents,
    parent INTEGER REFERENCES templates, slot TEXT, template TEXT NOT NULL, modality TEXT NOT NULL);
CREATE TABLE fills (template INTEGER NOT NULL REFERENCES templates, slot TEXT NOT NULL, text TEXT NOT NULL,
    value TEXT, start INTEGER, "end" INTEGER, rule TEXT, confidence REAL, sentence TEXT);
CREATE VIEW extracted AS SELECT d.id AS doc, t.number, t.template, t.modality, f.slot, f.text, f.value, f.start,
    f."end", f.rule, f.confidence, f.sentence
    FROM fills f JOIN templates t ON f.template = t.number JOIN documents d ON t.document = d.number;
"""
_INDEXES = """
CREATE INDEX documents_by_id ON documents (id);
CREATE INDEX templates_by_document ON templates (document);
CREATE INDEX fills_by_template ON fills (template);
"""


def output_format(output: str | PathLike[str], asked: str | None) -> str:
    """That which was asked for, or else that of the file's ending."""
    ending = Path(Path(output).name.lower().removesuffix(".gz")).suffix[1:]
    name = asked or next((name for name, endings in _FORMATS.items() if ending in endings.split()), "")
    if name not in _FORMATS and (asked or ending in _UNWRITTEN):
        problem = f"templates cannot be written as {asked or ending}"
        raise PesquisaError("bad-option", problem, "Use jsonl, csv, which spreadsheets open, sqlite or html")
    if name == "sqlite" and (str(output) == "-" or Path(output).suffix.lower() == ".gz"):
        raise PesquisaError("bad-option", "a database needs a plain file", "Give a name such as templates.sqlite")
    return name or "jsonl"


def open_output(path: str | PathLike[str], format: str) -> AbstractContextManager[Write]:
    """`-` is standard output, and a name that ends in .gz is compressed."""
    return {"jsonl": _json_lines, "csv": _table, "sqlite": _database, "html": _page}[format](path)


@contextmanager
def _text_file(path: str | PathLike[str]) -> Iterator[TextIO]:
    import gzip

    if str(path) == "-":
        yield sys.stdout
        return
    opener: Any = gzip.open if Path(path).suffix.lower() == ".gz" else open
    with opener(path, "wt", encoding="utf-8", newline="") as file:
        yield file


@contextmanager
def _json_lines(path: str | PathLike[str]) -> Iterator[Write]:
    with _text_file(path) as file:
        yield lambda _, found: file.writelines(f"{orjson.dumps(template.to_json()).decode()}\n" for template in found)


def _cell(value: Any) -> Any:
    return _FORMULA.sub("'", value[:_LONGEST_CELL].replace("\0", " ")) if isinstance(value, str) else value


@contextmanager
def _table(path: str | PathLike[str]) -> Iterator[Write]:
    def write(document: Text, templates: Sequence[Template]) -> None:
        for number, template in enumerate(templates, 1):
            for slot, fill in template.fills():
                start = document.id, number, template.template, template.modality, slot
                table.writerow(map(_cell, (*start, *(getattr(fill, name) for name in _FILL))))

    with _text_file(path) as file:
        file.write("" if str(path) == "-" else "\ufeff")  # without the mark, Excel misreads accents
        table = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
        table.writerow(("doc", "number", "template", "modality", "slot", *_FILL))
        yield write


@contextmanager
def _database(path: str | PathLike[str]) -> Iterator[Write]:
    def insert(table: str, *values: Any) -> int | None:
        return database.execute(f"INSERT INTO {table} VALUES ({', '.join('?' * len(values))})", values).lastrowid

    def add(template: Template, document: int | None, parent: int | None = None, within: str | None = None) -> None:
        number = insert("templates", None, document, parent, within, template.template, template.modality)
        for slot, items in template.slots.items():
            for item in items:
                if isinstance(item, Template):
                    add(item, document, number, slot)
                else:
                    insert("fills", number, slot, *(getattr(item, name) for name in _FILL))

    def write(document: Text, templates: Sequence[Template]) -> None:
        number = insert("documents", None, document.id, document.title, document.text)
        for template in templates:
            add(template, number)

    with closing(sqlite3.connect(path)) as database:
        database.executescript(_SCHEMA)
        yield write
        database.executescript(_INDEXES)
        database.commit()


@contextmanager
def _page(path: str | PathLike[str]) -> Iterator[Write]:
    with _text_file(path) as file:
        report = Report(file)
        yield report.add
        report.finish()
