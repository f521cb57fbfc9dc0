"""Full parsing with the user's own grammar: context-free, probabilistic, unification-based or tree adjoining."""

from typing import TYPE_CHECKING

from ..exports import lazily

if TYPE_CHECKING:
    from .combinations import Combinations
    from .drawing import to_svg
    from .forest import Forest
    from .grammar import Grammar
    from .probabilistic.estimation import estimate_grammar
    from .probabilistic.reestimation import reestimate_grammar
    from .probabilistic.scoring import score_brackets
    from .probabilistic.treebanks import read_trees
    from .trees import Leaf, Tree
    from .unification.structures import FeatureStructure

__all__ = [
    "Combinations",
    "FeatureStructure",
    "Forest",
    "Grammar",
    "Leaf",
    "Tree",
    "estimate_grammar",
    "read_trees",
    "reestimate_grammar",
    "score_brackets",
    "to_svg",
]
__getattr__ = lazily(
    __name__,
    {
        "combinations": "Combinations",
        "drawing": "to_svg",
        "forest": "Forest",
        "grammar": "Grammar",
        "probabilistic.estimation": "estimate_grammar",
        "probabilistic.reestimation": "reestimate_grammar",
        "probabilistic.scoring": "score_brackets",
        "probabilistic.treebanks": "read_trees",
        "trees": "Leaf Tree",
        "unification.structures": "FeatureStructure",
    },
)
