"""The inside–outside algorithm: learns a grammar's probabilities from sentences that have no trees."""

import math
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from ...errors import PesquisaError, PesquisaWarning
from ..context_free.grammar import ContextFreeGrammar
from ..grammar import MAX_WORDS, Grammar
from .estimation import normalised

_PRIOR = 1e-3  # uses that each category shares out as before, so that a rule which no sentence needs stays possible


def reestimate_grammar(
    grammar: Grammar,
    sentences: Iterable[str | Sequence[str]],
    *,
    rounds: int = 10,
    lang: str | None = None,
    progress: Callable[[int], None] | None = None,
) -> Grammar:
    """A copy of a context-free grammar with the probabilities learned. One that had none starts from equal ones.

    `sentences` and `lang` are as for `Grammar.parse`. `progress` is told of each sentence in each round.
    """
    if not isinstance(grammar, ContextFreeGrammar):
        raise PesquisaError("bad-option", "inside–outside needs a context-free grammar", "Give a .cfg or .pcfg file")
    rules = normalised((replace(rule), math.exp(rule.weight)) for rule in grammar.rules)
    matched = [grammar._sentence(sentence, lang) for sentence in sentences]
    usable = [sentence for sentence in matched if sentence.length <= MAX_WORDS]
    for done in range(rounds):
        current, parsed = ContextFreeGrammar(rules, grammar.start), 0
        counts: dict[object, float] = defaultdict(float)
        for sentence in usable:
            derivations = current._forest(sentence, None, MAX_WORDS)._derivations
            inside = derivations.inside()
            if inside.get(derivations.root, -math.inf) > -math.inf:
                parsed += 1
                for label, uses in derivations.expectations(inside).items():
                    counts[label] += uses
            if progress:
                progress(1)
        if not parsed:
            problem = "the grammar parses none of these sentences"
            raise PesquisaError("bad-training", problem, "See why with `pesquisa parse`")
        if parsed < len(matched) and not done:
            message = f"{len(matched) - parsed} of {len(matched)} sentences have no tree, and were left out."
            warnings.warn(message, PesquisaWarning, stacklevel=2)
        rules = normalised((rule, counts[rule] + _PRIOR * (rule.probability or 0)) for rule in rules)
    return ContextFreeGrammar(rules, grammar.start)
