"""Several runs side by side, each tested against the first."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike

import numpy as np

from ..linguistics.errors import PesquisaError
from .evaluation import evaluate
from .judgements import Qrels, Run
from .significance import CORRECTIONS, TESTS, corrected, p_value

DEFAULT_MEASURES = ("ndcg_cut_10", "map", "P_10", "recip_rank")
_CURVE = "iprec_at_recall"
_ALPHA = 0.05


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
            return f"{mean:.4f}" if p is None else f"{mean:.4f} (p {p:.3f}){arrow(mean - base[measure], p)}"

        table = markdown_table([["run", *base], *([run, *(cell(run, name) for name in base)] for run in self.means)])
        method = f"paired {self.test} test over {self.topics} topics, correction: {self.correction}"
        return table + (f"\n▲ better, ▼ worse than {baseline} at p < {_ALPHA}; {method}.\n" if self.p_values else "")

    def plot(self, path: str | PathLike[str]) -> None:
        """Draws the precision–recall curves, in the format of the file's suffix: .png, .svg, .pdf."""
        from matplotlib.figure import Figure

        figure = Figure(figsize=(6.4, 4.6), dpi=150, layout="constrained")
        axes = figure.subplots()
        lines = [
            axes.plot(np.linspace(0, 1, 11), curve, marker="osD^vP"[number % 6], markersize=4, clip_on=False)[0]
            for number, curve in enumerate(self.curves.values())
        ]
        axes.set(xlabel="Recall", ylabel="Interpolated precision", xlim=(0, 1), ylim=(0, None))
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(alpha=0.3)
        axes.legend(lines, [name.replace("$", r"\$") for name in self.curves], frameon=False)
        try:
            figure.savefig(path)
        except ValueError:
            raise PesquisaError(
                "bad-option", "that is no picture format", "End it in .png, .svg or .pdf", str(path)
            ) from None


def compare(
    qrels: Qrels,
    runs: Mapping[str, Run],
    measures: Sequence[str] = DEFAULT_MEASURES,
    *,
    test: str = "t",
    correction: str = "holm",
    level: int = 1,
) -> Comparison:
    """Every judged topic counts, as zero where a run lacks it. The correction covers all the tests in the table.

    `test` is t, wilcoxon or randomisation; `correction` is holm, bonferroni or none.
    """
    for name, value, known in ("test", test, TESTS), ("correction", correction, CORRECTIONS):
        if value not in known:
            raise PesquisaError("bad-option", f"'{value}' is not a {name}", f"Use one of {', '.join(known)}")
    if not runs:
        raise PesquisaError("bad-option", "there is no run to compare", "Give one or more")
    first = next(iter(runs))
    found = {name: evaluate(qrels, run, [*measures, _CURVE], complete=True, level=level) for name, run in runs.items()}
    curve = [f"{_CURVE}_{tenth / 10:.2f}" for tenth in range(11)]
    per_topic = next(iter(found[first].topics.values()))
    wanted_curve = any(name.startswith(_CURVE) for name in measures)
    labels = [name for name in found[first].summary if name in per_topic and (wanted_curve or name not in curve)]
    labels.sort(key=lambda label: list(measures).index(label) if label in measures else len(measures))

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
