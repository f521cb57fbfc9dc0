import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .. import options
from ..progress import progress


def main(
    file: Annotated[Path, Argument(metavar="FILE", help="The experiment, in TOML.")],
    output: Annotated[Path | None, Option("--output", "-o", metavar="DIR", help="Keep indexes and runs here.")] = None,
    workers: options.Workers = None,
    as_json: options.AsJson = False,
) -> None:
    """Run a grid of models and layers on some collections, and tabulate it with significance tests."""
    from ...eval import run_experiment

    with progress("Runs") as advance:
        found = run_experiment(file, output, workers=options.worker_count(workers), progress=advance)
    print(json.dumps(asdict(found), ensure_ascii=False) if as_json else found.table().rstrip())
