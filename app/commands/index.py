import sys
from typing import Annotated

from typer import Argument, Option

from .. import options
from ..cluster import cluster
from ..options import counted
from ..progress import progress


def main(
    sources: Annotated[list[str], Argument(metavar="SOURCE...", help="Files, folders, patterns, or - for stdin.")],
    index: options.IndexFolder,
    lang: Annotated[str, Option(help="es, en, or auto: each document's own.")] = "auto",
    profile: options.Profile = None,
    workers: options.Workers = None,
    memory: options.Memory = 512,
    scheduler: options.Scheduler = None,
    resources: options.Resources = None,
    format: Annotated[str | None, Option(help="The files' format.", show_default="detected")] = None,
    encoding: Annotated[str | None, Option(help="The files' encoding.", show_default="detected")] = None,
    skip_bad: Annotated[bool, Option("--skip-bad", help="Report and skip bad records instead of stopping.")] = False,
    prune: Annotated[bool, Option("--prune", help="Delete documents that these sources no longer have.")] = False,
) -> None:
    """Add documents to an index, replacing those with the same ids."""
    from ...indexes import Index

    def report(error: Exception) -> None:
        print(f"skipped: {error}", file=sys.stderr)

    with cluster(scheduler, workers) as (executor, count), progress("Indexing") as advance:
        target = Index(index, profile=profile, resources=resources, workers=count, memory=memory, executor=executor)
        changes = target.add_files(
            sources,
            lang=lang,
            format=format,
            encoding=encoding,
            on_bad=report if skip_bad else None,
            prune=prune,
            progress=advance,
        )
    done = [f"Added {counted(changes.added, 'document')}"]
    done += [f"replaced {changes.replaced:,}"] * bool(changes.replaced)
    done += [f"deleted {changes.deleted:,}"] * bool(changes.deleted)
    done += [f"skipped {counted(changes.skipped, 'bad record')}"] * bool(changes.skipped)
    done += [f"left {counted(changes.unchanged, 'unchanged file')}"] * bool(changes.unchanged)
    print(f"{', '.join(done)}. {index} holds {len(target):,}.")
