"""What the model knows of each word: facts about its type, and the gazetteer's entries that it is part of."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..analysis import Analysis
from ..language import Language
from ..lexicon import Lexicon
from ..tags import UPOS_NUMBER
from ..vocabulary import TypeMap, Vocabulary, ragged
from ._crf import Batch, spell
from .gazetteer import BIT, KIND_BITS, Gazetteer, keys_of, plain

# In the kernel's order. Those from `case` on depend on the context, and the kernel works them out.
ATTRIBUTES = (
    "word", "check", "shape", "pattern", "prefix", "suffix2", "suffix3", "suffix4", "cluster", "tags", "capitals",
    "frequency", "cues", "kind", "role", "case", "mode", "caseless", "listed", "elsewhere", "memory", "run", "before",
    "after", "head", "tail",
)  # fmt: skip
_WORD, _CHECK, _SHAPE, _CAPITALS, _ROLE = map(ATTRIBUTES.index, ("word", "check", "shape", "capitals", "role"))
_SIGN, _NUMBER, _LOWER = range(3)
_NAMELIKE, _LINK, _COMPANY, _NAME = 1, 2, 4, 8
FIRST, INNER, LAST, ONLY = range(4)
ANY_LABEL = (1 << 17) - 1
_STARTS = sum(1 << 1 + 4 * kind + part for kind in range(4) for part in (FIRST, ONLY))
_CLOSED = [UPOS_NUMBER[tag] for tag in ("AUX", "PRON", "DET", "ADP", "CCONJ", "SCONJ", "PART")]
_CAPITAL_STEPS = (3, 8, 16, 30, 50, 70, 85, 95)
_CUES = (1 << 13) - 1  # the kinds that the lists give, as against WordNet


def parts(first: NDArray[Any], end: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """The words of the spans, one span after another, and whether each is a first, inner, last or only word."""
    sizes = end - first
    words = ragged(first, sizes)
    opens, closes = words == np.repeat(first, sizes), words == np.repeat(end - 1, sizes)
    return words, np.where(closes, np.where(opens, ONLY, LAST), np.where(opens, FIRST, INNER))


class Describer:
    def __init__(self, language: Language, vocabulary: Vocabulary) -> None:
        self.gazetteer = Gazetteer(language)
        self._lexicon = Lexicon(language)
        self._tags = {0: 0}
        # A last column keeps the gazetteer's bits whole.
        self._types = TypeMap(vocabulary, self._describe, np.uint32, _ROLE + 2)

    def _describe(self, words: list[str]) -> NDArray[Any]:
        spelling = spell(words, [plain(word) for word in words])
        lists, cluster, count, capitals = self._lexicon.profiles(words).T
        for word, number in zip(words, lists.tolist(), strict=True):
            if number not in self._tags:
                likely = [UPOS_NUMBER[r.upos] for r in self._lexicon.readings(word) if r.probability > 0.1]
                self._tags[number] = sum({32 << tag for tag in likely}) + sum(likely[:1])
        tags = np.array([self._tags[number] for number in lists.tolist()])
        bits = self.gazetteer.find(keys_of(spelling))[1]
        shape, unseen = spelling[:, _SHAPE], count == 0
        closed = (np.isin(tags % 32, _CLOSED) & (count > 110)) | (shape == _SIGN)
        namelike = ((capitals >= 60) | (unseen & (lists == 0))) & (shape > _NUMBER) & ~closed
        step = np.where(unseen, 9 + (lists > 0), np.searchsorted(_CAPITAL_STEPS, capitals))
        kind = np.where(shape == _NUMBER, 1, 2 + namelike + 2 * unseen + 8 * (tags % 32) + 256 * (bits & _CUES))
        kind = np.where(closed, spelling[:, _WORD], kind)
        role = _NAMELIKE * namelike + _LINK * (bits & BIT["link"] != 0) + _COMPANY * (bits & BIT["company"] != 0)
        listed = (bits & (BIT["ORG"] | BIT["LOC"] | BIT["given"]) != 0) & (capitals >= 30) & ~closed
        role += _NAME * ((namelike & (capitals >= 70) | listed) & (bits & (BIT["calendar"] | BIT["demonym"]) == 0))
        return np.column_stack([spelling, cluster, tags, step, count // 15, bits & KIND_BITS, kind, role, bits])

    def batch(self, analysis: Analysis, allowed: NDArray[np.uint32] | None = None) -> Batch:
        """Without `allowed`, any labels are, except that the user's names stand."""
        words, tokens = analysis.words, analysis.tokens
        self._types.table(tokens.form)
        types = self._types.table(words.form)
        # Over the batch's own types only: the table may hold far more.
        present = np.zeros(len(types), bool)
        present[tokens.form] = True
        rows = types[present]
        local = (np.cumsum(present, dtype=np.int32) - 1)[tokens.form]
        found = self.gazetteer.match(keys_of(rows), rows[:, -1], local, tokens.documents)
        starts = np.repeat(np.arange(len(analysis.texts), dtype=np.int64) << 32, np.diff(words.documents)) + words.start
        base = np.searchsorted(tokens.documents, found.first, "right").astype(np.int64) - 1 << 32
        first = np.searchsorted(starts, base + tokens.start[found.first], "right") - 1
        end = np.searchsorted(starts, base + tokens.end[found.last])
        bits = self.gazetteer.bits[found.row]
        covered, part = parts(first, end)
        listed = np.zeros(len(words), np.uint32)
        listed[covered] = 4 * np.repeat(bits & KIND_BITS, end - first) + part
        if allowed is None:
            allowed = np.full(len(words), ANY_LABEL, np.uint32)
            allowed[1:][starts[1:] == starts[:-1]] = ANY_LABEL ^ _STARTS  # as at the `el` of `del`
            if self.gazetteer.has_own:
                row = types[words.form[first]]
                ordinary = (end - first == 1) & (row[:, _SHAPE] == _LOWER) & (row[:, _ROLE] & _NAMELIKE == 0)
                sentence = np.searchsorted(analysis.sentences, [first, end - 1], "right")
                labels = self.gazetteer.users_labels(bits) * ~ordinary * (sentence[0] == sentence[1])
                _impose(allowed, first[labels > 0], end[labels > 0], labels[labels > 0])
        return Batch(types, words.form, analysis.sentences, words.documents, listed, allowed)


def _impose(allowed: NDArray[np.uint32], first: NDArray[Any], end: NDArray[Any], labels: NDArray[Any]) -> None:
    """Of overlapping entries, the leftmost and then the longest. The model chooses among an entry's labels."""
    chosen, reached = [], 0
    order = np.lexsort((-end, first))
    for number, start, stop in zip(order.tolist(), first[order].tolist(), end[order].tolist(), strict=True):
        if start >= reached:
            chosen.append(number)
            reached = stop
    covered, part = parts(first[chosen], end[chosen])
    firsts = sum((labels[chosen].astype(np.int64) >> kind & 1) << 1 + 4 * kind for kind in range(4))
    allowed[covered] = np.repeat(firsts, (end - first)[chosen]) << part
