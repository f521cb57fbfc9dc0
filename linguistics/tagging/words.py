"""What is known of each word type before its context is seen, as a row of integers that features are made of."""

from collections.abc import Sequence
from math import exp
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..analysis import Column
from ..lexicon import Lexicon, Reading
from ..tags import FEATURE_MASK, UPOS, UPOS_NUMBER
from ..vocabulary import TypeMap, Vocabulary, fold, lower
from . import casing
from ._kernels import hashes, spellings
from .dictionary import Dictionary

COLUMNS = (
    "suffix1", "suffix2", "suffix3", "suffix4", "suffix5", "prefix2", "prefix3", "prefix4", "shape", "size",
    "word", "cluster", "frequency", "capitals",
    "seen", "seen1", "seen2",  # the treebank's tags for it; the commonest and the next, with their shares
    "listed", "listed1", "listed2",  # the same from the lexicon
    "tags", "best", "settled",  # of both together: the likely tags, the likeliest, and whether no other is possible
    "verbal", "nominal", "verb",  # the features of its likeliest readings as a verb and as anything else; that verb
)  # fmt: skip
COLUMN = {name: number for number, name in enumerate(COLUMNS)}
AGREEMENT = FEATURE_MASK["Gender"] | FEATURE_MASK["Number"] | FEATURE_MASK["Person"]
VERBS = (UPOS_NUMBER["VERB"], UPOS_NUMBER["AUX"])

_BITS = 1 << np.arange(len(UPOS))
_SHARES = np.array([1e-9, 0.03, 0.15, 0.4, 0.65, 0.88, 0.98])
_COUNTS = np.array([1, 2, 4, 12])
_CAPITALS = np.array([1, 4, 8, 14, 22, 35, 50, 65, 80, 90])
MOSTLY_CAPITALISED = 8  # the class of `capitals` from 65%
_ACCENT_REACH = 7  # letters from the end of the word


class Growing:
    """An array that is added to in amortised constant time."""

    def __init__(self, dtype: Any, *width: int) -> None:
        self._store: NDArray[Any] = np.zeros((0, *width), dtype)
        self.array = self._store

    def extend(self, rows: Any) -> None:
        start, end = len(self.array), len(self.array) + len(rows)
        if end > len(self._store):
            self._store = np.zeros((2 * end, *self._store.shape[1:]), self._store.dtype)
            self._store[:start] = self.array
        self._store[start:end] = rows
        self.array = self._store[:end]


class Batch(NamedTuple):
    """Sentences as a tagger sees them."""

    types: NDArray[np.uint32]  # rows of COLUMNS
    priors: NDArray[np.float32]  # for each type: its count with each tag in the treebank, then the lexicon's shares
    rows: Column  # each word's type
    case: NDArray[np.uint8]
    sentences: Column

    def column(self, name: str) -> NDArray[np.uint32]:
        return self.types[:, COLUMN[name]][self.rows]

    def unsettled(self) -> NDArray[np.bool_]:
        """The words whose tag depends on their context. Any word may be a name if it has a capital."""
        kind = self.case & casing.KIND
        return (self.column("settled") == 0) | ((kind > casing.LOWER) & (kind < casing.UNCASED))


class WordTypes:
    """A type is a word in lower case, and whether its text leaves accents out."""

    def __init__(self, lexicon: Lexicon, dictionary: Dictionary, vocabulary: Vocabulary) -> None:
        self.lexicon, self.dictionary = lexicon, dictionary
        self.keys: list[tuple[str, bool]] = []
        self.table, self._priors = Growing(np.uint32, len(COLUMNS)), Growing(np.float32, 2, len(UPOS))
        self._numbers: dict[tuple[str, bool], int] = {}
        self._recent: dict[int, list[Reading]] = {}
        self._marks = TypeMap(vocabulary, lambda forms: [casing.marks(form) for form in forms], np.uint8)
        self._rows = TypeMap(vocabulary, lambda forms: self._number(forms, False))
        self._bare_rows = TypeMap(vocabulary, lambda forms: self._number(forms, True))

    def batch(self, forms: Column, sentences: Column, documents: Column) -> Batch:
        self._recent = {}
        case, bare = casing.read_marks(self._marks[forms], sentences, documents)
        if self.dictionary.accents and bare.any():
            rows = np.empty(len(forms), np.int32)
            rows[bare], rows[~bare] = self._bare_rows[forms[bare]], self._rows[forms[~bare]]
        else:
            rows = self._rows[forms]
        return Batch(self.table.array, self._priors.array, rows, case, sentences)

    def entries(self, keys: Sequence[tuple[str, bool]]) -> tuple[list[str], NDArray[np.int64], NDArray[np.int64]]:
        """The words without accents, and then their entries in the dictionary."""
        words = [word for word, _ in keys]
        plain, bare = [fold(word) for word in words], np.array([bare for _, bare in keys])
        return plain, *self.dictionary.entries(hashes(plain), hashes(words).astype(np.uint32), bare)

    def readings(self, row: int) -> list[Reading]:
        """The lexicon's. Those of the types that the latest batch brought are still at hand."""
        return self._recent.get(row) or self._look_up(*self.keys[row])

    def _look_up(self, word: str, bare: bool) -> list[Reading]:
        lexicon = self.lexicon
        if not bare or word not in lexicon:
            return lexicon.readings(word)
        variants = [
            variant
            for at in range(max(len(word) - _ACCENT_REACH, 0), len(word))
            for letter in self.dictionary.accents.get(word[at], "")
            if (variant := word[:at] + letter + word[at + 1 :]) in lexicon
        ]
        if not variants:
            return lexicon.readings(word)
        weights = {variant: exp(lexicon.log_probability(variant)) for variant in (word, *variants)}
        shares: dict[Reading, float] = {}
        for variant, weight in weights.items():
            for reading in lexicon.readings(variant):
                key = reading._replace(probability=0)
                shares[key] = shares.get(key, 0) + reading.probability * weight / sum(weights.values())
        return [key._replace(probability=shares[key]) for key in sorted(shares, key=lambda key: -shares[key])]

    def _number(self, forms: list[str], bare: bool) -> list[int]:
        keys, numbers = [(lower(form), bare) for form in forms], self._numbers
        if new := [key for key in dict.fromkeys(keys) if key not in numbers]:
            rows = range(len(self.keys), len(self.keys) + len(new))
            readings = [self._look_up(*key) for key in new]
            self._describe(new, readings)
            self.keys += new
            numbers.update(zip(new, rows, strict=True))
            self._recent.update(zip(rows, readings, strict=True))
        return [numbers[key] for key in keys]

    def _describe(self, keys: list[tuple[str, bool]], readings: list[list[Reading]]) -> None:
        dictionary, size = self.dictionary, len(keys)
        words = [self.lexicon.restore(word) if bare else word for word, bare in keys]
        _, owners, entries = self.entries(keys)
        seen = _by_tag(owners, dictionary.upos[entries], dictionary.count[entries], size)
        total = seen.sum(axis=1)
        shares = seen / np.maximum(total, 1)[:, None]
        listed, guessed, verbal, nominal, verbs = _summarise(readings)
        both = (seen + listed) / (total + 1)[:, None]
        _, cluster, log_count, capitals = self.lexicon.profiles(words).T
        times = _COUNTS.searchsorted(total, "right")
        top, may_be_verb = shares.max(axis=1), listed[:, VERBS].any(axis=1) & ~seen[:, VERBS].any(axis=1)
        columns = (
            _identities(hashes(words).astype(np.uint32), owners, dictionary.spelling[entries]),
            cluster + 1,
            log_count // 15,
            _CAPITALS.searchsorted(capitals, "right"),
            (shares > 0.01) @ _BITS + 1,
            *(code * 8 + times for code in _leaders(shares)),
            (listed > guessed[:, None] * 0.1) @ _BITS * 2 + guessed,
            *(code * 2 + guessed for code in _leaders(listed)),
            (both > 0.04) @ _BITS * 2 + (total > 0),
            both.argmax(axis=1),
            ((total >= 30) & (top == 1) & ~may_be_verb) | ((total >= 1500) & (top > 0.996)),
            verbal,
            nominal,
            hashes(verbs),
        )
        self.table.extend(np.column_stack([spellings(words), *(column.astype(np.uint32) for column in columns)]))
        self._priors.extend(np.stack([seen, listed], axis=1))


def _by_tag(owners: Any, upos: Any, weights: Any, size: int) -> NDArray[Any]:
    return np.bincount(owners * len(UPOS) + upos, weights, size * len(UPOS)).reshape(size, -1)


def _summarise(readings: list[list[Reading]]) -> tuple[Any, Any, Any, Any, list[str]]:
    """Each word's tag shares, whether they are a guess, and then its last three COLUMNS."""
    lemmas, names, feats, shares, guessed = zip(*[reading for found in readings for reading in found], strict=True)
    owners = np.repeat(np.arange(len(readings)), [len(found) for found in readings])
    upos, bits = np.array([UPOS_NUMBER[name] for name in names]), np.array([*feats, 0], np.int64)
    is_verb = (upos == VERBS[0]) | (upos == VERBS[1])
    verb, other = np.full((2, len(readings)), -1)
    for firsts, kind in ((verb, is_verb), (other, ~is_verb & (bits[:-1] != 0))):
        found, places = np.unique(owners[kind], return_index=True)
        firsts[found] = np.flatnonzero(kind)[places]
    return (
        _by_tag(owners, upos, shares, len(readings)),
        np.bincount(owners, guessed) > 0,
        bits[verb],
        bits[other] & AGREEMENT,
        [lemmas[at] if at >= 0 else "" for at in verb.tolist()],
    )


def _leaders(shares: NDArray[Any]) -> list[NDArray[np.int64]]:
    """Codes for each word's two likeliest tags, each with its rough share."""
    order = np.argsort(-shares, axis=1, kind="stable")[:, :2]
    codes = order * 8 + _SHARES.searchsorted(np.take_along_axis(shares, order, axis=1))
    return [codes[:, 0], codes[:, 1]]


def _identities(own: NDArray[np.uint32], owners: NDArray[np.int64], spelled: NDArray[np.uint32]) -> NDArray[np.uint32]:
    """The sum of the spellings that a word may stand for: `tambien` is `también`, but a bare `el` is not just `el`."""
    pairs = np.unique(owners << 32 | spelled)
    own[owners] = 0
    np.add.at(own, pairs >> 32, pairs.astype(np.uint32))
    return own
