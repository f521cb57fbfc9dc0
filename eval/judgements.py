"""Reads qrels, and reads and writes runs."""

import math
import os
import sys
import warnings
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TextIO

from ..linguistics.errors import PesquisaError, PesquisaWarning, place

Run = Mapping[str, Mapping[str, float]]
Qrels = Mapping[str, Mapping[str, int]]

_QRELS = "A line is `topic 0 document grade` (TREC), `topic document grade` (BEIR) or `topic document` (SMART)"
_RUN = "A line is `topic Q0 document rank score tag`"


def _number(text: str) -> float:
    try:
        return float(text.replace(",", "."))  # a decimal comma
    except ValueError:
        return math.nan


def read_qrels(path: str | PathLike[str]) -> dict[str, dict[str, int]]:
    """Each topic's documents and their grades, from TREC's, BEIR's or SMART's layout. A higher grade is better."""
    from .columns import read_rows

    rows = list(read_rows(path))
    if not rows:
        raise PesquisaError("bad-qrels", "it holds no judgements", _QRELS, str(path))
    width = len(rows[0][1])
    # CISI and ADI list only relevant documents, as `topic document 0 0.000000`.
    listing = width == 2 or all(len(row) == 4 and row[2] == "0" and row[3].startswith("0.") for _, row, _ in rows)
    qrels: dict[str, dict[str, int]] = {}
    for line, row, _ in rows:
        if len(row) != width or not 2 <= width <= 4:
            raise PesquisaError("bad-qrels", f"the line has {len(row)} columns", _QRELS, place(path, line))
        topic, document = row[0], row[1 if listing else -2]
        grade = 1.0 if listing else _number(row[-1])
        if not grade.is_integer() or abs(grade) > 1e6:
            raise PesquisaError("bad-qrels", f"the grade '{row[-1]}' is not a whole number", _QRELS, place(path, line))
        if qrels.setdefault(topic, {}).setdefault(document, int(grade)) != grade:
            problem = f"document {document} has a second, different grade for topic {topic}"
            raise PesquisaError("bad-qrels", problem, "Keep one of them", place(path, line))
    grades = {grade for judged in qrels.values() for grade in judged.values()}
    if width == 3 and not rows[0][2] and {-1, 4} <= grades <= {-1, 1, 2, 3, 4, 5}:
        message = (
            f"{path} was read as Cranfield's judgements, where 1 is best and -1 is not relevant. They number the topics"
            " by position: run with --renumber. If the grades are meant as they stand, write them in TREC's four columns."
        )
        warnings.warn(message, PesquisaWarning, stacklevel=2)
        return {topic: {doc: 5 - g if g > 0 else 0 for doc, g in judged.items()} for topic, judged in qrels.items()}
    return qrels


class TaggedRun(dict[str, dict[str, float]]):
    """A run that remembers the name in its file's last column."""

    tag = ""


def read_run(path: str | PathLike[str]) -> dict[str, dict[str, float]]:
    """Each topic's documents and their scores. The rank column is ignored, as trec_eval ignores it."""
    from .columns import read_rows

    run = TaggedRun()
    for line, row, headed in read_rows(path):
        if len(row) < (3 if headed else 5):
            raise PesquisaError("bad-run", f"the line has {len(row)} columns", _RUN, place(path, line))
        topic, document, written = row if headed else row[0:5:2]
        if math.isnan(score := _number(written)):
            raise PesquisaError("bad-run", f"the score '{written}' is not a number", _RUN, place(path, line))
        if document in (scores := run.setdefault(topic, {})):
            problem = f"document {document} is ranked twice for topic {topic}"
            raise PesquisaError("bad-run", problem, "Keep one of the lines", place(path, line))
        scores[document] = score
        run.tag = row[5] if len(row) > 5 else ""
    return run


def _write(file: TextIO, run: Iterable[tuple[str, Mapping[str, float]]], tag: str) -> None:
    changed: set[str] = set()

    def column(name: str) -> str:
        if (parts := name.split()) == [name]:
            return name
        changed.add(name)
        return "%20".join(parts)

    tag = column(tag or "run")
    for topic, scores in run:
        start = f"{column(topic)} Q0"
        ranked = sorted(zip(scores.values(), scores, strict=True), reverse=True)
        if " " in (names := "".join(scores)) or not names.isprintable():
            ranked = [(score, column(name)) for score, name in ranked]
        file.write(
            "".join([f"{start} {name} {rank} {score:.6f} {tag}\n" for rank, (score, name) in enumerate(ranked, 1)])
        )
    if changed:
        message = f"a run's columns cannot hold spaces, so those of ids such as '{min(changed)}' are written as %20."
        warnings.warn(message, PesquisaWarning, stacklevel=3)


def write_run(
    path: str | PathLike[str], run: Run | Iterable[tuple[str, Mapping[str, float]]], tag: str = "pesquisa"
) -> None:
    """Writes TREC's six columns, to standard output if the path is `-`. A file is replaced only once it is whole."""
    items: Iterable[tuple[str, Mapping[str, float]]] = run.items() if isinstance(run, Mapping) else run  # pyright: ignore
    if str(path) == "-":
        return _write(sys.stdout, items, tag)
    target = Path(path)
    if target.exists() and not target.is_file():  # a pipe or a device
        with target.open("w", encoding="utf-8") as file:
            return _write(file, items, tag)
    target = target.resolve()
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f".{target.name}.{os.getpid()}.tmp")
    try:
        with partial.open("w", encoding="utf-8", newline="\n") as file:
            _write(file, items, tag)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
