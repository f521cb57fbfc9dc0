"""Analyses the texts that requests bring, with the word lists and models of the index."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

from ...indexes.snapshot import Snapshot
from ...linguistics import Analyzer, detect_languages
from ...linguistics.analysis import Spans
from ...linguistics.language import LANGUAGES, Language
from ...linguistics.senses import WordNet
from ...linguistics.tags import ENTITIES

_COPIED = ("form", "start", "end", "lemma", "guessed", "upos", "feats", "family", "sense")


def _tools(language: Language) -> tuple[Analyzer, WordNet]:
    return Analyzer(language.code, resources=language.resources), WordNet(language)


class TextReader:
    """For one thread at a time."""

    def __init__(self, snapshot: Callable[[], Snapshot]) -> None:
        self._snapshot = snapshot
        self._tools = lru_cache(len(LANGUAGES))(_tools)

    def language(self, text: str, lang: str) -> Language:
        """A text that could be in either language is taken to be in the index's main one."""
        snapshot = self._snapshot()
        if lang == "auto":
            lang = detect_languages([text])[0] or next(iter(snapshot.manifest.languages()), LANGUAGES[0])
        return Language(lang, snapshot.resources)

    def analyze(self, text: str, lang: str) -> dict[str, Any]:
        """In the shape of `schemas.Analysed`."""
        analyzer, wordnet = self._tools(self.language(text, lang))
        analysis = analyzer.analyze(text)
        strings, links = analysis.vocabulary.strings, analysis.relations
        words = [word for sentence in analysis.sentences_of() for word in sentence]
        antecedents = analysis.antecedent.tolist() or [-1] * len(words)

        def spans(found: Spans, labels: Sequence[str]) -> list[dict[str, Any]]:
            values = found.value.tolist() or [0] * len(found.start)
            rows = zip(found.start.tolist(), found.end.tolist(), found.label.tolist(), values, strict=True)
            return [{"start": a, "end": b, "label": labels[label], "value": strings[v]} for a, b, label, v in rows]

        return {
            "lang": analysis.language,
            "words": [
                {name: getattr(word, name) for name in _COPIED}
                | {"confidence": round(word.confidence, 3), "antecedent": None if source < 0 else source}
                for word, source in zip(words, antecedents, strict=True)
            ],
            "sentences": [{"start": start, "end": end} for start, end in pairwise(analysis.sentences.tolist())],
            "chunks": spans(analysis.chunks, strings),
            "names": spans(analysis.names, ENTITIES),
            "amounts": spans(analysis.amounts, ENTITIES),
            "pairs": [
                {"head": int(head), "dependent": int(dependent), "label": strings[label]}
                for head, dependent, label in zip(links.head, links.dependent, links.label, strict=True)
            ],
            "senses": {
                sense: {"lemmas": wordnet.lemmas(sense), "gloss": wordnet.gloss(sense)}
                for sense in sorted({word.sense for word in words if word.sense})
            },
        }
