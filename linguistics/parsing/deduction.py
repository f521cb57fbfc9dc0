"""The deduction engine: closes a sentence's words under a schema's steps, and remembers how each item was reached."""

import gc
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from ..errors import PesquisaError
from .schemata import load_schema
from .sentences import Sentence

MOST_STEPS = 10_000_000  # about 2 GB
Edge = tuple[Any, ...]  # a label or None, and then the numbers of the antecedents


class Label(Protocol):
    """Read in post-order, a derivation's labels are a stack program: each makes one value of the last `arity`."""

    @property
    def arity(self) -> int: ...

    @property
    def weight(self) -> float: ...  # the logarithm of a probability

    def build(self, parts: Sequence[Any]) -> Any: ...


class Chart(NamedTuple):
    items: list[tuple[Any, ...]]  # a kind and its values; the words come first, as `Span(terminal, start, end)`
    edges: list[list[Edge]]  # an item's first edge has only earlier items in it
    steps: int
    root: int | None  # the item `Accepted()`


NO_CHART = Chart([], [], 0, None)


def deduce(schemata: Path, schema: str, sentence: Sentence, tables: object, **names: Any) -> Chart:
    """The schema's free names are `n`, the sentence's length, `names`, and the attributes of `tables`."""
    run, needed = load_schema(schemata, schema)
    names["n"] = sentence.length
    items = [("Span", *place) for place in sentence.leaves]
    edges: list[list[Edge]] = [[(leaf,)] for leaf in sentence.leaves.values()]
    collecting = gc.isenabled()
    gc.disable()  # the chart makes no garbage, and looking for some would take half the time
    try:
        supplied = [names[name] if name in names else getattr(tables, name) for name in needed]
        steps, numbers = run(items, edges, MOST_STEPS, *supplied)
    finally:
        if collecting:
            gc.enable()
    if steps > MOST_STEPS:
        problem = f"parsing this sentence takes over {MOST_STEPS:,} steps"
        raise PesquisaError("too-large", problem, "Split the sentence, or try another algorithm")
    return Chart(items, edges, steps, numbers.get(("Accepted",)))


def words_read(chart: Chart, sentence: Sentence) -> int:
    """How far the steps got. For a schema with the valid prefix property, that much can begin a sentence."""
    words = len(sentence.leaves)
    used = {child for edges in chart.edges for edge in edges for child in edge[1:] if child < words}
    return max((chart.items[child][3] for child in used), default=0)
