"""Reads the user's wordnets: WN-LMF, the Open Multilingual Wordnet's tab files, and plain synonym lists."""

import csv
import re
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path

from ...errors import PesquisaError, place
from ...textfiles import open_text, read_text
from ..markup import read_xml
from .synsets import POS, RELATIONS

_LANGUAGE_CODES = {"spa": "es", "eng": "en"}
_OFFSET = re.compile(r"(?:^|\D)(\d{8})-([nvars])$")
# Later English wordnets write their ids in the same way, but their offsets are not 3.0's.
_OTHER_OFFSETS = re.compile(r"(o?ewn|omw-en31|pwn31|wn31)-")


@dataclass
class Additions:
    """Synsets go by name: WordNet 3.0's, or any other for one that is the user's own."""

    senses: list[tuple[str, str, int]] = field(default_factory=list)  # word, synset, part of speech
    glosses: dict[str, str] = field(default_factory=dict)
    links: list[tuple[str, str, str]] = field(default_factory=list)  # source, relation, target


def _bad(problem: str, remedy: str, where: str) -> PesquisaError:
    return PesquisaError("bad-wordnet", problem, remedy, where)


def _clean(word: str) -> str:
    return " ".join(unicodedata.normalize("NFC", word).replace("_", " ").split())


def _name(identifier: str) -> str:
    found = None if _OTHER_OFFSETS.match(identifier) else _OFFSET.search(identifier)
    return f"{found[1]}-{found[2].replace('s', 'a')}" if found else identifier


def _is_in(code: str, language: str) -> bool:
    code = code.lower().partition("-")[0]
    return _LANGUAGE_CODES.get(code, code) in ("", language)


def read_wordnet(path: Path, language: str, into: Additions) -> None:
    with open_text(path) as file:
        is_xml = file.read(4096).lstrip().startswith("<")
    before = len(into.senses) + len(into.glosses) + len(into.links)
    (_read_lmf if is_xml else _read_tab)(path, language, into)
    if len(into.senses) + len(into.glosses) + len(into.links) == before:
        remedy = "Move it to the folder of its language, or take it out"
        raise _bad(f"it has no entries in the language '{language}'", remedy, str(path))


def _read_tab(path: Path, language: str, into: Additions) -> None:
    for number, line in enumerate(read_text(path).split("\n"), 1):
        fields = [part.strip() for part in line.strip().split("\t")]
        if not fields[0] or fields[0].startswith("#"):
            continue
        if len(fields) < 3 or not re.fullmatch(r"\S+-[nvars]", fields[0]):
            remedy = "Write a synset such as 02958343-n, `lemma` and a word, with tabs between them"
            raise _bad("this is neither WN-LMF nor a line of a tab file", remedy, place(path, number))
        name, (code, _, kind) = _name(fields[0]), fields[1].lower().rpartition(":")
        if not _is_in(code, language):
            continue
        if kind == "lemma":
            into.senses.append((_clean(fields[2]), name, POS.index(name[-1].replace("s", "a"))))
        elif kind == "def":
            into.glosses.setdefault(name, fields[-1])


def _read_lmf(path: Path, language: str, into: Additions) -> None:
    synset_of: dict[str, str] = {}
    sense_links = []
    wanted, word, pos, sense, synset = True, "", 0, "", ""
    for element in read_xml(path, "bad-wordnet"):
        if element.tag in ("Lexicon", "LexiconExtension"):
            wanted = _is_in(element.attributes.get("language", ""), language)
        elif not wanted:
            continue
        elif element.tag in ("LexicalEntry", "ExternalLexicalEntry"):
            word = ""
        elif element.tag == "Lemma":
            word = _clean(element.need("writtenForm"))
            pos = POS.find(element.attributes.get("partOfSpeech", "n").replace("s", "a"))
        elif element.tag == "Sense":
            sense = element.attributes.get("id", "")
            synset_of[sense] = _name(element.need("synset"))
            if word and pos >= 0:
                into.senses.append((word, synset_of[sense], pos))
        elif element.tag in ("Synset", "ExternalSynset"):
            synset = _name(element.need("id"))
        elif element.tag == "Definition":
            into.glosses.setdefault(synset, " ".join(element.text.split()))
        elif element.tag == "SynsetRelation" and element.need("relType") in RELATIONS:
            into.links.append((synset, element.need("relType"), _name(element.need("target"))))
        elif element.tag == "SenseRelation" and element.need("relType") in RELATIONS:
            sense_links.append((sense, element.need("relType"), element.need("target")))
    into.links += [
        (synset_of[a], kind, synset_of[b]) for a, kind, b in sense_links if a in synset_of and b in synset_of
    ]


def read_synonyms(path: Path) -> list[list[str]]:
    """A set a line, parted by commas, semicolons, tabs or bars. Solr's `a => b` is read as `a, b`."""
    sets = []
    for number, line in enumerate(read_text(path).split("\n"), 1):
        line = re.sub(r"=>|[;\t|]", ",", line).strip()
        if line.strip(", ") and not line.lstrip('"').startswith("#"):
            try:
                cells = next(csv.reader([line], skipinitialspace=True))
            except csv.Error:
                cells = []
            words = list(dict.fromkeys(word for cell in cells if (word := _clean(cell))))
            if len(words) < 2:
                remedy = "Write two or more synonyms on the line, with commas between them"
                raise _bad(f"'{line[:60]}' has no synonym", remedy, place(path, number))
            sets.append(words)
    return sets
