"""Reads texts whose names are marked: CoNLL-U with `NER=` or GUM's `Entity=`, IOB columns and SemCor."""

import re
import unicodedata
from collections.abc import Iterator
from os import PathLike
from typing import NamedTuple
from xml.etree import ElementTree

from ..errors import PesquisaError, place
from ..textfiles import open_text
from ..treebank import Sentence, read_conllu

UNKNOWN = "?"  # words that may or may not be in a name
MAYBE_MISC = "MISC?"  # words that are in no name of a person, organisation or place
_TAG = re.compile(r"O|([BIELSU])[-_]([A-Z_]+)")
_LABELS = {
    "PER": "PER", "PERS": "PER", "PERSON": "PER", "ORG": "ORG", "ORGANIZATION": "ORG", "ORGANISATION": "ORG",
    "LOC": "LOC", "LOCATION": "LOC", "GPE": "LOC", "FAC": "LOC", "PLACE": "LOC", "MISC": "MISC", "EVENT": "MISC",
    "PRODUCT": "MISC", "WORK_OF_ART": "MISC", "LAW": "MISC",
}  # fmt: skip
_SEMCOR = {"person": "PER", "group": "ORG", "location": "LOC"}
_MENTION = re.compile(r"(\(?)([^()]+)(\)?)")
_SENTENCES_IN_A_TEXT = 20  # of a file that does not mark its documents


class Name(NamedTuple):
    start: int
    end: int
    label: str


class Example(NamedTuple):
    """A sentence. `fused` holds the token written for each run of words that stands for one, such as `del`."""

    words: list[str]
    names: list[Name]
    fused: tuple[tuple[int, int, str], ...] = ()


def read_texts(path: str | PathLike[str]) -> list[list[Example]]:
    """The file's documents, each a list of sentences."""
    with open_text(path) as file:
        first = next((line for line in file if line.strip() and not line.lstrip().startswith("#")), "")
    texts: list[list[Example]] = []
    reader = _semcor if first.startswith("<corpus") else _treebank if first.count("\t") >= 8 else _columns
    for opens, example in reader(path):
        if opens or not texts:
            texts.append([])
        texts[-1].append(example)
    labels = {name.label for text in texts for example in text for name in example.names} - {UNKNOWN, MAYBE_MISC}
    if not labels:
        remedy = "Mark them with NER=B-PER, NER=I-PER and so on in the last column of CoNLL-U, or give an IOB file"
        raise PesquisaError("bad-treebank", "it marks no people, organisations or places", remedy, str(path))
    if "MISC" not in labels:  # then the file does not say that the other capitalised words are not names
        for words, names, _ in (example for text in texts for example in text):
            named = {at for name in names for at in range(name.start, name.end)}
            capitals = (at for at in range(1, len(words)) if words[at][0].isupper() and at not in named)
            names += [Name(at, at + 1, MAYBE_MISC) for at in capitals if words[at][1:]]
    size = _SENTENCES_IN_A_TEXT
    return texts if texts[1:] else [texts[0][at : at + size] for at in range(0, len(texts[0]), size)]


def spans(tags: list[str]) -> list[Name]:
    """From tags in IOB1, IOB2 or BILOU. Labels that are not those of names, such as DATE, are passed over."""
    names: list[Name] = []
    previous = "O"
    for at, tag in enumerate(tags):
        if label := _LABELS.get(tag[2:]):
            goes_on = tag[0] in "IEL" and previous[0] in "BI" and previous[2:] == tag[2:]
            names.append(Name(names.pop().start if goes_on else at, at + 1, label))
        previous = tag
    return names


def _columns(path: str | PathLike[str]) -> Iterator[tuple[bool, Example]]:
    words, tags, opens = [], [], False
    with open_text(path) as file:
        lines = [*file, ""]
    for number, line in enumerate(lines, 1):
        cells = [cell.strip() for cell in line.strip().split("\t" if "\t" in line.strip() else None) if cell.strip()]
        if not cells and words:
            yield opens, Example(words, spans(tags))
            words, tags, opens = [], [], False
        elif cells:
            numbered = cells[0] == str(len(words) + 1) and len(cells) > 2 and "\t" in line
            tag = cells[2] if numbered and _TAG.fullmatch(cells[2]) else cells[-1]
            if cells[0] == "-DOCSTART-" or line.startswith("# newdoc"):
                opens = True
            elif len(cells) > 1 and _TAG.fullmatch(tag) and not (line[0] == "#" and line[1] == " " and cells[3:]):
                words.append(unicodedata.normalize("NFC", cells[numbered and len(cells[1]) > 0]))
                tags.append(tag)
            elif not line.startswith("#"):
                remedy = "Give a word a line, with a tag such as B-PER, I-PER or O in its last column"
                raise PesquisaError("bad-treebank", f"'{tag[:40]}' is not an IOB tag", remedy, place(path, number))


def _semcor(path: str | PathLike[str]) -> Iterator[tuple[bool, Example]]:
    """SemCor gives a name that WordNet lacks the lemma of its class. Only the sentences that have one are taken."""
    with open_text(path) as file:
        try:
            corpus = ElementTree.parse(file)
        except ElementTree.ParseError as error:
            raise PesquisaError("bad-treebank", f"it is not XML ({error})", "Fetch it again", str(path)) from None
    for text in corpus.iter("text"):
        opens = True
        for sentence in text:
            words, names = [], []
            for unit in sentence:
                written = (unit.text or "").replace("``", '"').replace("''", '"').replace("-", " - ")
                start = len(words)
                words += written.replace("_", " ").split()
                if written[:1].isupper() and unit.get("lemma") in _SEMCOR and written.lower() != unit.get("lemma"):
                    names.append(Name(start, len(words), _SEMCOR[unit.get("lemma", "")]))
                elif written[:1].isupper() and unit.get("pos") == "NOUN":
                    names += [Name(at, at + 1, UNKNOWN) for at in range(start, len(words))]
            if any(name.label != UNKNOWN for name in names):
                yield opens, Example(words, names)
                opens = False


def _treebank(path: str | PathLike[str]) -> Iterator[tuple[bool, Example]]:
    sentences = list(read_conllu(path))
    key = next((key for key in ("NER", "NE") for s in sentences for word in s.words if key in word.misc), None)
    document = None
    for sentence in sentences:
        words = sentence.words
        names = spans([word.misc.get(key, "O") for word in words]) if key else _named_mentions(sentence)
        fused = tuple((token.start, token.end, token.form) for token in sentence.multiwords)
        yield sentence.document != document, Example([word.form for word in words], names, fused)
        document = sentence.document


def _named_mentions(sentence: Sentence) -> list[Name]:
    """A mention is a whole noun phrase. Its name is the proper nouns around its head, when those end it."""
    words, opened, mentions = sentence.words, [], []
    for at, word in enumerate(words):
        for opens, body, closes in _MENTION.findall(word.misc.get("Entity", "")):
            fields = [*body.split("-"), ""]
            if opens:
                opened.append((fields[0], at, _LABELS.get(fields[1].upper(), "MISC" * (fields[1] != "time"))))
            if closes and (found := [mention for mention in opened if mention[0] == fields[0]]):
                opened.remove(found[-1])
                mentions.append((found[-1][1], at + 1, found[-1][2]))
    names, taken = [], set()
    for start, end, label in sorted(mentions, key=lambda mention: mention[0] - mention[1]):
        head = next((at for at in range(start, end) if not start < words[at].head <= end), start)
        if words[head].upos != "PROPN" or head in taken or not label:
            continue
        while start < head and not (words[start].form[0].isupper() and words[start].upos != "DET"):
            start += 1
        end -= words[end - 1].xpos == "POS"
        inside = words[start:end]
        if label == "PER":  # the title is not part of the name, but it is tagged as if it were
            start += sum(word.deprel == "nmod:desc" for word in words[start:head])
        plain = all(w.form[0].isupper() or w.form in ("of", "the", "for", "&", "-", "de") for w in inside)
        if label == "PER" and any(w.xpos == "NNPS" or w.upos not in ("PROPN", "PUNCT") for w in inside):
            continue  # a people, or an office
        if inside and plain and taken.isdisjoint(range(start, end)):
            names.append(Name(start, end, label))
            taken.update(range(start, end))
    loose = (at for at, w in enumerate(words) if at not in taken and (w.upos == "PROPN" or w.xpos.startswith("NNP")))
    return names + [Name(at, at + 1, UNKNOWN) for at in loose]
