"""What the resolver knows of each word type: its cues from `anaphora.txt`, and its numbers in the model."""

import zlib
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from ..analysis import Analysis
from ..errors import PesquisaError
from ..language import Language
from ..lexicon import Lexicon
from ..names._crf import spell
from ..names.gazetteer import BIT, Gazetteer, keys_of, plain
from ..tags import ENTITY_NUMBER, UPOS_NUMBER
from ..vocabulary import TypeMap, Vocabulary, fold, lower, ragged
from ._resolver import SIZES, Batch

FILE = "anaphora.txt"
CUES = (
    "personal", "clitic", "dative", "possessive", "demonstrative", "reflexive", "weak", "oblique", "masculine",
    "feminine", "neuter", "singular", "plural", "person", "group", "place", "time", "impersonal", "inward", "speech",
    "copula", "relative", "definite", "pointing", "genitive", "comma", "quote", "opening", "closing", "stop",
    "marker",
)  # fmt: skip
_BIT = {cue: 1 << number for number, cue in enumerate(CUES)}
_FUNCTIONAL = np.array([tag in ("ADV", "ADP", "SCONJ", "CCONJ") for tag in UPOS_NUMBER])
_LONGEST_ACRONYM = 12
# The gazetteer's kinds of noun, for those that the cues leave out.
_SORTS = {"title": "person", "demonym": "person", "person-noun": "person", "group-noun": "group", "place-noun": "place"}


def read_cues(language: Language) -> tuple[dict[str, int], set[str]]:
    """Each listed word's cues as a bit set, and the traits on the `grammar:` line."""
    cues: dict[str, int] = {}
    grammar: set[str] = set()
    for where, line in language.lines(FILE):
        head, colon, rest = line.partition(":")
        labels, words = set(head.split()), lower(rest).split()
        if labels == {"grammar"}:
            grammar.update(words)
            continue
        if not (colon and labels and labels <= _BIT.keys()):
            remedy = f"Write it like `person feminine: queen`, with any of {', '.join(CUES)}"
            raise PesquisaError("bad-resources", "the line does not start with cues and a colon", remedy, where)
        bits = sum(_BIT[label] for label in labels)
        for word in words:
            cues[word] = cues.get(word, 0) | bits
    return cues, grammar


def _acronym(form: str) -> int:
    """The hash that the kernel gives to a name with these initials; 0 unless the word is in capitals."""
    key = 0
    if form.isupper() and 1 < len(form) <= _LONGEST_ACRONYM:
        for letter in fold(form).replace(".", ""):
            key = (key * 31 + ord(letter)) & 0xFFFFFF
    return key


def _tags(analysis: Analysis) -> NDArray[np.uint8]:
    """The parts of speech, except that `sin embargo` has no noun and `es decir` no verb."""
    tags, fixed = analysis.upos.copy(), analysis.fixed
    kept = _FUNCTIONAL[fixed.label]
    lengths = (fixed.end - fixed.start)[kept]
    tags[ragged(fixed.start[kept], lengths)] = UPOS_NUMBER["ADV"]
    tags[fixed.end[kept] - 1] = fixed.label[kept]
    return tags


class Words:
    """`frequent` holds the `words` and `lemmas` that have weights of their own."""

    def __init__(self, language: Language, vocabulary: Vocabulary, frequent: Mapping[str, Sequence[str]]) -> None:
        self._cues, self._grammar = read_cues(language)
        self._lexicon = Lexicon(language)
        self._gazetteer = Gazetteer(language)
        self._vocabulary = vocabulary
        self._labels = vocabulary.numbers(["subject", "passive_subject", "object"])
        self._words = {word: number for number, word in enumerate(frequent["words"], SIZES["tags"])}
        self._lemmas = {lemma: number for number, lemma in enumerate(frequent["lemmas"], 1)}
        self._form_rows = TypeMap(vocabulary, self._describe_forms, np.int32, 6)
        self._lemma_rows = TypeMap(vocabulary, self._describe_lemmas, np.int32, 4)

    def batch(self, analysis: Analysis) -> Batch:
        forms, lemmas = self._form_rows.table(analysis.words.form), self._lemma_rows.table(analysis.lemma)
        traits = "head-first" in self._grammar, "drops-subjects" in self._grammar
        return Batch(analysis, _tags(analysis), self._marks(analysis), forms, lemmas, *traits)

    def _marks(self, analysis: Analysis) -> NDArray[np.uint8]:
        """What the syntax, the dates and the spacing say of each word, as the kernel's `Mark` bits."""
        marks = np.zeros(len(analysis.words), np.uint8)
        links, amounts = analysis.relations, analysis.amounts
        subject, passive, object_ = self._labels
        is_subject, is_object = (links.label == subject) | (links.label == passive), links.label == object_
        is_date = amounts.label == ENTITY_NUMBER["DATE"]
        words = analysis.words
        found = (
            links.dependent[is_subject],
            links.dependent[is_object],
            links.head[is_subject & (links.dependent < links.head)],
            links.head[is_subject & (links.dependent > links.head)],
            links.head[is_object],
            ragged(amounts.start[is_date], (amounts.end - amounts.start)[is_date]),
            np.flatnonzero(words.end[:-1] == words.start[1:]),
        )
        for bit, marked in enumerate(found):
            marks[marked] |= 1 << bit
        return marks

    def _describe_forms(self, forms: list[str]) -> list[tuple[int, ...]]:
        rows, cues, words = [], self._cues.get, self._words.get
        for form in forms:
            word = lower(form)
            if word == form:
                rows.append((cues(word, 0), words(word, 0), self._vocabulary.number(word), 0, 0, 0))
                continue
            ending = 1 + zlib.crc32(word[-2:].encode(errors="replace")) % (SIZES["endings"] - 1)
            initial = ord(fold(form[0])[:1] or " ") if form[0].isupper() else 0
            rows.append((cues(word, 0), words(word, 0), self._vocabulary.number(word), initial, _acronym(form), ending))
        return rows

    def _describe_lemmas(self, lemmas: list[str]) -> np.ndarray:
        words = [lower(lemma) for lemma in lemmas]
        cues = np.array([self._cues.get(word, 0) for word in words])
        _, kinds = self._gazetteer.find(keys_of(spell(words, [plain(word) for word in words])))
        for kind, cue in _SORTS.items():
            cues[(cues == 0) & (kinds & BIT[kind] != 0)] = _BIT[cue]
        return np.column_stack(
            [
                cues,
                [self._lemmas.get(word, 0) for word in words],
                self._vocabulary.numbers(words),
                self._lexicon.profiles(words)[:, 1],
            ]
        )
