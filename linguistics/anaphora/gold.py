"""Reads coreference annotation, and lays it over the words that the pipeline finds in the raw text."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path

import numpy as np

from ..analysis import Analysis, Column
from ..errors import PesquisaError, place
from ..textfiles import open_text
from ..treebank import Sentence, Word, gold_analysis, read_conllu

NOTHING, UNKNOWN, SOMETHING = -1, -2, -3  # in place of an anaphor's chain; the kernel has the same numbers
_BRACKET = re.compile(r"(\(?)([^-()]+)([^()]*)(\)?)")
_NOT_IDENTITY = re.compile(r"-(pred|dx)\b")
_NOUNS = ("NOUN", "PROPN")
_GAP_COLUMNS = ("Text", "Pronoun-offset", "A", "A-coref", "B", "B-coref")

Key = tuple[int, int]  # a word's offset, and its place among the words of its token


@dataclass
class Document:
    text: str
    chains: dict[Key, int] = field(default_factory=dict)  # of the words that head a mention
    wanted: dict[Key, int] = field(default_factory=dict)  # the chain that an anaphor should join
    kinds: dict[Key, str] = field(default_factory=dict)  # zero, pronoun, possessive, demonstrative, noun or name
    rest: int = UNKNOWN  # what the other words want
    choices: list[tuple[str, bool]] = field(default_factory=list)  # GAP's two names, and whether each is right


@dataclass
class _Mention:
    chain: int
    identity: bool
    words: list[tuple[Word, Key | None]] = field(default_factory=list)  # a dropped subject has its verb's key

    def heads(self) -> list[tuple[Word, Key | None]]:
        """A lone word, or else the first run of nouns with any name that it starts."""
        if len(self.words) == 1:
            return self.words
        found = []
        for word, key in self.words:
            named = word.misc.get("NER", "O")[0] == "I"
            if word.upos in _NOUNS or (found and (named or word.form == "-")):
                found.append((word, key))
            elif found and word.xpos == "POS":
                found = []
            elif (found and word.upos != "ADJ") or word.upos in ("ADP", "SCONJ"):
                break
        return found or [pair for pair in self.words[:2] if pair[0].upos == "PRON"][:1]


def read_documents(path: Path, lang: str) -> list[Document]:
    """A CoNLL-U file with `Entity` brackets in MISC, or a `.tsv` file in the format of GAP."""
    if ".tsv" in (suffix.lower() for suffix in path.suffixes):
        return list(_gap(path))
    return [_document(list(group), lang) for _, group in groupby(read_conllu(path), lambda s: s.document)]


def _is_sound(row: dict[str, str], column: str) -> bool:
    value = row.get(column, "").strip()
    if column.endswith("-offset"):
        return value.isdecimal() and len(value) < 10 and int(value) < len(row["Text"])
    return value.upper() in ("TRUE", "FALSE") if column.endswith("-coref") else bool(value)


def _gap(path: Path) -> Iterator[Document]:
    with open_text(path) as file:
        header = [column.strip() for column in file.readline().split("\t")]
        for line, cells in enumerate(file, 2):
            if not cells.strip():
                continue
            row = dict(zip(header, cells.rstrip("\r\n").split("\t"), strict=False))
            if column := next((name for name in _GAP_COLUMNS if not _is_sound(row, name)), None):
                remedy = f"Give it GAP's columns, unquoted and separated by tabs: {', '.join(_GAP_COLUMNS)}"
                raise PesquisaError("bad-treebank", f"'{column}' is missing or wrong", remedy, place(path, line))
            choices = [(row[side], row[f"{side}-coref"].strip().upper() == "TRUE") for side in "AB"]
            document, pronoun = Document(row["Text"], choices=choices), (int(row["Pronoun-offset"]), 0)
            right, wrong = ({w for name, true in choices if true == side for w in name.split()} for side in (1, 0))
            for word in re.finditer(r"\w+", document.text):
                if word[0] in (right - wrong or right):
                    document.chains[word.start(), 0] = 0
            document.wanted[pronoun], document.kinds[pronoun] = 0 if right else SOMETHING, "pronoun"
            yield document


def _keys(analysis: Analysis) -> list[Key]:
    keys: list[Key] = []
    firsts = set(analysis.words.documents.tolist())
    for at, start in enumerate(analysis.words.start.tolist()):
        keys.append((start, keys[-1][1] + 1 if at not in firsts and keys[-1][0] == start else 0))
    return keys


def _in_order(sentences: list[Sentence], keys: list[Key]) -> Iterator[tuple[Word, Key | None]]:
    """The words and the dropped subjects."""
    done = 0
    for sentence in sentences:
        words = sentence.words
        for at in range(len(words) + 1):
            for node in (node for before, node in sentence.empty_nodes if before == at and node.upos == "PRON"):
                near = [*range(at, min(at + 6, len(words))), *range(at - 1, max(at - 3, -1), -1)]
                verb = next((n for n in near if "VerbForm=Fin" in words[n].feats), None)
                third = verb is not None and "Person=3" in words[verb].feats
                yield node, keys[done + verb] if verb is not None and third else None
            if at < len(words):
                yield words[at], keys[done + at]
        done += len(words)


def _kind(word: Word) -> str:
    if word.form == "_":
        return "zero"
    if word.upos in _NOUNS:
        return "noun" if word.upos == "NOUN" else "name"
    if "Person=3" in word.feats and "PronType=Prs" in word.feats:
        return "possessive" if "Poss=Yes" in word.feats else "pronoun"
    return "demonstrative" if "PronType=Dem" in word.feats else ""


def _document(sentences: list[Sentence], lang: str) -> Document:
    analysis = gold_analysis(sentences, lang)
    document = Document(analysis.texts[0])
    numbers: dict[str, int] = {}
    mentions: list[_Mention] = []
    unclosed: list[_Mention] = []
    for word, key in _in_order(sentences, _keys(analysis)):
        brackets = _BRACKET.findall(word.misc.get("Entity", ""))
        for opens, name, notes, _ in brackets:
            if opens:
                mentions.append(_Mention(numbers.setdefault(name, len(numbers)), not _NOT_IDENTITY.search(notes)))
                unclosed.append(mentions[-1])
        for mention in unclosed:
            mention.words.append((word, key))
        for _, name, _, closes in brackets:
            if closes and (same := [n for n, m in enumerate(unclosed) if m.chain == numbers.get(name)]):
                del unclosed[same[-1]]
        if key and word.form == "_":
            document.wanted[key] = SOMETHING
        elif key and "VerbForm=Fin" in word.feats:
            document.wanted.setdefault(key, NOTHING)
    if mentions:
        document.rest = NOTHING
        _link(document, mentions)
    return document


def _link(document: Document, mentions: list[_Mention]) -> None:
    """An anaphor wants its chain once a noun has introduced it. A pronoun that comes sooner may be left alone."""
    introduced: set[int] = set()
    for mention in mentions:
        heads = mention.heads()
        for word, key in heads:
            if key and word.upos in _NOUNS:
                document.chains[key] = mention.chain
            if key and mention.identity and mention.chain in introduced and _kind(word):
                document.wanted[key], document.kinds[key] = mention.chain, _kind(word)
            elif key and (word.upos not in _NOUNS or not mention.identity):
                document.wanted.setdefault(key, UNKNOWN)
        if any(word.upos in _NOUNS for word, _ in heads):
            introduced.add(mention.chain)


def overlay(documents: Sequence[Document], analysis: Analysis) -> tuple[Column, Column, list[str]]:
    """For each word of the documents' analysis: its chain or -1, the chain it should join, and its kind of anaphor."""
    owners = [documents[number] for number in analysis.words.owners().tolist()]
    pairs = list(zip(owners, _keys(analysis), strict=True))
    return (
        np.array([document.chains.get(key, -1) for document, key in pairs], np.int32),
        np.array([document.wanted.get(key, document.rest) for document, key in pairs], np.int32),
        [document.kinds.get(key, "") for document, key in pairs],
    )
