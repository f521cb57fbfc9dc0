from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def main(
    runs: Annotated[list[Path], Argument(metavar="RUN...")],
    output: Annotated[Path, Option("--output", "-o", metavar="RUN", help="The fused run, or - for stdout.")],
    method: Annotated[str, Option(help="rrf (reciprocal ranks), sum (CombSUM) or mnz (CombMNZ).")] = "rrf",
    weights: Annotated[list[float] | None, Option("--weight", help="One for each run, in order.")] = None,
    k: Annotated[int, Option("-k", min=1, help="Documents for each topic.")] = 1000,
    tag: Annotated[str, Option(help="The run's name, in its last column.")] = "fused",
) -> None:
    """Merge several runs into one."""
    from ...eval import read_run, write_run
    from ...search import fuse

    write_run(output, fuse([read_run(path) for path in runs], method, weights=weights or None, k=k), tag=tag)
