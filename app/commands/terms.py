import json
from dataclasses import asdict
from typing import Annotated

from typer import Option

from .. import options
from ..progress import progress

_SHOWN = 6


def main(
    index: options.IndexFolder,
    k: Annotated[int, Option("-k", min=1, help="How many terms.")] = 50,
    least: Annotated[int, Option(min=1, help="In how many documents a term must be.")] = 2,
    as_json: options.AsJson = False,
) -> None:
    """List a collection's multiword terms, with their variants and counts."""
    from ...search import Searcher

    with progress("Reading") as advance:
        terms = Searcher(index).terms(k, least=least, progress=advance)
    if as_json:
        print(json.dumps({"terms": [asdict(term) for term in terms]}, ensure_ascii=False))
        return
    for term in terms:
        print(f"{term.count:7,}  {options.plain(term.text)}  ({options.counted(term.documents, 'document')})")
        shown = [f"{options.plain(variant)} {count:,}" for variant, count in list(term.variants.items())[:_SHOWN]]
        more = len(term.variants) - _SHOWN
        if len(shown) > 1:
            print(f"{'':9}{'; '.join(shown)}" + (f"; and {more:,} more" if more > 0 else ""))
