"""What all the formalisms have in common: loading a grammar, and parsing a sentence with it."""

import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import PesquisaError, PesquisaWarning
from ..textfiles import read_text
from .deduction import NO_CHART, Chart, words_read
from .forest import Forest
from .sentences import Sentence, Terminals

if TYPE_CHECKING:
    from ..analysis import Analysis
    from ..analyzer import Analyzer

MAX_WORDS = 150
# Each notation's module and reader, and how to know it in a text whose file name does not tell.
NOTATIONS = {
    "dcg": ("unification.dcg", r"^[^#%\n]*-->"),
    "tig": ("adjoining.notation", r"^\s*%\s*tig\b"),
    "tag": ("adjoining.notation", r"^\s*[\w.-]+\s*:\s*\("),
    "patr": ("unification.patr", r"^\s*[<⟨][^<>\n]+[>⟩]\s*="),
    "fcfg": ("unification.notation", r"^[^#'\"\n]*(\w\[\s*[^\d\s.]|/\?)"),
    "pcfg": ("context_free.notation", r"\[[\d.]+\]"),
    "cfg": ("context_free.notation", r""),
}


class Grammar:
    """A grammar of any formalism. Make one with `load` or `from_text`; it is for one thread at a time.

    `algorithms` names the parsers that it can be given to, the default first.
    """

    algorithms: tuple[str, ...] = ()
    _prefix_algorithm = ""  # one that reads no word which cannot continue a sentence

    def __init__(self, terminals: Terminals, weighted: bool, roles: Iterable[str]) -> None:
        self._terminals, self._weighted, self._roles = terminals, weighted, set(roles) - {""}
        self._has_warned = False
        self._analyzers: dict[tuple[str, str], Analyzer] = {}

    @staticmethod
    def load(path: str | PathLike[str]) -> "Grammar":
        """The notation is that of the file's extension, or else is recognised."""
        suffixes = [suffix[1:].lower() for suffix in Path(path).suffixes]
        notation = next((suffix for suffix in reversed(suffixes) if suffix in NOTATIONS and suffix != "cfg"), None)
        return _read(read_text(path), notation, str(path))

    @staticmethod
    def from_text(text: str, notation: str | None = None) -> "Grammar":
        """`notation` is cfg, pcfg, fcfg, patr, dcg, tag or tig."""
        if notation is not None and notation not in NOTATIONS:
            raise PesquisaError("bad-option", f"'{notation}' is not a notation", f"Use one of: {', '.join(NOTATIONS)}")
        return _read(re.sub(r"\r\n?", "\n", text), notation, "grammar")

    def describe(self) -> str:
        """A few lines on what was read: the formalism, its size, and its parsers."""
        raise NotImplementedError

    def _description(self, formalism: str, facts: dict[str, object]) -> str:
        facts = {"formalism": "probabilistic " * self._weighted + formalism, **facts}
        facts |= {"terminals": len(self._terminals.numbers), "algorithms": " ".join(self.algorithms)}
        return "\n".join(f"{name}: {value}" for name, value in facts.items())

    def save(self, path: str | PathLike[str]) -> None:
        """Writes a context-free grammar in the notation that `load` reads."""
        raise PesquisaError("bad-option", "only a context-free grammar can be saved", "Copy this grammar's file")

    def parse(
        self,
        sentence: str | Sequence[str],
        algorithm: str | None = None,
        *,
        lang: str | None = None,
        resources: str | PathLike[str] | None = None,
        max_words: int = MAX_WORDS,
    ) -> Forest:
        """A string is split at white space; with `lang` it is analysed, so terminals such as '<NOUN>' can match.

        A word outside the grammar draws a warning and gives an empty forest.
        """
        matched = self._sentence(sentence, lang, resources)
        forest = self._forest(matched, algorithm, max_words)
        if matched.unknown:
            warnings.warn(f"{forest.failure}.", PesquisaWarning, stacklevel=2)
        return forest

    def _sentence(
        self, sentence: str | Sequence[str], lang: str | None, resources: str | PathLike[str] | None = None
    ) -> Sentence:
        if lang is not None:
            text = sentence if isinstance(sentence, str) else " ".join(sentence)
            analysis = self._analyzer(lang, resources).analyze(text)
            return self._terminals.of_analysis([word for part in analysis.sentences_of() for word in part], text)
        matched = self._terminals.of_words(sentence.split() if isinstance(sentence, str) else sentence)
        if self._terminals.classes and matched.unknown:
            problem = "this grammar has classes of words, such as '<NOUN>', which need the sentence's language"
            raise PesquisaError("bad-option", problem, "Give --lang es or --lang en")
        return matched

    def _analyzer(self, lang: str, resources: str | PathLike[str] | None = None) -> "Analyzer":
        from ..analyzer import Analyzer

        if (key := (lang, str(resources))) not in self._analyzers:
            self._analyzers[key] = Analyzer(lang, stages=["expressions", "names"], resources=resources)
        return self._analyzers[key]

    def _forests(self, analysis: "Analysis", text: int) -> Iterator[tuple[range, Forest]]:
        """The words of each of the text's sentences, numbered as in the analysis, and their forest, perhaps empty."""
        first = int(analysis.words.documents[text])
        for words in analysis.sentences_of(text):
            sentence = self._terminals.of_analysis(words, analysis.texts[text])
            try:
                forest = self._forest(sentence, None, len(words) if sentence.unknown else MAX_WORDS)
            except PesquisaError as error:
                if error.code != "too-large":
                    raise
                forest = self._refusal(error)
                if not self._has_warned:
                    self._has_warned, start = True, " ".join(sentence.words[:6])
                    message = (
                        f"The grammar was not used on {start!r}..., nor will it be on others like it: {error.problem}."
                    )
                    warnings.warn(message, PesquisaWarning, stacklevel=2)
            yield range(first, first := first + len(words)), forest

    def _refusal(self, error: PesquisaError) -> Forest:
        return Forest(NO_CHART, False, lambda: error.problem)

    def _algorithm(self, name: str | None) -> str:
        if name is not None and name.lower() not in self.algorithms:
            problem = f"'{name}' is not a parser for this kind of grammar"
            raise PesquisaError("unknown-algorithm", problem, f"Use one of: {', '.join(self.algorithms)}")
        return (name or self.algorithms[0]).lower()

    def _forest(self, sentence: Sentence, algorithm: str | None, max_words: int) -> Forest:
        algorithm = self._algorithm(algorithm)
        if sentence.length > max_words:
            problem = f"this sentence has {sentence.length} words, and the limit is {max_words}"
            raise PesquisaError("too-large", problem, "Split it, or raise the limit with --max-words")
        chart, complete = (NO_CHART, True) if sentence.unknown else self._deduce(sentence, algorithm)
        return Forest(chart, self._weighted, lambda: self._failure(sentence), complete)

    def _deduce(self, sentence: Sentence, algorithm: str) -> tuple[Chart, bool]:
        """The chart, and whether it has every parse."""
        raise NotImplementedError

    def _failure(self, sentence: Sentence) -> str:
        if unknown := sentence.unknown:
            remedy = f"Add a rule for {'it' if len(unknown) == 1 else 'each'}"
            if any(word[:1].isalnum() != word[-1:].isalnum() for word in unknown):
                remedy += ", or give --lang to have punctuation split off"
            return f"the grammar has no word {', '.join(map(repr, unknown))}. {remedy}"
        if self._prefix_algorithm:
            with suppress(PesquisaError):  # finding the place may take more steps than parsing did
                read = words_read(self._deduce(sentence, self._prefix_algorithm)[0], sentence)
                if read == sentence.length:
                    return "the sentence ends too soon for the grammar"
                return f"no sentence of the grammar starts with {' '.join(sentence.words[: read + 1])!r}"
        return "the grammar gives this sentence no tree"


def _read(text: str, notation: str | None, name: str) -> Grammar:
    if notation is None:
        bare = re.sub(r"""'[^'\n]*'|"[^"\n]*\"""", "''", text)
        notation = next(key for key, (_, sign) in NOTATIONS.items() if re.search(sign, bare, re.MULTILINE))
    try:
        return import_module(f".{NOTATIONS[notation][0]}", __package__).read(text, name, notation)
    except RecursionError:
        raise PesquisaError("bad-grammar", "brackets are nested too deeply", "Split the rule", name) from None
