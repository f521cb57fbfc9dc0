"""PARSEVAL: how many of a treebank's labelled brackets a grammar's best trees have."""

from collections import Counter
from collections.abc import Callable, Iterable

from ...errors import PesquisaError
from ..grammar import MAX_WORDS, Grammar
from ..trees import Tree, fold, is_preterminal
from .treebanks import ROOT


def brackets(root: Tree) -> Counter[tuple[str, int, int]]:
    """Those of phrases with words: not the root's, which is given, nor a word's own category."""
    found: Counter[tuple[str, int, int]] = Counter()

    def span(tree: Tree, children: list[list[int]]) -> list[int]:
        ends = [end for child in children for end in child]
        if ends and tree is not root and not is_preterminal(tree):
            found[tree.label, ends[0], ends[-1]] += 1
        return ends[:1] + ends[-1:]

    fold(root, lambda leaf: [leaf.start, leaf.end], span)
    return found


def score_brackets(
    grammar: Grammar,
    trees: Iterable[Tree],
    *,
    max_words: int = MAX_WORDS,
    progress: Callable[[int], None] | None = None,
) -> dict[str, float]:
    """The numbers of `sentences` and of those `parsed`, and `precision`, `recall`, `f1` and `exact` from 0 to 1.

    The parser gets the words alone. A sentence that has no tree, or is too long, counts against recall.
    """
    sentences = parsed = exact = right = proposed = wanted = 0
    for gold in trees:
        words = grammar._terminals.of_words([leaf.text for leaf in gold.leaves()])
        try:
            best = grammar._forest(words, None, max_words).best()
        except PesquisaError as error:
            if error.code != "too-large":
                raise
            best = []
        if best and best[0].label == ROOT != gold.label:
            gold = Tree(ROOT, (gold,))
        ours, theirs = brackets(best[0]) if best else Counter(), brackets(gold)
        sentences, parsed, exact = sentences + 1, parsed + len(best), exact + (bool(best) and ours == theirs)
        right, proposed, wanted = right + (ours & theirs).total(), proposed + ours.total(), wanted + theirs.total()
        if progress:
            progress(1)
    return {
        "sentences": sentences,
        "parsed": parsed,
        "precision": right / max(proposed, 1),
        "recall": right / max(wanted, 1),
        "f1": 2 * right / max(proposed + wanted, 1),
        "exact": exact / max(sentences, 1),
    }
