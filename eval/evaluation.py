"""Measures a run against its judgements, topic by topic and in all."""

import math
import re
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from ..linguistics.errors import PesquisaError, PesquisaWarning
from .judgements import Qrels, Run, with_column_ids
from .measures import MEASURES, SETS, Measure, Topic

_LEAST_IN_GEOMETRIC_MEAN = 1e-5
_RANGES = {"utility": (-1e9, 1e9), "rbp": (0, 1), "rbp_resid": (0, 1), "11pt_avg": (0, 1)}
_SHORT_NAMES = {"ndcg": "ndcg_cut", "p": "P", "map": "map_cut", "r": "recall", "recall": "recall"}  # before an @


@dataclass(frozen=True)
class Evaluation:
    """Values by the names that trec_eval prints, such as `ndcg_cut_10`: over all topics, and for each."""

    summary: dict[str, Any]
    topics: dict[str, dict[str, Any]]

    def table(self, *, topics: bool = False, summary: bool = True) -> str:
        """In trec_eval's layout."""
        parts = [*(self.topics.items() if topics else ()), *([("all", self.summary)] if summary else ())]
        return "".join(
            f"{name:22}\t{topic}\t{f'{value:6.4f}' if isinstance(value, float) else value}\n"
            for topic, values in parts
            for name, value in values.items()
        )


def _lines(name: str, given: str) -> Iterator[tuple[str, Any]]:
    """The label and parameter of each line that a measure prints."""
    kind, default = MEASURES[name].kind, MEASURES[name].default
    items = given.split(",") if given else ()
    if kind in ("cutoffs", "shares"):
        values = sorted({(int if kind == "cutoffs" else float)(item) for item in items} or default)
        if not all((kind == "cutoffs") <= value < 1e9 for value in values):
            raise ValueError
        yield from ((f"{name}_{value}" if kind == "cutoffs" else f"{name}_{value:.2f}", value) for value in values)
    elif not given:
        yield name, default
    elif kind == "gains":
        gains = {int(grade): float(gain) for grade, gain in (item.split("=") for item in items)}
        if not all(0 <= number < 1e9 for number in (*gains, *gains.values())):
            raise ValueError
        yield f"{name}_{given}", gains
    else:
        numbers = [float(item.removeprefix("p=")) for item in items]
        count = {"none": 0, "number": 1}.get(kind, 4 if name == "utility" else len(numbers))
        least, most = _RANGES.get(name, (0, 1e9))
        if len(numbers) != count or not all(least <= number <= most for number in numbers):
            raise ValueError
        yield f"{name}_{given}", numbers if kind == "numbers" else numbers[0]


def _chosen(asked: Iterable[str]) -> tuple[set[str], dict[str, tuple[Measure, Any]]]:
    """From trec_eval's `ndcg_cut.10`, the label `ndcg_cut_10`, or `ndcg@10`."""
    names, lines, asked = set(), [], list(asked)
    # As in trec_eval, `-m all_trec -m P.7` replaces the cutoffs that P has in the set.
    tuned = {item.partition(".")[0] for item in asked if "." in item}
    for text in (name for item in asked for name in SETS.get(item, [item]) if item not in SETS or name not in tuned):
        name, _, given = text.partition(".")
        if (short := re.fullmatch(r"(\w+)@(\d+)", text)) and short[1].lower() in _SHORT_NAMES:
            name, given = _SHORT_NAMES[short[1].lower()], short[2]
        elif name not in MEASURES and (label := re.fullmatch(r"(\w+?)_([\d.,=-]+)", text)):
            name, given = label.groups()
        names.add(name)
        if name in ("runid", "num_q"):
            continue
        if name not in MEASURES:
            raise PesquisaError("bad-option", f"'{text}' is not a measure", f"Use {', '.join([*SETS, *MEASURES])}")
        try:
            lines += [
                (list(MEASURES).index(name), label, MEASURES[name], value) for label, value in _lines(name, given)
            ]
        except ValueError:
            remedy = "Write them like P.5,10 or ndcg.1=1,2=3"
            raise PesquisaError("bad-option", f"{name} cannot have the parameters '{given}'", remedy) from None
    return names, {label: (measure, value) for _, label, measure, value in sorted(lines, key=lambda line: line[0])}


def labels_of(measure: str) -> list[str]:
    """The lines that it prints: `P.5,10` gives `P_5` and `P_10`."""
    return list(_chosen([measure])[1])


def _warn_of_gaps(qrels: Qrels, answered: set[str], complete: bool) -> None:
    def some(topics: Iterable[str]) -> str:
        names = sorted(topics)
        return ", ".join(names[:3]) + "…" * (len(names) > 3) or "none"

    if not answered & qrels.keys():
        problem = f"no topic is both in the run ({some(answered)}) and in the judgements ({some(qrels)})"
        raise PesquisaError("no-shared-topics", problem, "Check that they belong together and spell their ids alike")
    if unjudged := answered - qrels.keys():
        message = f"topics with no judgements are left out ({len(unjudged)}): {some(unjudged)}"
        warnings.warn(message, PesquisaWarning, stacklevel=3)
    if missing := qrels.keys() - answered:
        effect = "count as zero" if complete else "are left out, which flatters it unless you pass -c"
        message = f"judged topics that the run lacks {effect} ({len(missing)}): {some(missing)}"
        warnings.warn(message, PesquisaWarning, stacklevel=3)


def evaluate(
    qrels: Qrels,
    run: Run,
    measures: Iterable[str] | str = "official",
    *,
    complete: bool = False,
    level: int = 1,
    depth: int | None = None,
    judged_only: bool = False,
    collection_size: int | None = None,
) -> Evaluation:
    """The keywords are trec_eval's -c, -l, -M, -J and -N. Fallout needs the `collection_size`."""
    names, lines = _chosen([measures] if isinstance(measures, str) else measures)
    if names & {"fallout", "set_fallout"} and not collection_size:
        raise PesquisaError("bad-option", "fallout needs the number of documents in the collection", "Give it with -N")
    if depth is not None and depth < 1:
        raise PesquisaError("bad-option", f"a ranking cannot be cut at {depth}", "Give a depth of 1 or more")
    tag = getattr(run, "tag", "")
    qrels = {topic: with_column_ids(judged) for topic, judged in with_column_ids(qrels).items()}
    run = {topic: with_column_ids(scores) for topic, scores in with_column_ids(run).items()}
    answered = {topic for topic, scores in run.items() if scores}
    _warn_of_gaps(qrels, answered, complete)
    if all(qrels[topic].keys().isdisjoint(run[topic]) for topic in answered & qrels.keys()):
        message = "none of the run's documents is judged for its topic. Check that both spell document ids alike."
        warnings.warn(message, PesquisaWarning, stacklevel=2)
    values: dict[str, dict[str, Any]] = {}
    for name in sorted(qrels.keys() if complete else answered & qrels.keys()):
        scores = run.get(name, {})
        ranking = [doc for _, doc in sorted(zip(scores.values(), scores, strict=True), reverse=True)[:depth]]
        topic = Topic(qrels[name], ranking, level, collection_size or 0, judged_only)
        values[name] = {label: measure.compute(topic, value) for label, (measure, value) in lines.items()}
    summary: dict[str, Any] = {"runid": tag, "num_q": len(values)}
    summary = {name: value for name, value in summary.items() if name in names}
    for label, (measure, _) in lines.items():
        if measure.summary == "geometric":
            logs = [math.log(max(found.pop(label), _LEAST_IN_GEOMETRIC_MEAN)) for found in values.values()]
            summary[label] = math.exp(sum(logs) / len(logs))
        elif measure.summary != "none":
            total = sum(found[label] for found in values.values())
            summary[label] = total if measure.summary == "sum" else float(total / len(values))
    return Evaluation(summary, values)
