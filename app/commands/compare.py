import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .. import options


def main(
    qrels: Annotated[Path, Argument(metavar="QRELS")],
    runs: Annotated[list[Path], Argument(metavar="RUN...", help="The first is the baseline.")],
    measures: Annotated[list[str] | None, Option("-m", "--measure", help="As for eval. May be repeated.")] = None,
    test: Annotated[str, Option(help="t, wilcoxon or randomisation.")] = "t",
    correction: Annotated[str, Option(help="holm, bonferroni or none.")] = "holm",
    level: Annotated[int, Option("-l", "--level", help="The lowest grade that is relevant.")] = 1,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw precision against recall: .png, .svg, .pdf.")
    ] = None,
    as_json: options.AsJson = False,
) -> None:
    """Tabulate several runs, with paired significance tests against the first."""
    from ...eval import compare, read_qrels, read_run
    from ...eval.comparison import DEFAULT_MEASURES

    short = len({path.name for path in runs}) == len(runs)
    named = {path.name if short else str(path): read_run(path) for path in runs}
    found = compare(
        read_qrels(qrels), named, measures or DEFAULT_MEASURES, test=test, correction=correction, level=level
    )
    print(json.dumps(asdict(found), ensure_ascii=False) if as_json else found.table().rstrip())
    if plot:
        found.plot(plot)
