"""Options that several commands share."""

import re
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from ..linguistics.errors import PesquisaError

if TYPE_CHECKING:
    from ..search import Ranking

IndexFolder = Annotated[Path, Option("--index", "-i", metavar="DIR", help="The index's folder.")]
Workers = Annotated[int | None, Option(min=1, help="Processes to use.", show_default="all cores")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Work on this Dask cluster, over a shared folder.")]
Memory = Annotated[int, Option(min=1, metavar="MB", help="About how much memory each worker may fill with documents.")]
Profile = Annotated[str | None, Option(help="full, or light: forms and lemmas only.", show_default="full")]
Resources = Annotated[
    Path | None, Option(metavar="DIR", help="Your own word lists and models; the index keeps a copy.")
]
AsJson = Annotated[bool, Option("--json", help="Print JSON.")]
Syntax = Annotated[bool, Option("--syntax", help="Read AND, OR, NOT, quotes, * and field: as operators.")]
QueryLang = Annotated[str | None, Option(metavar="L", help="The query's language, if not the documents'.")]
Filters = Annotated[list[str] | None, Option("--filter", help="Such as type=law or 'year>=2010'. May be repeated.")]
TopicFields = Annotated[str, Option("--fields", help="The parts of a topic to use: title, description, narrative.")]
Renumber = Annotated[bool, Option("--renumber", help="Number the topics by position, as Cranfield's qrels do.")]
Pack = Annotated[str, Option("--rules", metavar="PACK", help="incidents, acquisitions, or your own pack's folder.")]
Renames = Annotated[
    list[str] | None, Option(metavar="KEY=SLOT", help="A slot of the keys, and the pack's name for it.")
]

_PANEL = "Ranking"
Model = Annotated[
    str | None,
    Option(help="boolean, tfidf, bim, bm25, ql or dfr.", show_default="the language's ranking", rich_help_panel=_PANEL),
]
Parameters = Annotated[
    list[str] | None,
    Option("--param", metavar="NAME=VALUE", help="Such as k1=0.9 or smart=lnc.ltc.", rich_help_panel=_PANEL),
]
Layers = Annotated[str | None, Option(help="Only these layers, such as lemma,family.", rich_help_panel=_PANEL)]
Steps = Annotated[str | None, Option(help="Any of proximity,lsi,feedback; or none.", rich_help_panel=_PANEL)]
Weights = Annotated[
    list[str] | None, Option("--weight", metavar="NAME=VALUE", help="Of a layer or a step.", rich_help_panel=_PANEL)
]
RankingFile = Annotated[
    Path | None, Option("--ranking", metavar="FILE", help="A ranking saved by `pesquisa tune`.", rich_help_panel=_PANEL)
]


def names(text: str) -> list[str]:
    return [name for part in text.split(",") if (name := part.strip()) and name != "none"]


def settings(pairs: list[str] | None) -> dict[str, str]:
    for pair in pairs or ():
        if "=" not in pair:
            raise PesquisaError("bad-option", f"'{pair}' has no value", "Write it as NAME=VALUE")
    return {name.strip(): value.strip() for name, _, value in (pair.partition("=") for pair in pairs or ())}


def ranking_of(
    file: Path | None,
    model: str | None,
    parameters: list[str] | None,
    layers: str | None,
    steps: str | None,
    weights: list[str] | None,
) -> "Ranking":
    """The options override the file."""
    from ..search import Ranking

    ranking = Ranking.load(file) if file else Ranking()
    return replace(
        ranking,
        model=model or ranking.model,
        parameters={**ranking.parameters, **settings(parameters)},
        layers=ranking.layers if layers is None else names(layers),
        steps=ranking.steps if steps is None else names(steps),
        weights={**ranking.weights, **settings(weights)},
    )


def worker_count(asked: int | None) -> int:
    if asked:
        return asked
    from ..linguistics.parallel import all_cores

    return all_cores()


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def plain(text: str) -> str:
    """A document's control characters must not reach the terminal."""
    return re.sub(r"[\s\x00-\x1f\x7f-\x9f]+", " ", text)


def typed(text: str) -> str:
    """An argument that was UTF-8 in a locale that is not. Not for paths, whose bytes must stay."""
    return text.encode("utf-8", "surrogateescape").decode("utf-8", "replace")
