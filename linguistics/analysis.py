"""The analysis of a batch of texts: parallel columns of integers, which each stage adds to.

A batch rather than a text is the unit, so that the cost of a call is shared by many short documents. Words are
numbered through the whole batch. Strings are numbers in `vocabulary`; tags and features are those of `tags`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .vocabulary import Vocabulary

if TYPE_CHECKING:
    from .views import Word

Column = NDArray[np.int32]


def _empty() -> Column:
    return np.zeros(0, np.int32)


@dataclass
class Tokens:
    """Stretches of the texts, in order. Those of text `d` are `documents[d]:documents[d + 1]`."""

    documents: Column
    start: Column  # Python string offsets into the token's own text
    end: Column
    form: Column  # as written, in NFC

    def __len__(self) -> int:
        return len(self.form)

    def owners(self) -> Column:
        """The text that each token belongs to."""
        return np.repeat(np.arange(len(self.documents) - 1, dtype=np.int32), np.diff(self.documents))


@dataclass
class Spans:
    """Runs of words `start:end`, in order, inside one sentence each, and not overlapping."""

    start: Column = field(default_factory=_empty)
    end: Column = field(default_factory=_empty)
    label: Column = field(default_factory=_empty)
    value: Column = field(default_factory=_empty)  # the normalised value, a string

    def around(self, words: NDArray[Any], column: Column) -> Column:
        """The entry in `label` or `value` of the span that each word is in, or 0."""
        at = self.start.searchsorted(words, "right") - 1
        return np.where(words < np.append(self.end, 0)[at], np.append(column, 0)[at], 0).astype(np.int32)


@dataclass
class Relations:
    """Syntactic links between words, ordered by head."""

    head: Column = field(default_factory=_empty)
    dependent: Column = field(default_factory=_empty)
    label: Column = field(default_factory=_empty)  # a string: subject, object, modifier...

    @classmethod
    def ordered(cls, head: NDArray[Any], dependent: NDArray[Any], label: NDArray[Any]) -> "Relations":
        """Of two links between the same words, the earlier stays."""
        keys = head.astype(np.int64) << 32 | dependent
        order = keys.argsort(kind="stable")
        order = order[np.diff(keys[order], prepend=-1) != 0]
        return cls(*(column[order].astype(np.int32, copy=False) for column in (head, dependent, label)))


@dataclass
class Analysis:
    """Programs may rely on `language`, `texts`, `stages` and the methods; the columns may change between releases.

    Columns stay empty until their stage has run; `stages` names those that have.
    """

    language: str
    texts: Sequence[str]
    vocabulary: Vocabulary
    tokens: Tokens  # the tokeniser's, the same under every profile and in every language
    words: Tokens  # the tokens until "segmentation"; then syntactic words: `de` and `el` share the offsets of `del`
    stages: list[str] = field(default_factory=list)

    # "segmentation"
    sentences: Column = field(default_factory=_empty)  # each sentence's first word, and then the number of words

    # "tagging"
    upos: NDArray[np.uint8] = field(default_factory=lambda: np.zeros(0, np.uint8))
    feats: NDArray[np.uint64] = field(default_factory=lambda: np.zeros(0, np.uint64))
    lemma: Column = field(default_factory=_empty)
    guessed: NDArray[np.bool_] = field(default_factory=lambda: np.zeros(0, bool))  # the lemma is not the lexicon's

    # "expressions"
    fixed: Spans = field(default_factory=Spans)  # `sin embargo`; the label is the UPOS of the whole
    amounts: Spans = field(default_factory=Spans)  # numbers, dates, times, money; labelled from ENTITIES

    # "names"
    names: Spans = field(default_factory=Spans)  # labelled from ENTITIES

    # "families"
    family: Column = field(default_factory=_empty)  # the string that names the word's derivational family

    # "syntax"
    chunks: Spans = field(default_factory=Spans)  # basic phrases; the label is a string
    relations: Relations = field(default_factory=Relations)
    parsed: NDArray[np.bool_] = field(default_factory=lambda: np.zeros(0, bool))  # by the user's grammar, if any

    # "senses"
    sense: Column = field(default_factory=_empty)  # the string that names the word's synset; empty if it has none
    confidence: NDArray[np.float32] = field(default_factory=lambda: np.zeros(0, np.float32))  # of `sense`, 0 to 1

    # "anaphora"
    antecedent: Column = field(default_factory=_empty)  # the noun that a word, or its dropped subject, stands for; -1
    chain: Column = field(default_factory=_empty)  # the head of the first mention of the same entity; -1

    def sentences_of(self, text: int = 0) -> "list[list[Word]]":
        """The words of each sentence of the batch's text of that number."""
        from .views import sentences

        return list(sentences(self, text))

    def conllu(self, text: int = 0, name: str = "1") -> str:
        """That text in CoNLL-U, as a document of that name."""
        from .conllu import to_conllu

        return to_conllu(self, text, name)
