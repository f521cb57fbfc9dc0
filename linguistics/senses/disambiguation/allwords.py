"""The all-words format of Raganato et al.: XML of `wf` and `instance` words, and key files of their senses."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from os import PathLike
from unicodedata import normalize

import numpy as np

from ...errors import PesquisaError, place
from ...lexicon import Lexicon
from ...textfiles import read_text
from ...vocabulary import Vocabulary, lower
from ..markup import read_xml
from ..wordnet.inventory import Inventory, entry_key
from ..wordnet.synsets import POS, POS_OF_UPOS
from ..wordnet.wordnet import WordNet
from .context import NAME, OTHER, Context, ContextMaker

File = str | PathLike[str]
_KINDS = POS_OF_UPOS | {letter.upper(): pos for pos, letter in enumerate(POS)} | {"J": 2, "S": 2}
_NAME_LEMMAS = ("person", "group", "location")  # what SemCor gives as the lemma of a name


@dataclass
class Corpus:
    """A list for each property of the words."""

    forms: list[str] = field(default_factory=list)
    lemmas: list[str] = field(default_factory=list)
    kinds: list[int] = field(default_factory=list)
    sentences: list[int] = field(default_factory=list)
    documents: list[int] = field(default_factory=list)
    instances: dict[str, int] = field(default_factory=dict)  # the word that has each id

    def context(self, inventory: Inventory) -> Context:
        vocabulary = Vocabulary()
        return ContextMaker(inventory, vocabulary).make(
            vocabulary.numbers(self.forms),
            vocabulary.numbers(self.lemmas),
            np.array(self.kinds, np.uint8),
            np.array(self.sentences, np.int32),
            np.array(self.documents, np.int32),
        )


def read_corpus(paths: Iterable[File], lexicon: Lexicon) -> Corpus:
    corpus, sentence, document = Corpus(), 0, 0
    lemmas: dict[tuple[str, int], str] = {}
    for path in paths:
        before = len(corpus.instances)
        sentence, document = sentence + 1, document + 1
        for element in read_xml(path, "bad-senses"):
            if element.tag not in ("wf", "instance"):
                sentence += 1
                document += element.tag == "text"
                continue
            form = normalize("NFC", element.text.strip())
            lemma = entry_key(normalize("NFC", element.attributes.get("lemma", ""))) or entry_key(form)
            kind = _KINDS.get(element.attributes.get("pos", "").upper(), OTHER)
            if element.tag == "instance":
                if (name := element.need("id")) in corpus.instances:
                    raise element.error(f"the id '{name}' is used twice", "Give each instance an id of its own")
                corpus.instances[name] = len(corpus.forms)
                if lemma in _NAME_LEMMAS and form[:1].isupper() and not lower(form).startswith(lemma):
                    kind = NAME
            elif kind == 0 and form[:1].isupper() and corpus.sentences[-1:] == [sentence]:
                kind = NAME
            elif kind != OTHER and lemma == lower(form):  # some corpora lemmatise only their instances
                if (lemma, kind) not in lemmas:
                    fitting = (r.lemma for r in lexicon.readings(lemma) if POS_OF_UPOS.get(r.upos) == kind)
                    lemmas[lemma, kind] = next(fitting, lemma)
                lemma = lemmas[lemma, kind]
            corpus.forms.append(form)
            corpus.lemmas.append(lemma)
            corpus.kinds.append(kind)
            corpus.sentences.append(sentence)
            corpus.documents.append(document)
        if len(corpus.instances) == before:
            remedy = 'Mark each word to disambiguate as <instance id="…" lemma="…" pos="NOUN">'
            raise PesquisaError("bad-senses", "it has no <instance>", remedy, str(path))
    return corpus


def read_keys(path: File, wordnet: WordNet) -> dict[str, list[str]]:
    """The synsets of each instance. A line is an id, and then sense keys or synset names."""
    found: dict[str, list[str]] = {}
    synsets: dict[str, str | None] = {}
    for number, line in enumerate(read_text(path).split("\n"), 1):
        name, *keys = line.split() or ["#"]
        if name.startswith("#"):
            continue
        for key in keys:
            if key not in synsets:
                synsets[key] = wordnet.synset_of_key(key) if "%" in key else key if key in wordnet else None
        found[name] = [synset for key in keys if (synset := synsets[key])]
        if not found[name]:
            remedy = "Write an instance's id and then a WordNet 3.0 sense, as car%1:06:00:: or 02958343-n"
            raise PesquisaError("bad-senses", f"'{line.strip()[:80]}' names no sense", remedy, place(path, number))
    return found
