"""What a search returns. `dataclasses.asdict(results)` is what `pesquisa search --json` prints."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Mark:
    """`snippet[start:end]` matched, and `layer` is the closest way in which it did."""

    start: int
    end: int
    layer: str


@dataclass(frozen=True)
class Reason:
    """One addend of a score: a term of a layer, or a step such as "lsi", which has no term."""

    layer: str
    score: float
    term: str = ""
    source: str = "query"  # or "feedback" or "translation"
    matched: tuple[str, ...] = ()  # the document's own words; an anaphor stands as `ella → alcaldesa`
    frequency: float = 0.0  # in the document
    documents: float = 0.0  # that have the term


@dataclass(frozen=True)
class Hit:
    id: str
    score: float
    title: str
    snippet: str  # plain text, never markup
    marks: tuple[Mark, ...]
    lang: str
    fields: dict[str, Any]
    explanation: tuple[Reason, ...] = ()  # when asked for; the scores add up to the hit's


@dataclass(frozen=True)
class Results:
    query: str
    total: int  # the number of matching documents
    hits: tuple[Hit, ...]
    suggestion: str | None  # the query with its misspelt words corrected
    facets: dict[str, dict[str, int]]
