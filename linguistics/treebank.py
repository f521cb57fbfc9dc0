"""Reads CoNLL-U treebanks, and lays their gold annotation out as an analysis for the trainers."""

import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .analysis import Analysis, Tokens
from .errors import PesquisaError, place
from .language import Language
from .tags import UPOS_NUMBER, feature_bits
from .textfiles import open_text
from .vocabulary import Vocabulary

_FORMAT = "A CoNLL-U word line has ten columns separated by tabs: see universaldependencies.org/format.html"


class Word(NamedTuple):
    """A word line. A column that the file leaves open holds `_`; `head` counts from 1, is 0 for the root, or -1."""

    form: str
    lemma: str
    upos: str
    xpos: str
    feats: str
    head: int
    deprel: str
    misc: dict[str, str]


class Multiword(NamedTuple):
    """A token, such as `del`, that stands for `words[start:end]`."""

    start: int
    end: int
    form: str
    misc: dict[str, str]


@dataclass
class Sentence:
    text: str = ""
    document: str = ""  # the latest `# newdoc id`; the file's name until there is one
    new_paragraph: bool = False  # also true of a document's first sentence
    words: list[Word] = field(default_factory=list)
    multiwords: list[Multiword] = field(default_factory=list)
    empty_nodes: list[tuple[int, Word]] = field(default_factory=list)  # each after the number of words before it
    line: int = 0  # where it starts in its file

    def tokens(self) -> list[Multiword]:
        """The sentence as written: its multiword tokens, and each other word as a token of one word."""
        multiwords = {token.start: token for token in self.multiwords}
        tokens, at = [], 0
        while at < len(self.words):
            tokens.append(multiwords.get(at) or Multiword(at, at + 1, self.words[at].form, self.words[at].misc))
            at = tokens[-1].end
        return tokens

    def spelled(self) -> str:
        """The text that the tokens spell."""
        return "".join(t.form + ("" if t.misc.get("SpaceAfter") == "No" else " ") for t in self.tokens()).rstrip()


def read_conllu(path: str | PathLike[str]) -> Iterator[Sentence]:
    """The sentences of a CoNLL-U file, which may be gzipped. Its text is put in NFC."""
    path = Path(path)
    sentence = Sentence(document=path.name, new_paragraph=True)
    with open_text(path) as file:
        for number, raw in enumerate(file, 1):
            line = unicodedata.normalize("NFC", raw.strip())
            if sentence.words and (not line or line.startswith("1\t")):  # the blank line between two may be lost
                yield _closed(sentence, path)
                sentence = Sentence(document=sentence.document)
            if not line:
                continue
            sentence.line = sentence.line or number
            if line[0] == "#":
                _add_comment(sentence, line, place(path.name, number))
            elif problem := _add_word(sentence, line.split("\t")):
                raise PesquisaError("bad-treebank", problem, _FORMAT, place(path, number))
    if sentence.words:
        yield _closed(sentence, path)


def _add_comment(sentence: Sentence, line: str, nameless: str) -> None:
    key, _, value = (part.strip() for part in line[1:].partition("="))
    if key == "text":
        sentence.text = value
    elif key in ("newdoc", "newdoc id"):
        sentence.document, sentence.new_paragraph = value or nameless, True
    elif key in ("newpar", "newpar id"):
        sentence.new_paragraph = True


def _add_word(sentence: Sentence, columns: list[str]) -> str | None:
    """Adds a word, multiword or empty-node line, or says what is wrong with it."""
    if len(columns) != 10:
        return f"the line has {len(columns)} column{'s' * (len(columns) > 1)} instead of 10"
    number, form, lemma, upos, xpos, feats, head, deprel, _, notes = (column.strip() or "_" for column in columns)
    if upos not in UPOS_NUMBER and upos != "_":
        return f"'{upos}' is not a universal part of speech"
    if head != "_" and not (head.isdecimal() and len(head) < 10):
        return f"the head '{head}' is not a word's number"
    misc = {} if notes == "_" else {key: value for key, _, value in (note.partition("=") for note in notes.split("|"))}
    word = Word(form, lemma, upos, xpos, feats, -1 if head == "_" else int(head), deprel, misc)
    done = len(sentence.words)
    first, _, last = number.partition("-")
    if number == str(done + 1):
        sentence.words.append(word)
    elif first == str(done + 1) and last.isdecimal() and len(last) < 10 and int(last) > done:
        sentence.multiwords.append(Multiword(done, int(last), form, misc))
    elif number.startswith(f"{done}."):
        sentence.empty_nodes.append((done, word))
    else:
        return f"the line is numbered '{number}' where word {done + 1} was due"
    return None


def _closed(sentence: Sentence, path: Path) -> Sentence:
    if sentence.multiwords and (last := sentence.multiwords[-1]).end > len(sentence.words):
        problem = f"the sentence ends inside the multiword token '{last.form}'"
        raise PesquisaError("bad-treebank", problem, "Add its words, or mend its range", place(path, sentence.line))
    sentence.text = sentence.text or sentence.spelled()
    return sentence


def _located(sentence: Sentence) -> tuple[str, list[tuple[int, int]]]:
    """The sentence's text and each word's offsets in it. A text that lacks some token gives way to the tokens."""
    tokens = sentence.tokens()
    for text in (sentence.text, " ".join(token.form for token in tokens)):
        offsets, at = [], 0
        for token in tokens:
            if (start := text.find(token.form, at)) < 0:
                break
            at = start + len(token.form)
            offsets += [(start, at)] * (token.end - token.start)
        else:
            return text, offsets
    raise AssertionError("the tokens are in the text that they spell")


def gold_analysis(
    sentences: Iterable[Sentence], language: Language | str, vocabulary: Vocabulary | None = None
) -> Analysis:
    """The sentences as segmented and tagged texts, one for each document; its words are theirs, in order."""
    vocabulary = Vocabulary() if vocabulary is None else vocabulary
    texts: list[list[str]] = []
    words: list[Word] = []
    documents, firsts, offsets = [], [], []
    document, length = None, 0
    for sentence in sentences:
        gap = "\n\n" if sentence.new_paragraph else " "
        if sentence.document != document:
            document, length, gap = sentence.document, 0, ""
            texts.append([])
            documents.append(len(words))
        text, located = _located(sentence)
        length += len(gap)
        offsets += [(length + start, length + end) for start, end in located]
        length += len(text)
        texts[-1] += (gap, text)
        firsts.append(len(words))
        words += sentence.words
    joined = ["".join(parts) for parts in texts]
    start, end = np.array(offsets, np.int32).reshape(-1, 2).T.copy()
    return Analysis(
        language if isinstance(language, str) else language.code,
        joined,
        vocabulary,
        Tokens(*vocabulary.tokenize(joined)),
        Tokens(np.array([*documents, len(words)], np.int32), start, end, vocabulary.numbers([w.form for w in words])),
        stages=["segmentation", "tagging"],
        sentences=np.array([*firsts, len(words)], np.int32),
        upos=np.array([UPOS_NUMBER.get(word.upos, 0) for word in words], np.uint8),
        feats=np.array([feature_bits(word.feats) for word in words], np.uint64),
        lemma=vocabulary.numbers([word.form if word.lemma == "_" else word.lemma for word in words]),
        guessed=np.zeros(len(words), bool),
    )
