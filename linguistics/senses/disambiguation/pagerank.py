"""Personalised PageRank: prefers the sense that a random walk over WordNet reaches most from the words around it."""

from itertools import groupby

import numpy as np
from scipy import sparse

from ..wordnet.inventory import Inventory
from ..wordnet.synsets import TARGET_BITS
from .context import Choices, Context, choose_by_scores

_DAMPING, _STEPS = 0.85, 6
_STRETCH, _MARGIN = 24, 20  # content words disambiguated together, and those added on either side for context
_GROUPS = 4
_STRENGTH = 0.4


class PageRank:
    """A walk that began at a word would mostly return to that word's own likeliest sense. So the lemmas of a stretch
    are dealt into groups, and each group is judged by the walks that begin at the others and in the margins.
    """

    def __init__(self, inventory: Inventory) -> None:
        self._inventory, synsets = inventory, inventory.synsets
        size = len(synsets) + len(inventory.own_names)
        own = [(source, target) for source, links in inventory.own_links.items() for _, target in links]
        sources = np.append(np.arange(len(synsets)).repeat(np.diff(synsets.first)), np.array([s for s, _ in own], int))
        targets = np.append(synsets.links % (1 << TARGET_BITS), np.array([t for _, t in own], int))
        links = sparse.csr_matrix((np.ones(len(sources)), (sources, targets)), (size, size))
        links = ((links + links.T) > 0).astype(np.float32)
        self._degree = np.maximum(np.asarray(links.sum(0)).ravel(), 1)
        self._step = (links @ sparse.diags(_DAMPING / self._degree)).tocsr().astype(np.float32)

    def __call__(self, context: Context) -> Choices:
        senses, entries = context.all_senses(self._inventory), context.entry.tolist()
        evidence = {}
        for _, words in groupby((word for word, found in enumerate(senses) if found), context.document.item):
            content = list(words)
            for start in range(0, len(content), _STRETCH):
                stretch = content[start : start + _STRETCH]
                group = {entry: at % _GROUPS for at, entry in enumerate(dict.fromkeys(entries[w] for w in stretch))}
                seeds = np.zeros((len(self._degree), _GROUPS), np.float32)
                for word in content[max(start - _MARGIN, 0) : start + _STRETCH + _MARGIN]:
                    others = np.arange(_GROUPS) != group.get(entries[word], -1)
                    total = sum(sense.frequency for sense in senses[word])
                    for sense in senses[word]:
                        seeds[sense.synset] += others * sense.frequency / total
                ranks = seeds
                for _ in range(_STEPS):
                    ranks = seeds + self._step @ ranks
                for word in stretch:
                    synsets = [sense.synset for sense in senses[word]]
                    reached = ranks[synsets, group[entries[word]]] / np.sqrt(self._degree[synsets])
                    evidence[word] = ((reached + 0.002) ** _STRENGTH).tolist()
        return choose_by_scores(senses, evidence)
