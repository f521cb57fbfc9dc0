"""Features and lemmas, once the part of speech is known: the candidates, and a perceptron that picks one in context."""

import re
from bisect import bisect
from collections.abc import Callable
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..analysis import Column
from ..lexicon import Reading
from ..tags import FEATURE_MASK, UPOS, UPOS_NUMBER
from ..vocabulary import fold
from . import casing
from ._kernels import Learner, hashes
from .dictionary import LONGEST_ENDING, contains, tagged_keys
from .features import CANDIDATE, compile_templates, context, new_state, quantised
from .words import AGREEMENT, COLUMN, MOSTLY_CAPITALISED, VERBS, Batch, Growing, WordTypes

if TYPE_CHECKING:
    from .training import Material

_TEMPLATES = """
    treebank tag@0, lexicon tag@0, ending lexicon tag@0, attested ending tag@0, attested lexicon tag@0,
    treebank lexicon, edit tag@0 case@0, edit suffix3@0 tag@0, edit shape@0, edit shape@0 size@0,
    edit capitals@0 tag@0, feats tag@0, feats suffix2@0 tag@0, feats word@0, lemma word@1, lemma word@-1,
    lemma tag@1 tag@0, lemma verbal@>solid, feats word@-1, feats word@1, inflection word@-2, feats tag@-1 case@0,
    feats tag@1 tag@0, inflection word@<link, inflection verb@<verb tag@<solid, inflection verbal@<verb word@<link,
    inflection word@<solid, agreement agrees@-1 tag@-1 tag@0, agreement agrees@<head tag@<head tag@0,
    agreement nominal@1 tag@1 tag@0, agreement word@<head, feats word@0 verbal@1, feats word@0 verb@>verb
"""
EPOCHS = 4
_MARGIN, _DROPOUT, _UNIT = 12.0, 0.1, 0.25
_LARGEST_TABLE = 300_000

_INFLECTION = FEATURE_MASK["Mood"] | FEATURE_MASK["Tense"] | FEATURE_MASK["VerbForm"]
_SHARES = (0.02, 0.1, 0.3, 0.55, 0.8, 0.97)
_PROPN, _NOMINAL = UPOS_NUMBER["PROPN"], np.array([UPOS_NUMBER["NOUN"], UPOS_NUMBER["ADJ"]])
_SEPARATED = re.compile(r"\d{1,3}(?:([.,])\d{3}(?:\1\d{3})*)?(?:[.,]\d+)?")
_WELL_KNOWN = 5  # after so many uses, only a verb may have a reading that the treebank lacks
_STAND_INS = {"VERB": "AUX", "AUX": "VERB", "ADJ": "NOUN", "NOUN": "ADJ", "DET": "PRON", "PRON": "DET", "PROPN": "NOUN"}

# By features and lemma: codes for what the treebank, the lexicon and the ending say for it, or 0.
Options = dict[tuple[int, str], list[int]]
_SURE, _BORROWED = 8, 16  # in the lexicon's code: not a guess; listed for a kindred part of speech


class Candidates:
    """The readings that each word type may have with each part of speech, worked out when first needed."""

    def __init__(self, types: WordTypes) -> None:
        self._types = types
        self.table = Growing(np.uint32, len(CANDIDATE))
        self.feats, self.guessed = Growing(np.uint64), Growing(bool)
        self.lemmas: list[str] = []
        self._places = Growing(np.int32, len(UPOS))  # in `_ranges`, where 0 is a pair not yet met
        self._ranges = Growing(np.int32, 2)
        self._ranges.extend([(0, 0)])

    def ranges(self, rows: Column, upos: NDArray[np.uint8]) -> NDArray[np.int32]:
        """For each word, its first candidate and how many it has."""
        self._places.extend(np.zeros((len(self._types.keys) - len(self._places.array), len(UPOS)), np.int32))
        places, pairs = self._places.array.reshape(-1), rows * len(UPOS) + upos
        new = np.unique(pairs[places[pairs] == 0])
        if len(new):
            start = len(self._ranges.array)
            self._add(*np.divmod(new, len(UPOS)))
            places[new] = np.arange(start, start + len(new))
        return self._ranges.array.take(places[pairs], axis=0)

    def _add(self, rows: NDArray[Any], upos: NDArray[Any]) -> None:
        types, dictionary = self._types, self._types.dictionary
        keys = [types.keys[row] for row in rows.tolist()]
        plain, owners, entries = types.entries(keys)
        fitting = dictionary.upos[entries] == upos[owners]
        seen = self._grouped(len(rows), owners[fitting], entries[fitting], "feats", "edit", "count")
        unseen = np.flatnonzero([not entries for entries in seen])
        owners, rules = dictionary.endings(types.table.array[rows[unseen], :LONGEST_ENDING], upos[unseen])
        endings = self._grouped(len(rows), unseen[owners], rules, "ending_feats", "ending_edit", "ending_share")
        found = [
            self._options(row, word, unaccented, tag, own, ending)
            for row, (word, _), unaccented, tag, own, ending in zip(
                rows.tolist(), keys, plain, upos.tolist(), seen, endings, strict=True
            )
        ]
        self._store([word for word, _ in keys], upos, found)

    def _grouped(self, size: int, owners: NDArray[Any], places: NDArray[Any], *names: str) -> list[list[Any]]:
        """For each owner, its (features, edit, weight) from three columns of the dictionary."""
        dictionary = self._types.dictionary
        feats, edits, weights = (getattr(dictionary, name)[places] for name in names)
        items = list(zip(dictionary.bundles[feats].tolist(), edits.tolist(), weights.tolist(), strict=True))
        return [items[start:end] for start, end in pairwise(owners.searchsorted(np.arange(size + 1)).tolist())]

    def _options(self, row: int, word: str, plain: str, tag: int, seen: list[Any], endings: list[Any]) -> Options:
        if not seen and not word[-1].isalpha() and not word[0].isalpha():
            return _figure_options(word, endings[0][0] if endings else 0)
        lemma_of, options = self._types.dictionary.lemma, {}
        total = sum([count for _, _, count in seen])
        for feats, edit, count in seen:
            if 200 * count >= total or count == seen[0][2]:
                code = 1 + bisect(_SHARES, count / total) + 8 * (total > 1) + 8 * (total >= _WELL_KNOWN)
                options.setdefault((feats, lemma_of(plain, edit)), [code, 0, 0])
        if total >= _WELL_KNOWN and tag not in VERBS:
            return options
        sure = _add_listed(options, self._types.readings(row), UPOS[tag])
        if seen or (sure and tag in VERBS):
            return options
        for feats, edit, share in endings:
            if len(lemma := lemma_of(word, edit)) > 1:
                options.setdefault((feats, lemma), [0, 0, 0])[2] = 1 + bisect(_SHARES, share / 100)
        if not options or (tag not in VERBS and all(lemma != word for _, lemma in options)):
            options[next(iter(options), (0, word))[0], word] = [0, 0, 0]
        return options

    def _store(self, words: list[str], upos: NDArray[Any], found: list[Options]) -> None:
        sizes = np.array([len(options) for options in found])
        lemmas = [lemma for options in found for _, lemma in options]
        feats = np.array([feats for options in found for feats, _ in options], np.int64)
        treebank, listed, ending = np.array([codes for options in found for codes in options.values()]).T
        owners = np.repeat(np.arange(len(found)), sizes)
        keys = hashes(lemmas)
        same = keys == hashes(words)[owners]
        edits = hashes(
            [_change(word, lemma) for word, options in zip(words, found, strict=True) for _, lemma in options]
        )
        known, _, log_count, _ = self._types.lexicon.profiles(lemmas).T
        in_treebank = contains(self._types.dictionary.lemmas, tagged_keys(keys, upos[owners]))
        attested = in_treebank + 2 * (known > 0) + 4 * (log_count > 0) + 8 * same
        contested = 32 * (np.bincount(owners, treebank) > 0)[owners]
        columns = (feats & AGREEMENT, feats & _INFLECTION, feats ^ feats >> 32, keys, edits)
        columns += (treebank, listed + contested, ending, attested)
        self._ranges.extend(np.column_stack([len(self.lemmas) + np.cumsum(sizes) - sizes, sizes]))
        self.table.extend(np.column_stack([column.astype(np.uint32) for column in columns]))
        self.feats.extend(feats)
        lettered = np.array([word[-1:].isalpha() for word in words])[owners]
        self.guessed.extend(lettered & (treebank == 0) & (listed & _SURE == 0) & ~(same & (known > 0)))
        self.lemmas += lemmas


def _figure_options(word: str, feats: int) -> Options:
    """Treebanks write a number with a decimal point and no other separator; which is which depends on the language."""
    if _SEPARATED.fullmatch(word):
        lemmas = (word, word.replace(",", ""), word.replace(".", "").replace(",", "."))
        return {(feats, lemma): [0, 0, 0] for lemma in lemmas}
    return {(feats, word): [0, 0, 0]}


def _change(word: str, lemma: str) -> str:
    """The kind of change that makes the word its lemma."""
    if lemma == word:
        return ""
    if word[0].isdigit():
        return f"{lemma.count('.')}.{lemma.count(',')},"
    if len(lemma) == len(word) and fold(lemma) == fold(word):
        return "accent dropped" if lemma.isascii() else "accent added"
    return f"{lemma[-1:]}{len(lemma) - len(word)}"


def _add_listed(options: Options, readings: list[Reading], upos: str) -> bool:
    """Adds the lexicon's readings with this part of speech, or else with a kindred one. Says if they are no guess."""
    fitting, borrowed = [reading for reading in readings if reading.upos == upos], 0
    if not fitting and not options:
        fitting, borrowed = [reading for reading in readings if reading.upos == _STAND_INS.get(upos)], _BORROWED
    total = sum([reading.probability for reading in fitting]) or 1
    seen = list(options)
    for lemma, _, feats, share, guessed in fitting:
        code = 1 + bisect(_SHARES, share / total) + _SURE * (not guessed) + borrowed
        # A treebank's reading that says the same, or more, takes the lexicon's support.
        for key in [key for key in seen if key[1] == lemma and key[0] & feats == feats] or [(feats, lemma)]:
            codes = options.setdefault(key, [0, 0, 0])
            codes[1] = codes[1] or code
    return bool(fitting) and not fitting[0].guessed


def as_common_words(batch: Batch, upos: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """The tags to find lemmas by. Where capitals prove nothing, a name made of an everyday word counts as that word."""
    names = np.flatnonzero(upos == _PROPN)
    case, types = batch.case[names], batch.types[batch.rows[names]]
    kind, long = case & casing.KIND, types[:, COLUMN["size"]] > 4
    unproven = (kind == casing.UNCASED) | (case & casing.HEADLINE > 0) | ((kind == casing.UPPER) & long)
    everyday = (types[:, COLUMN["capitals"]] < MOSTLY_CAPITALISED) & (types[:, COLUMN["listed"]] & 1 == 0)
    names = names[unproven & everyday]
    shares = batch.priors[batch.rows[names]].sum(axis=1)[:, _NOMINAL]
    common = upos.copy()
    common[names] = np.where(shares.any(axis=1), _NOMINAL[shares.argmax(axis=1)], _PROPN)
    return common


def choose(
    batch: Batch, upos: NDArray[np.uint8], candidates: Candidates, templates: NDArray[Any], weights: NDArray[Any]
) -> Column:
    """Each word's place among the candidates."""
    ranges = candidates.ranges(batch.rows, upos)
    return context(batch, new_state(batch, upos), templates).choose(weights, candidates.table.array, ranges)


def train_choices(material: "Material", advance: Callable[[int], None]) -> dict[str, NDArray[Any]]:
    batch, table, ranges, gold = material.batch, material.candidates, material.ranges, material.choices
    templates, random = compile_templates(_TEMPLATES), np.random.RandomState(0)
    learner = Learner(min(10 * len(gold), _LARGEST_TABLE), _MARGIN, _DROPOUT)
    sweep = context(batch, new_state(batch, material.upos), templates)
    for _ in range(EPOCHS):
        sweep.learn_choices(learner, random.permutation(len(batch.sentences) - 1).astype(np.int64), table, ranges, gold)
        advance(1)
    return {"readings.templates": templates, "readings.weights": quantised(learner, _UNIT)}
