import json
from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .. import options
from ..options import plain


def main(
    keys: Annotated[Path, Argument(metavar="KEYS", help="The right answers, as JSON Lines or in MUC's format.")],
    templates: Annotated[Path, Argument(metavar="TEMPLATES", help="What `pesquisa extract` wrote, as JSON Lines.")],
    match: Annotated[str, Option(help="exact, or head: the head word is enough.")] = "exact",
    slots: Annotated[str | None, Option(help="Only these, such as type,victim.", show_default="the keys'")] = None,
    agree: Annotated[
        str | None, Option(help="Slots on which paired templates must agree; or none.", show_default="type")
    ] = None,
    pooled: Annotated[bool, Option("--pooled", help="Join each document's templates into one.")] = False,
    complete: Annotated[bool, Option("--complete", help="A document that the keys lack has no events.")] = False,
    rename: options.Renames = None,
    beta: Annotated[float, Option(min=0, max=1000, help="How many times recall outweighs precision.")] = 1.0,
    lang: Annotated[str | None, Option(help="es or en, for articles and heads.", show_default="detected")] = None,
    mistakes: Annotated[bool, Option("--mistakes", help="List the missing and spurious fills first.")] = False,
    as_json: options.AsJson = False,
) -> None:
    """Measure extracted templates against answer keys."""
    from ...eval import read_keys, score_templates

    scores = score_templates(
        read_keys(keys, rename=options.settings(rename)),
        read_keys(templates),
        match=match,
        slots=options.names(slots or ""),
        agree=None if agree is None else options.names(agree),
        pooled=pooled,
        complete=complete,
        lang=lang,
    )
    if as_json:
        listed = {"mistakes": [asdict(mistake) for mistake in scores.mistakes]} if mistakes else {}
        print(json.dumps(scores.to_json(beta) | listed, ensure_ascii=False))
        return
    if mistakes:
        for wrong in scores.mistakes:
            kind = wrong.kind if wrong.aligned else f"{wrong.kind} template"
            cells = wrong.doc, kind, wrong.slot, " / ".join(wrong.mentions), wrong.rule, wrong.sentence
            print("\t".join(map(plain, cells)).rstrip())
        if rules := Counter(wrong.rule for wrong in scores.mistakes if wrong.rule).most_common(10):
            print("\nRules with most spurious fills:", ", ".join(f"{plain(rule)} {count}" for rule, count in rules))
        print()
    print(scores.table(beta), end="")
