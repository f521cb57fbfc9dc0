"""The tables that the languages share: synsets, links, a broad kind for each synset, and topic vectors."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ...language import Language
from ...lexicon import Lexicon
from ..wordnet.synsets import POINTERS, RELATIONS, TARGET_BITS
from .princeton import Princeton, synset_id

DIMENSIONS = 64  # the scoring kernel has the same number
_KIND_SIZE = 150  # a kind is the nearest ancestor that was tagged, with its descendants, at least this often
_UPWARDS = [RELATIONS.index(name) for name in ("hypernym", "instance_hypernym")]


def graph_tables(wordnet: Princeton) -> dict[str, NDArray[Any]]:
    relation = {symbol: number for number, symbol in enumerate(POINTERS)}
    links, first = [], [0]
    for synset in wordnet.synsets:
        fields = synset.pointers
        for at in range(0, len(fields), 4):
            source_word, target_word = divmod(int(fields[at + 3], 16), 256)
            rest = relation[fields[at]] | source_word << 5 | target_word << 10
            links.append(rest << TARGET_BITS | wordnet.number[synset_id(fields[at + 1], fields[at + 2])])
        first.append(len(links))
    packed = np.array(links, np.uint32)
    source = np.arange(len(wordnet.synsets)).repeat(np.diff(first))
    target, kinds = (packed % (1 << TARGET_BITS)).astype(np.int64), packed >> TARGET_BITS & 31
    upwards = np.isin(kinds, _UPWARDS)
    return {
        "ids": np.array([synset.id for synset in wordnet.synsets], np.int32),
        "lexfile": np.array([synset.lexfile for synset in wordnet.synsets], np.uint8),
        "first": np.array(first, np.int32),
        "links": packed,
        "kind": _kinds(wordnet, source[upwards], target[upwards]),
        "vectors": _vectors(wordnet, source, target),
    }


def _kinds(wordnet: Princeton, children: NDArray[Any], parents: NDArray[Any]) -> NDArray[np.uint16]:
    """What is learned about one synset then carries over to the others of its kind. 0 if it has no such ancestor."""
    size = len(wordnet.synsets)
    parent = np.full(size + 1, size)
    with_parent, firsts = np.unique(children, return_index=True)
    parent[with_parent] = parents[firsts]
    tagged = np.zeros(size + 1)
    for (_, number), listing in wordnet.listings.items():
        tagged[number] += listing.tagged
    total, ancestors = np.zeros(size + 1), [np.arange(size + 1)]
    for _ in range(20):  # the deepest synset has 19 ancestors
        total += np.bincount(ancestors[-1], tagged, size + 1)
        ancestors.append(parent[ancestors[-1]])
    total[size] = 0
    kind = np.zeros(size + 1, np.int64)
    for ancestor in reversed(ancestors):
        kind = np.where(total[ancestor] >= _KIND_SIZE, ancestor + 1, kind)
    return np.unique(kind[:size], return_inverse=True)[1].astype(np.uint16)


def _unit_rows(matrix: Any) -> Any:
    return sparse.diags(1 / np.sqrt(np.asarray(matrix.multiply(matrix).sum(1)).ravel() + 1e-9)) @ matrix


def _gloss_words(wordnet: Princeton) -> Any:
    """Synsets by the lemmas of their words and glosses, weighted by rarity."""
    lexicon = Lexicon(Language("en"))
    texts = [re.findall("[a-z]{3,}", f"{' '.join(synset.words)} {synset.gloss}".lower()) for synset in wordnet.synsets]
    words = sorted({word for text in texts for word in text} - lexicon.stop_words)
    numbers: dict[str, int] = {}
    column = {
        word: numbers.setdefault(lemmas[0][0], len(numbers))
        for word, lemmas in zip(words, lexicon.lemmas(words), strict=True)
    }
    rows = [sorted({column[word] for word in text if word in column}) for text in texts]
    columns = np.array([number for row in rows for number in row])
    counts = np.bincount(columns)
    rarity = np.log(len(rows) / counts) * (counts > 1)
    return _unit_rows(sparse.csr_matrix((rarity[columns], columns, np.cumsum([0, *map(len, rows)]))))


def _vectors(wordnet: Princeton, source: NDArray[Any], target: NDArray[Any]) -> NDArray[np.uint8]:
    """Latent semantic analysis of the glosses, each blended with those of the synsets around it. Four bits a value."""
    size = len(wordnet.synsets)
    words = _gloss_words(wordnet).astype(np.float32)
    words = words @ sparse.diags((np.asarray(words.sum(0)).ravel() + 3) ** -0.5)
    near = sparse.csr_matrix((np.ones(len(source), np.float32), (source, target)), (size, size))
    near = ((near + near.T) > 0).astype(np.float32)
    scale = sparse.diags((np.asarray(near.sum(1)).ravel() + 1) ** -0.5)
    blend = (scale @ (near + sparse.identity(size, dtype="float32")) @ scale).tocsr()
    # Common senses choose the axes. Otherwise most would go to telling genera of plants apart.
    use = np.zeros(size, np.float32)
    for (_, number), listing in wordnet.listings.items():
        use[number] += listing.tagged
    use = np.minimum(use + 0.15, 5)[:, None]
    basis = np.random.default_rng(0).standard_normal((words.shape[1], DIMENSIONS + 16), np.float32)
    for _ in range(6):
        basis = words.T @ (blend @ (use * (blend @ (words @ basis))))
        values, axes = np.linalg.eigh((basis.T @ basis).astype(np.float64))
        basis = basis @ (axes / np.sqrt(values))[:, ::-1].astype(np.float32)
    vectors = blend @ (blend @ (words @ basis[:, 1 : DIMENSIONS + 1]))  # the first axis only measures commonness
    for _ in range(2):
        vectors /= np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-12
        vectors -= (use * vectors).sum(0) / use.sum()
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    levels = (np.round(vectors * 3 * DIMENSIONS**0.5).clip(-7, 7) + 8).astype(np.uint8)  # a third of a deviation each
    return levels[:, : DIMENSIONS // 2] | levels[:, DIMENSIONS // 2 :] << 4
