import json
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .. import options
from ..progress import progress


def main(
    sources: Annotated[list[str], Argument(metavar="SOURCE...", help="Texts that have keys, or that are relevant.")],
    rules: options.Pack,
    lang: Annotated[str, Option(help="es or en.")],
    keys: Annotated[Path | None, Option(metavar="FILE", help="The texts' answer keys.")] = None,
    irrelevant: Annotated[
        list[str] | None, Option(metavar="SOURCE", help="Texts without such events, instead of keys. May be repeated.")
    ] = None,
    k: Annotated[int, Option("-k", min=1, help="How many roles to propose.")] = 30,
    least: Annotated[int, Option(min=1, help="The fewest good uses that a role must have.")] = 3,
    known: Annotated[bool, Option("--known", help="Include what the pack already has.")] = False,
    rename: options.Renames = None,
    resources: Annotated[Path | None, Option(metavar="DIR", help="Your own word lists and models.")] = None,
    as_json: options.AsJson = False,
) -> None:
    """Propose events for a pack, from answer keys or from relevant and irrelevant texts."""
    from ...eval import read_keys
    from ...extraction import Extractor, as_rules, suggest_patterns
    from ...indexes import read_documents

    extractor = Extractor(rules, lang, resources=resources)
    with progress("Reading") as advance:
        found = suggest_patterns(
            extractor,
            read_documents(sources),
            keys=read_keys(keys, rename=options.settings(rename)) if keys else None,
            irrelevant=read_documents(irrelevant) if irrelevant else None,
            k=k,
            least=least,
            known=known,
            progress=advance,
        )
    if as_json:
        print(json.dumps([asdict(suggestion) for suggestion in found], ensure_ascii=False))
    elif found:
        print(as_rules(found, extractor), end="")
    else:
        print(f"Nothing new has {options.counted(least, 'good use')}. Add texts, or lower --least.", file=sys.stderr)
