"""Several runs side by side, each tested against the first."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from ..linguistics.errors import PesquisaError
from .evaluation import Evaluation, evaluate, labels_of
from .judgements import Qrels, Run
from .significance import CORRECTIONS, TESTS, corrected, p_value

DEFAULT_MEASURES = ("ndcg_cut_10", "map", "P_10", "recip_rank")
_CURVE = "iprec_at_recall"
_ALPHA = 0.05
# Okabe and Ito's colours, which colour-blind readers can tell apart; the markers do that in black and white.
_COLOURS = ("#444444", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_MARKERS = "osD^vP*X"


def _topics(count: int) -> str:
    return f"{count:,} topic{'s' * (count != 1)}"


def markdown_table(rows: Sequence[Sequence[str]]) -> str:
    """Reads well in a terminal too."""
    rows = [[cell.replace("|", "\\|") for cell in row] for row in rows]
    widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]
    lines = [rows[0], ["-" * width for width in widths], *rows[1:]]
    return "".join("| " + " | ".join(map(str.ljust, line, widths)) + " |\n" for line in lines)


def arrow(difference: float, p: float) -> str:
    return "" if p >= _ALPHA else " ▲" if difference > 0 else " ▼"


@dataclass(frozen=True)
class Comparison:
    """By run and then by measure. The first run is the baseline, and has no corrected `p_values`."""

    means: dict[str, dict[str, float]]
    p_values: dict[str, dict[str, float]]
    curves: dict[str, list[float]]  # interpolated precision at recall 0, 0.1 ... 1
    topics: int
    test: str
    correction: str

    def table(self) -> str:
        baseline, base = next(iter(self.means.items()))

        def cell(run: str, measure: str) -> str:
            mean, p = self.means[run][measure], self.p_values.get(run, {}).get(measure)
            if p is None:
                return f"{mean:.4f}"
            return f"{mean:.4f} (p {'< 0.001' if p < 0.001 else f'= {p:.3f}'}){arrow(mean - base[measure], p)}"

        table = markdown_table([["run", *base], *([run, *(cell(run, name) for name in base)] for run in self.means)])
        method = f"paired {self.test} test over {_topics(self.topics)}, correction: {self.correction}"
        return table + (f"\n▲ better, ▼ worse than {baseline} at p < {_ALPHA}; {method}.\n" if self.p_values else "")

    def plot(self, path: str | PathLike[str]) -> None:
        """Draws the precision–recall curves, in the format of the file's suffix: .png, .svg, .pdf."""
        from matplotlib.backend_bases import FigureCanvasBase
        from matplotlib.figure import Figure

        if Path(path).suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
            raise PesquisaError("bad-option", "that is no picture format", "End it in .png, .svg or .pdf", str(path))
        # The legend goes below the axes, which keep their size however many runs there are.
        names = [name if len(name) <= 70 else f"…{name[-69:]}" for name in self.curves]
        columns = max(1, min(4, len(names), 76 // (max(map(len, names)) + 8)))
        figure = Figure(figsize=(6.8, 4.4 + 0.22 * -(-len(names) // columns)), dpi=150, layout="constrained")
        axes, recall = figure.subplots(), np.linspace(0, 1, 11)
        for number, curve in enumerate(self.curves.values()):
            colour, marker = _COLOURS[number % len(_COLOURS)], _MARKERS[number % len(_MARKERS)]
            style = {"linestyle": "-", "zorder": 3} if number else {"linestyle": "--", "zorder": 4}
            axes.plot(
                recall, curve, color=colour, marker=marker, markersize=4.5, fillstyle="none", clip_on=False, **style
            )
        axes.set(xlabel="Recall", ylabel="Interpolated precision", xlim=(0, 1), xticks=recall)
        axes.set_ylim(0, min(1, max(map(max, self.curves.values())) * 1.08) or 1)
        axes.set_title(f"Precision against recall, mean of {_topics(self.topics)}", loc="left", pad=10)
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(alpha=0.25)
        labels = [name.replace("$", r"\$") for name in names]
        figure.legend(axes.lines, labels, loc="outside lower center", ncols=columns, frameon=False)
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        figure.savefig(path)


def _evaluated(name: str, qrels: Qrels, run: Run, measures: Sequence[str], level: int) -> Evaluation:
    """With the run's name in whatever is said about it."""
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        try:
            evaluation = evaluate(qrels, run, measures, complete=True, level=level)
        except PesquisaError as error:
            raise PesquisaError(error.code, error.problem, error.remedy, name * (error.code != "bad-option")) from None
    for warning in said:
        warnings.warn(f"{name}: {warning.message}", warning.category, stacklevel=2)
    return evaluation


def compare(
    qrels: Qrels,
    runs: Mapping[str, Run],
    measures: Sequence[str] | str = DEFAULT_MEASURES,
    *,
    test: str = "t",
    correction: str = "holm",
    level: int = 1,
) -> Comparison:
    """Every judged topic counts, as zero where a run lacks it. The correction covers all the tests in the table.

    `test` is t, wilcoxon or randomisation; `correction` is holm, bonferroni or none.
    """
    measures = [measures] if isinstance(measures, str) else measures
    test = test.replace("randomization", "randomisation")
    for name, value, known in ("test", test, TESTS), ("correction", correction, CORRECTIONS):
        if value not in known:
            raise PesquisaError("bad-option", f"'{value}' is not a {name}", f"Use one of {', '.join(known)}")
    if not runs:
        raise PesquisaError("bad-option", "there is no run to compare", "Give one or more")
    first = next(iter(runs))
    found = {name: _evaluated(name, qrels, run, [*measures, _CURVE], level) for name, run in runs.items()}
    curve = [f"{_CURVE}_{tenth / 10:.2f}" for tenth in range(11)]
    per_topic = next(iter(found[first].topics.values()))
    labels: list[str] = []
    for measure in measures:
        if not (
            lines := [label for label in labels_of(measure) if label in per_topic and label in found[first].summary]
        ):
            raise PesquisaError("bad-option", f"{measure} is not a mean over topics", "See it with `pesquisa eval`")
        labels += [label for label in lines if label not in labels]

    def column(run: str, label: str) -> np.ndarray:
        return np.array([values[label] for values in found[run].topics.values()], float)

    cells = [(run, label) for run in runs if run != first for label in labels]
    raw = [p_value(column(run, label) - column(first, label), test) for run, label in cells]
    p_values: dict[str, dict[str, float]] = {}
    for (run, label), p in zip(cells, corrected(raw, correction), strict=True):
        p_values.setdefault(run, {})[label] = p
    means = {run: {label: float(column(run, label).mean()) for label in labels} for run in runs}
    curves = {run: [found[run].summary[label] for label in curve] for run in runs}
    return Comparison(means, p_values, curves, len(qrels), test, correction)
