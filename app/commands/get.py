import json
from dataclasses import asdict
from typing import Annotated

from typer import Argument

from ...linguistics.errors import PesquisaError
from .. import options


def main(
    index: options.IndexFolder,
    ids: Annotated[list[str] | None, Argument(metavar="[ID]...", help="Without any, every document.")] = None,
) -> None:
    """Print stored documents as JSON Lines."""
    from ...indexes import Index

    source = Index(index)
    for name, document in ((name, source.get(name)) for name in ids) if ids else ((d.id, d) for d in source):
        if document is None:
            raise PesquisaError("no-document", f"there is no document '{name}'", "Give its id exactly", str(index))
        record = asdict(document)
        print(json.dumps(record.pop("fields") | record, ensure_ascii=False))
