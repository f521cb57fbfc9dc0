"""Learned filters that drop a pack's doubtful sentences and fills. Applying them needs only a table of weights."""

import json
import math
import re
import warnings
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from itertools import pairwise
from os import PathLike
from pathlib import Path

from ..linguistics.errors import PesquisaError, PesquisaWarning
from ..linguistics.textfiles import read_text
from ..linguistics.vocabulary import fold
from .extractor import Extractor
from .templates import Fill

_VERSION = 1  # of the file and of the features
_WORD = re.compile(r"\w+")
_NEAR = 4  # words on each side of a fill


def _words(text: str) -> list[str]:
    return _WORD.findall(fold(text))


def _bag(kind: str, words: list[str], weight: float = 1.0) -> dict[str, float]:
    """Of the same length however many the words, so that a long sentence does not outvote everything else."""
    return {f"{kind} {word}": weight / math.sqrt(len(words)) for word in words}


def sentence_features(sentence: str) -> dict[str, float]:
    words = _words(sentence)
    return _bag("word", words, 3) | _bag("pair", [" ".join(pair) for pair in pairwise(words)], 2)


def fill_features(slot: str, fill: Fill) -> dict[str, float]:
    words, (before, _, after) = _words(fill.text) or [""], fill.sentence.partition(fill.text)
    left, right = ["^", *_words(before)][-_NEAR:], [*_words(after), "$"][:_NEAR]
    facts = [f"rule {fill.rule}", f"first {words[0]}", f"last {words[-1]}", f"length {min(len(words), 6)}"]
    facts += [f"before {left[-1]}", f"after {right[0]}", f"offset {fill.start.bit_length()}", ""]
    found = {f"{slot}: {fact}": 1.0 for fact in facts} | {f"rule {fill.rule}": 1.0, "confidence": 3 * fill.confidence}
    return found | _bag(f"{slot}: word", words) | _bag("near", left + right) | _bag("word", _words(fill.sentence), 2)


@dataclass(frozen=True)
class Classifier:
    """A logistic regression. It keeps what is right with at least the probability `threshold`; at 0, everything."""

    weights: Mapping[str, float] = field(default_factory=dict)
    bias: float = 0.0
    threshold: float = 0.0

    def keeps(self, features: Mapping[str, float]) -> bool:
        score = self.bias + sum(self.weights.get(name, 0.0) * value for name, value in features.items())
        return (1 + math.tanh(score / 2)) / 2 >= self.threshold


@dataclass(frozen=True)
class Filters:
    """For one pack and language. Only the fills of `slots` are judged: those that the keys had answers for."""

    pack: str
    lang: str
    slots: tuple[str, ...] = ()
    sentences: Classifier = field(default_factory=Classifier)
    fills: Classifier = field(default_factory=Classifier)

    def attach(self, extractor: Extractor) -> None:
        """From now on the extractor leaves out what these filters refuse."""
        if extractor.lang != self.lang:
            problem = f"the filters are for '{self.lang}' and not for '{extractor.lang}'"
            raise PesquisaError("bad-model", problem, f"Use --lang {self.lang}, or train others")
        if extractor.pack.name != self.pack:
            message = f"the filters were trained for the pack {self.pack}, not {extractor.pack.name}."
            warnings.warn(message, PesquisaWarning, stacklevel=2)
        extractor.keep_sentence = self._keeps_sentence if self.sentences.threshold else None
        extractor.keep_fill = self._keeps_fill if self.fills.threshold else None

    def _keeps_sentence(self, sentence: str) -> bool:
        return self.sentences.keeps(sentence_features(sentence))

    def _keeps_fill(self, slot: str, fill: Fill) -> bool:
        return slot not in self.slots or self.fills.keeps(fill_features(slot, fill))

    def save(self, path: str | PathLike[str]) -> None:
        """As JSON, so that loading a file from anyone runs no code."""
        record = {"version": _VERSION, **asdict(self)}
        Path(path).write_text(json.dumps(record, ensure_ascii=False, indent=1, sort_keys=True) + "\n", "utf-8")

    @classmethod
    def load(cls, path: str | PathLike[str]) -> "Filters":
        remedy = "Train them again with `pesquisa learn`"
        try:
            record = json.loads(read_text(path))
            if record["version"] != _VERSION:
                raise PesquisaError("newer-format", "these filters are of another release", remedy, str(path))
            parts = [
                Classifier(
                    {n: float(w) for n, w in part["weights"].items()}, float(part["bias"]), float(part["threshold"])
                )
                for part in (record["sentences"], record["fills"])
            ]
            filters = cls(record["pack"], record["lang"], tuple(record["slots"]), *parts)
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            raise PesquisaError("bad-model", "this is not a file of filters", remedy, str(path)) from None
        if not all(0 <= part.threshold <= 1 and math.isfinite(sum(part.weights.values(), part.bias)) for part in parts):
            problem = "a threshold is not between 0 and 1, or a weight is not a number"
            raise PesquisaError("bad-model", problem, "Mend it", str(path))
        return filters
