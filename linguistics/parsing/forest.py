"""All the parses of one sentence, shared and packed."""

import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any

from ..errors import PesquisaError, PesquisaWarning
from .deduction import Chart
from .derivations import Derivations
from .trees import Tree

if TYPE_CHECKING:
    from .combinations import Combinations


class Forest:
    """What `Grammar.parse` returns. It is true if it has a tree, and iterating lists its trees, the best first.

    `steps` is how many deductions the parser made. `complete` is false if `viterbi` dropped unlikely trees.
    """

    def __init__(self, chart: Chart, weighted: bool, explain: Callable[[], str], complete: bool = True) -> None:
        self.steps, self.complete = chart.steps, complete
        self._derivations, self._weighted, self._explain = Derivations(chart), weighted, explain

    def __bool__(self) -> bool:
        return bool(self._derivations.edges)

    def __iter__(self) -> Iterator[Tree]:
        for labels in self._derivations.best_first():
            stack: list[Any] = []
            for label in labels:
                first = len(stack) - label.arity
                stack[first:] = [label.build(stack[first:])]
            weight = math.fsum(label.weight for label in labels) if self._weighted else None
            yield replace(stack[0], log_probability=weight)

    def count(self) -> int | float:
        """The number of trees, found without listing them: `math.inf` if a cycle in the grammar makes them endless."""
        if not self.complete:
            message = "viterbi kept only the likelier trees of this sentence, and the count is of those."
            warnings.warn(message, PesquisaWarning, stacklevel=2)
        return self._derivations.count()

    def best(self, k: int = 1, *, combinations: "Combinations | None" = None) -> list[Tree]:
        """The `k` likeliest trees. Weights of word combinations rank them again, for a sentence that was analysed."""
        if k < 0:
            raise PesquisaError("bad-option", f"there cannot be {k} trees", "Ask for 1 or more")
        if combinations is None:
            return list(islice(self, k))
        from .ranking import ranked

        return ranked(self, k, combinations)

    def log_probability(self) -> float:
        """Of the sentence: the natural logarithm of the sum over its trees."""
        if not self._weighted:
            raise PesquisaError("bad-grammar", "this grammar has no probabilities", "Give each rule one, as in [0.5]")
        return self._derivations.inside().get(self._derivations.root, -math.inf)

    @cached_property
    def failure(self) -> str:
        """Why there is no tree, in words for the user; empty if there is one."""
        return "" if self else self._explain()
