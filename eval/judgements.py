"""Reads qrels, and reads and writes runs."""

import math
import os
import re
import sys
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping
from operator import sub
from os import PathLike
from pathlib import Path
from typing import TextIO, TypeVar

from ..linguistics.errors import PesquisaError, PesquisaWarning, place

Run = Mapping[str, Mapping[str, float]]
Qrels = Mapping[str, Mapping[str, int]]

_Value = TypeVar("_Value")
_SPACE = re.compile(r"\s")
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
    width = Counter(len(row) for _, row, _ in rows).most_common(1)[0][0]
    # CISI and ADI list only relevant documents, as `topic document 0 0.000000`.
    listing = width == 2 or all(len(row) == 4 and row[2] == "0" and row[3].startswith("0.") for _, row, _ in rows)
    qrels: dict[str, dict[str, int]] = {}
    for line, row, _ in rows:
        if len(row) != width or not 2 <= width <= 4:
            problem = f"the line has {len(row)} columns" + f" and others have {width}" * (len(row) != width)
            raise PesquisaError("bad-qrels", problem, _QRELS, place(path, line))
        topic, document = row[0], row[1 if listing else -2]
        if not topic or not document:
            raise PesquisaError("bad-qrels", "the topic or the document is missing", _QRELS, place(path, line))
        grade = 1.0 if listing else _number(row[-1])
        if not grade.is_integer() or abs(grade) > 1e6:
            raise PesquisaError("bad-qrels", f"the grade '{row[-1]}' is not a whole number", _QRELS, place(path, line))
        if qrels.setdefault(topic, {}).setdefault(document, int(grade)) != grade:
            problem = f"document {document} has a second, different grade for topic {topic}"
            raise PesquisaError("bad-qrels", problem, "Keep one of them", place(path, line))
    grades = {grade for judged in qrels.values() for grade in judged.values()}
    if width == 3 and not rows[0][2] and {-1, 4} <= grades <= {-1, 1, 2, 3, 4, 5}:
        message = (
            f"{path} was read as Cranfield's judgements, where 1 is best and -1 is not relevant. They number the"
            " topics by position: run with --renumber. If the grades are meant as they stand, write them in TREC's four"
            " columns."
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
        # Words after the tag are allowed, but a space in an id would put the rank where the score should be.
        if len(row) > 6 and (math.isnan(_number(row[3])) or math.isfinite(_number(row[5]))):
            remedy = "Write a space in an id as %20, and none in a score"
            raise PesquisaError("bad-run", f"the line has {len(row)} columns", remedy, place(path, line))
        topic, document, written = row if headed else row[0:5:2]
        if not topic or not document:
            raise PesquisaError("bad-run", "the topic or the document is missing", _RUN, place(path, line))
        if math.isnan(score := _number(written)):
            raise PesquisaError("bad-run", f"the score '{written}' is not a number", _RUN, place(path, line))
        if document in (scores := run.setdefault(topic, {})):
            problem = f"document {document} is ranked twice for topic {topic}"
            raise PesquisaError("bad-run", problem, "Keep one of the lines", place(path, line))
        scores[document] = score
        run.tag = row[5] if len(row) > 5 else ""
    return run


def as_column(name: str) -> str:
    """An id as a run's column can hold it: with its white space percent-encoded."""
    if name.isalnum():
        return name
    return _SPACE.sub(lambda space: "".join(f"%{byte:02X}" for byte in space[0].encode()), name)


def with_column_ids(values: Mapping[str, _Value]) -> Mapping[str, _Value]:
    """The mapping itself, unless an id has white space."""
    if " " not in (names := "".join(values)) and names.isprintable():
        return values
    return {as_column(name): value for name, value in values.items()}


def _write(file: TextIO, run: Iterable[tuple[str, Mapping[str, float]]], tag: str) -> None:
    changed, tag = "", as_column(tag or "run").replace("%", "%%")
    for topic, given in run:
        start, scores = f"{as_column(topic)} Q0", with_column_ids(given)
        if not changed and (scores is not given or _SPACE.search(topic)):
            changed = next(filter(_SPACE.search, [topic, *given]), "")
        if not scores:
            continue
        values, names = zip(*sorted(zip(scores.values(), scores, strict=True), reverse=True), strict=True)
        # Readers go by the printed score, so a topic gets every digit if six decimals could make two scores tie.
        apart = min(filter(None, map(sub, values, values[1:])), default=1) > 1.001e-6
        line = f"{start.replace('%', '%%')} %s %d {'%.6f' if apart else '%s'} {tag}\n"
        cells: list[object] = [None] * (3 * len(names))  # one formatting call a topic is faster than one a line
        cells[0::3], cells[1::3], cells[2::3] = names, range(1, len(names) + 1), values
        file.write(line * len(names) % tuple(cells))
    if changed:
        message = f"a run's columns cannot hold spaces, so those of ids such as '{changed}' are written as %20."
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
