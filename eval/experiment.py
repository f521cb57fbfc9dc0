"""Runs every system of an experiment on every collection, and tests each against its baseline."""

import re
import tempfile
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

import numpy as np

from ..linguistics.errors import PesquisaError
from ..search import Searcher
from .comparison import arrow, markdown_table
from .evaluation import evaluate
from .experiment_file import Collection, Design, read_design
from .judgements import read_qrels, write_run
from .significance import CORRECTIONS, TESTS, corrected, p_value
from .topics import read_topics


@dataclass(frozen=True)
class Score:
    """`difference` and the corrected `p_value` are against the system `against`; the baseline has none of them."""

    system: str
    collection: str
    measure: str
    mean: float
    against: str | None = None
    difference: float | None = None
    p_value: float | None = None


@dataclass(frozen=True)
class Experiment:
    scores: list[Score]
    test: str
    correction: str

    def table(self) -> str:
        """In Markdown, one table for each measure."""
        tables = []
        collections = list(dict.fromkeys(score.collection for score in self.scores))
        for measure in dict.fromkeys(score.measure for score in self.scores):
            rows: dict[str, list[Score]] = {}
            for score in (score for score in self.scores if score.measure == measure):
                rows.setdefault(score.system, []).append(score)
            lines = [[measure, "against", *collections, *["mean"] * (len(collections) > 1)]]
            for system, row in rows.items():
                cells = [f"{s.mean:.4f}{arrow(s.difference or 0, 1 if s.p_value is None else s.p_value)}" for s in row]
                mean = [f"{np.mean([score.mean for score in row]):.4f}"] * (len(row) > 1)
                lines.append([system, row[0].against or "", *cells, *mean])
            tables.append(markdown_table(lines))
        method = f"paired {self.test} test, {self.correction} correction within each column"
        return "\n".join([*tables, f"▲ better, ▼ worse than the system it is against, at p < 0.05; {method}.\n"])


def _file_name(name: str) -> str:
    return re.sub(r"[^\w+=-]", lambda match: "_" if match[0] == " " else f"%{ord(match[0]):02X}", name)


def _searcher(collection: Collection, design: Design, folder: Path, workers: int) -> Searcher:
    from ..indexes import Index

    if collection.index:
        return Searcher(collection.index)
    index = Index(folder / f"{_file_name(collection.name)}.index", profile=collection.profile, workers=workers)
    index.add_files(collection.documents, lang=collection.lang, prune=True)
    rankings = [system.ranking for system in design.systems]
    if any("lsi" in (ranking.steps or ranking.weights) for ranking in rankings) and not index.statistics()["lsi"]:
        index.fit_lsi()
    return Searcher(index.path)


def _measure(
    collection: Collection,
    design: Design,
    folder: Path,
    keep: bool,
    workers: int,
    progress: Callable[[int], None] | None,
) -> list[Score]:
    qrels = read_qrels(collection.qrels)
    topics = read_topics(collection.topics, collection.fields, renumber=collection.renumber)
    topics = {name: text for name, text in topics.items() if name in qrels} or topics
    searcher, values = _searcher(collection, design, folder, workers), {}
    for number, system in enumerate(design.systems):
        run = dict(searcher.run(topics, design.k, ranking=system.ranking, query_lang=collection.query_lang))
        if keep:
            write_run(
                folder / f"{_file_name(collection.name)}.{_file_name(system.name)}.run", run, _file_name(system.name)
            )
        with warnings.catch_warnings():
            if number:  # the same topics would be reported for every system
                warnings.simplefilter("ignore")
            found = list(evaluate(qrels, run, design.measures, complete=True).topics.values())
        labels = [label for label, value in found[0].items() if not isinstance(value, str)]
        values[system.name] = {label: np.array([topic[label] for topic in found], float) for label in labels}
        if progress:
            progress(1)
    scores = []
    for label in next(iter(values.values())):
        tested = {s.name: values[s.name][label] - values[s.against][label] for s in design.systems if s.against}
        p_values = corrected([p_value(differences, design.test) for differences in tested.values()], design.correction)
        for system in design.systems:
            score = Score(system.name, collection.name, label, float(values[system.name][label].mean()), system.against)
            if system.against:
                p = p_values[list(tested).index(system.name)]
                score = replace(score, difference=float(tested[system.name].mean()), p_value=p)
            scores.append(score)
    return scores


def run_experiment(
    path: str | PathLike[str],
    output: str | PathLike[str] | None = None,
    *,
    workers: int = 1,
    progress: Callable[[int], None] | None = None,
) -> Experiment:
    """Runs the experiment in a TOML file. Indexes and runs are kept in the folder `output`, if there is one."""
    design = read_design(Path(path))
    if design.test not in TESTS or design.correction not in CORRECTIONS:
        remedy = f"Use the test {', '.join(TESTS)} and the correction {', '.join(CORRECTIONS)}"
        raise PesquisaError("bad-experiment", "its test or its correction is unknown", remedy, str(path))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder = Path(output or scratch)
        parts = [_measure(each, design, folder, bool(output), workers, progress) for each in design.collections]
    return Experiment([score for part in parts for score in part], design.test, design.correction)
