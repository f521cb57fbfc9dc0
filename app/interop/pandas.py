"""Frames in and out, with PyTerrier's column names: docno, text; qid, query; score, rank; label."""

from collections.abc import Iterable, Iterator, Mapping
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from ...indexes import Document
from ...indexes.reading.records import roles
from ...linguistics.errors import PesquisaError
from ...search import Searcher


def _plain(value: Any) -> Any:
    """A cell as JSON, and None if it is empty."""
    if isinstance(value, Mapping):
        return {str(key): _plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple | set | np.ndarray):
        return [_plain(inner) for inner in value]
    if pd.isna(value):
        return None
    if hasattr(value, "isoformat"):
        return value.isoformat()
    value = value.item() if isinstance(value, np.generic) else value
    return value if isinstance(value, str | int | float) else str(value)


def _column(frame: pd.DataFrame, name: str) -> list[Any]:
    if list(frame.columns).count(name) != 1:
        problem = f"the frame needs one column '{name}', and has {', '.join(map(str, frame.columns)) or 'none'}"
        raise PesquisaError("unknown-field", problem, "Rename a column")
    values = frame[name]
    if len(empty := frame.index[values.isna().to_numpy()]):
        raise PesquisaError("bad-record", f"its {name} is missing", "Fill it in, or drop the row", f"row {empty[0]}")
    return values.to_numpy().tolist()


def _ids(frame: pd.DataFrame, name: str) -> list[str]:
    """pandas turns the id 7 into 7.0 as soon as its column has had a gap."""
    return [str(int(key) if isinstance(key, float) and key.is_integer() else key) for key in _column(frame, name)]


def from_frame(frame: pd.DataFrame) -> Iterator[Document]:
    """A document for each row. The id, text and title go by the names they have in files; the rest are fields."""
    frame = frame.rename(columns=str)
    id, text, title = ("docno", *roles(frame.columns)[1:]) if "docno" in frame else roles(frame.columns)
    if text is None and title is None:
        _column(frame, "text")
    for key, record in zip(_ids(frame, id or "docno"), frame.itertuples(index=False, name=None), strict=True):
        cells = zip(frame.columns, map(_plain, record), strict=True)
        fields = {name: value for name, value in cells if value is not None and name != id}
        yield Document(key, str(fields.pop(text, "")), str(fields.pop(title, "")), fields)


def to_frame(documents: Iterable[Document]) -> pd.DataFrame:
    """docno, title, text and a column for each field. An `Index` is such an iterable."""
    own = ["docno", "title", "text"]
    rows = [
        dict(zip(own, (document.id, document.title, document.text), strict=True))
        | {f"fields.{name}" if name in own else name: value for name, value in document.fields.items()}
        for document in documents
    ]
    return pd.DataFrame(rows) if rows else pd.DataFrame(columns=own)


def _nested(frame: pd.DataFrame, name: str, kind: type) -> dict[str, dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {}
    rows = zip(frame.index, _ids(frame, "qid"), _ids(frame, "docno"), _column(frame, name), strict=True)
    for row, topic, doc, value in rows:
        try:
            number = kind(value)
        except (TypeError, ValueError, OverflowError):
            raise PesquisaError("bad-record", f"{value!r:.40} is not a {name}", "Give a number", f"row {row}") from None
        if found.setdefault(topic, {}).setdefault(doc, number) != number:
            raise PesquisaError("bad-record", f"topic {topic} has {doc} twice", "Keep one of them", f"row {row}")
    return found


def qrels_of(frame: pd.DataFrame) -> dict[str, dict[str, int]]:
    """From the columns qid, docno and label, for `pesquisa.eval`."""
    return _nested(frame, "label", int)


def run_of(frame: pd.DataFrame) -> dict[str, dict[str, float]]:
    """From the columns qid, docno and score, for `pesquisa.eval`."""
    return _nested(frame, "score", float)


class Retriever:
    """From a frame of topics to a frame of results. `options` are those of `Searcher.run`.

    It is a function of frames, so PyTerrier takes it as a stage: `pt.apply.generic(Retriever(path))`.
    """

    def __init__(self, index: Searcher | str | PathLike[str], k: int = 1000, **options: Any) -> None:
        self._searcher = index if isinstance(index, Searcher) else Searcher(index)
        self._k, self._options = k, options

    def __call__(self, topics: pd.DataFrame) -> pd.DataFrame:
        """The topics' columns, then docno, score and rank, which counts from 0."""
        if "docno" in topics:
            raise PesquisaError("bad-option", "these are results, not topics", "Give one row for each qid, no docno")
        qids = _ids(topics, "qid")
        queries = dict(zip(qids, map(str, _column(topics, "query")), strict=True))
        if len(queries) < len(qids):
            raise PesquisaError("bad-record", "a qid comes more than once", "Give one row for each topic")
        run = [scores for _, scores in self._searcher.run(queries, self._k, **self._options)]
        rows = np.arange(len(run)).repeat([len(scores) for scores in run])
        results = topics.assign(qid=qids).iloc[rows].reset_index(drop=True)
        return results.assign(
            docno=pd.Series([doc for scores in run for doc in scores], dtype=str),
            score=np.array([score for scores in run for score in scores.values()], float),
            rank=np.arange(len(rows)) - rows.searchsorted(rows),
        )
