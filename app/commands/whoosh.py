from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .. import options
from ..progress import progress


def main(
    source: Annotated[Path, Argument(metavar="WHOOSH_DIR", help="One that you trust: opening it can run code.")],
    index: options.IndexFolder,
    id: Annotated[str | None, Option(metavar="FIELD", help="The ids' field.", show_default="the unique one")] = None,
    text: Annotated[list[str] | None, Option(metavar="FIELD", help="The text's field. May be repeated.")] = None,
    title: Annotated[str | None, Option(metavar="FIELD", help="The title's field.")] = None,
    name: Annotated[str | None, Option(help="Whoosh's indexname, if the folder has several.")] = None,
    lang: Annotated[str, Option(help="es, en, or auto: each document's own.")] = "auto",
    profile: options.Profile = None,
    workers: options.Workers = None,
) -> None:
    """Add the stored documents of a Whoosh index."""
    from ...indexes import Index
    from ..interop.whoosh import read_whoosh

    target = Index(index, profile=profile, workers=options.worker_count(workers))
    with progress("Importing") as advance:
        documents = read_whoosh(source, id=id, text=text or (), title=title, name=name)
        changes = target.add(documents, lang=lang, progress=advance)
    print(f"Imported {options.counted(changes.added + changes.replaced, 'document')}. {index} holds {len(target):,}.")
