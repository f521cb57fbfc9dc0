"""One way in to every method of disambiguation."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from os import PathLike
from typing import NamedTuple

import numpy as np

from ...analysis import Analysis
from ...errors import PesquisaError
from ...language import Language
from ...vocabulary import Vocabulary
from ..wordnet.inventory import Inventory
from .context import KIND_OF_UPOS, Choices, Context, ContextMaker, Method, choose_by_scores
from .multiwords import mark_multiwords

METHODS = ("supervised", "frequent", "lesk", "graph")
_AS_ONE = 0.85  # about how often words that spell a multiword entry are meant as it


class Choice(NamedTuple):
    instance: str
    synset: str
    key: str  # Princeton's sense key where there is one, or else the synset again
    confidence: float


def _method(name: str, inventory: Inventory) -> Method:
    if name == "supervised":
        from .supervised import Supervised

        return Supervised(inventory)
    if name == "lesk":
        from .lesk import Lesk

        return Lesk(inventory)
    if name == "graph":
        from .pagerank import PageRank

        return PageRank(inventory)
    if name == "frequent":
        return lambda context: choose_by_scores(context.all_senses(inventory), {})
    raise PesquisaError("bad-option", f"'{name}' is not a method of disambiguation", f"Use {', '.join(METHODS)}")


class Disambiguator:
    """Chooses word senses by one of `METHODS`. For one thread at a time."""

    def __init__(self, language: Language | str, method: str = "supervised") -> None:
        self.language = Language(language) if isinstance(language, str) else language
        self._inventory = Inventory(self.language)
        self._choose = _method(method, self._inventory)
        self._vocabulary: Vocabulary | None = None

    def annotate(self, analysis: Analysis) -> None:
        """Fills in `sense` and `confidence` of a tagged analysis. A multiword entry's sense goes on its head."""
        if "tagging" not in analysis.stages or analysis.language != self.language.code:
            remedy = f"Analyse the text with Analyzer('{self.language.code}', stages=['tagging'])"
            raise PesquisaError("bad-option", f"the analysis has no tags for '{self.language.code}'", remedy)
        inventory, words, vocabulary = self._inventory, analysis.words, analysis.vocabulary
        if vocabulary is not self._vocabulary:
            self._vocabulary, self._contexts = vocabulary, ContextMaker(inventory, vocabulary)
            self._names = np.zeros(len(inventory.synsets) + len(inventory.own_names) + 1, np.int32)  # -1 has none
        sentence = np.arange(len(analysis.sentences) - 1, dtype=np.int32).repeat(np.diff(analysis.sentences))
        context = self._contexts.make(words.form, analysis.lemma, KIND_OF_UPOS[analysis.upos], sentence, words.owners())
        room = analysis.sentences[1:][sentence] - np.arange(len(words), dtype=np.int32)
        heads = mark_multiwords(context, inventory, self._contexts.hashes[analysis.lemma], room)
        synsets, analysis.confidence = self._choose(context)
        analysis.confidence[heads] *= _AS_ONE
        new = list(dict.fromkeys(synsets[(self._names[synsets] == 0) & (synsets >= 0)].tolist()))
        self._names[new] = vocabulary.numbers([inventory.name(synset) for synset in new])
        analysis.sense = self._names[synsets]

    def tag_files(
        self,
        files: Sequence[str | PathLike[str]],
        seeds: str | PathLike[str] | None = None,
        progress: Callable[[int], None] | None = None,
    ) -> list[Choice]:
        """The senses of the instances of all-words XML files, less those that the wordnet has no word for.

        `seeds` is a key file for a few of the instances, from which the other uses of their lemmas are bootstrapped.
        `progress` counts words.
        """
        from ...lexicon import Lexicon
        from ..wordnet.wordnet import WordNet
        from .allwords import read_corpus, read_keys
        from .bootstrapping import bootstrap
        from .unlisted import choose_unlisted

        inventory, wordnet = self._inventory, WordNet(self.language)
        corpus = read_corpus(files, Lexicon(self.language))
        known = read_keys(seeds, wordnet) if seeds is not None else {}
        if strays := known.keys() - corpus.instances.keys():
            remedy = "Give seeds for instances of the XML files"
            raise PesquisaError("bad-senses", f"no instance has the id '{min(strays)}'", remedy, str(seeds))
        context = corpus.context(inventory)
        synsets, confidence = self._by_text(context, progress)
        choose_unlisted(corpus, inventory, (synsets, confidence))
        examples = {corpus.instances[name]: inventory.number(found[0]) for name, found in known.items()}
        synsets, confidence = bootstrap(context, examples, (synsets, confidence))
        choices = []
        for name, word in corpus.instances.items():
            if synsets[word] >= 0:
                synset = inventory.name(synsets.item(word))
                key = wordnet.sense_key(corpus.lemmas[word], synset) if self.language.code == "en" else None
                choices.append(Choice(name, synset, key or synset, confidence.item(word)))
        return choices

    def _by_text(self, context: Context, progress: Callable[[int], None] | None) -> Choices:
        starts = np.flatnonzero(np.diff(context.document, prepend=-1, append=-1)).tolist()
        found = []
        for start, end in pairwise(starts):
            found.append(self._choose(context.part(start, end)))
            if progress:
                progress(end - start)
        return np.concatenate([part[0] for part in found]), np.concatenate([part[1] for part in found])
