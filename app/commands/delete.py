from typing import Annotated

from typer import Argument

from .. import options


def main(ids: Annotated[list[str], Argument(metavar="ID...")], index: options.IndexFolder) -> None:
    """Delete the documents with exactly these ids."""
    from ...indexes import Index

    count = Index(index).delete(ids)
    missing = len(set(ids)) - count
    print(f"Deleted {options.counted(count, 'document')}" + (f"; {missing:,} not found." if missing else "."))
