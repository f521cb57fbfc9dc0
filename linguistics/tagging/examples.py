"""Reads treebanks as training examples, mending the faults that `corrections.txt` lists for the language."""

from collections import Counter
from collections.abc import Sequence
from os import PathLike

from ..errors import PesquisaError
from ..language import Language
from ..tags import UPOS_NUMBER, feature_bits
from ..treebank import Word, read_conllu
from ..vocabulary import lower
from .variation import Example, Line

_FILE = "corrections.txt"
_FORMAT = "Write `UPOS lemma > lemma`, or a phrase in which one word is followed by its tag: `en cuenta/NOUN`"


class Corrections:
    def __init__(self, language: Language) -> None:
        self._lemmas: dict[str, list[tuple[str, str]]] = {}  # by part of speech
        self._tags: dict[str, list[tuple[list[str], int, str]]] = {}  # by word: a phrase, its place in it, its tag
        for where, line in language.lines(_FILE):
            items = line.split()
            marked = [(at, item.rpartition("/")) for at, item in enumerate(items) if "/" in item]
            if len(items) == 4 and items[0] in UPOS_NUMBER and items[2] == ">":
                self._lemmas.setdefault(items[0], []).append((lower(items[1]), lower(items[3])))
            elif len(marked) == 1 and marked[0][1][2] in UPOS_NUMBER:
                at, (form, _, upos) = marked[0]
                phrase = [lower(item) for item in (*items[:at], form, *items[at + 1 :])]
                self._tags.setdefault(lower(form), []).append((phrase, at, upos))
            else:
                raise PesquisaError("bad-rule", f"'{line}' is not a correction", _FORMAT, where)

    def lemma(self, word: Word) -> str:
        lemma = lower(word.lemma)
        # A lemma with figures that its word lacks is a value (`cinco` as 5, `5%` as 5/100), which is not our job.
        if lemma == "_" or _figures(lemma) > _figures(word.form):
            return lower(word.form)
        for old, new in self._lemmas.get(word.upos, ()):
            if lemma == old or (old[0] == "-" and lemma.endswith(old[1:])):
                return lemma.removesuffix(old.lstrip("-")) + new.lstrip("-")
        return lemma

    def tag(self, words: list[Word], at: int) -> str:
        """Only a tag that the treebank marks as a guess is changed."""
        if words[at].misc.get("Guess") == "Yes" and words[at].upos != "PROPN":
            for phrase, place, upos in self._tags.get(lower(words[at].form), ()):
                if at >= place and [lower(w.form) for w in words[at - place : at - place + len(phrase)]] == phrase:
                    return upos
        return words[at].upos


def _figures(text: str) -> int:
    return 0 if text.isalpha() else sum(map(str.isdigit, text))


def read_examples(paths: Sequence[str | PathLike[str]], language: Language) -> list[Line]:
    corrections, lines, changed = Corrections(language), [], []
    for path in paths:
        for sentence in read_conllu(path):
            line = []
            for at, word in enumerate(sentence.words):
                upos = corrections.tag(sentence.words, at)
                if upos != word.upos:
                    changed.append((line, at))
                feats, lemma = feature_bits(word.feats), corrections.lemma(word)
                line.append(Example(word.form, UPOS_NUMBER.get(upos, 0), feats, lemma, upos != "_"))
            lines.append(line)
    _reread(lines, changed)
    return lines


def _reread(lines: list[list[Example]], changed: list[tuple[list[Example], int]]) -> None:
    """A word whose tag was changed takes the features and lemma that it has most often elsewhere with that tag."""
    wanted = {(lower(line[at].form), line[at].upos) for line, at in changed}
    uses = Counter(word for line in lines for word in line if (word.form, word.upos) in wanted)
    uses.subtract(line[at] for line, at in changed)
    usual = {(word.form, word.upos): word for word, count in reversed(uses.most_common()) if count > 0}
    for line, at in changed:
        form, upos, *_ = line[at]
        like = usual.get((lower(form), upos), Example(form, upos, 0, lower(form), True))
        line[at] = like._replace(form=form)
