"""Reads treebanks as training examples."""

from collections.abc import Sequence
from os import PathLike

from ..language import Language
from ..tags import UPOS_NUMBER, feature_bits
from ..treebank import Word, read_conllu
from ..vocabulary import lower
from .variation import Example, Line


def read_examples(paths: Sequence[str | PathLike[str]], language: Language) -> list[Line]:
    return [[_example(word) for word in sentence.words] for path in paths for sentence in read_conllu(path)]


def _example(word: Word) -> Example:
    lemma = lower(word.form if word.lemma == "_" else word.lemma)
    return Example(word.form, UPOS_NUMBER.get(word.upos, 0), feature_bits(word.feats), lemma, word.upos != "_")
