"""A compiled cascade of rules, ready to run over analyses."""

from collections.abc import Collection, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..analysis import Analysis
from ..analyzer import STAGES
from ..errors import PesquisaError
from ..language import Language
from ._matcher import Matcher
from .attributes import Atom, Extra, WordAtoms
from .matches import Matches, Rule


class Cascade:
    """Phases of rules, each matching over the words and the phrases that earlier ones built. See docs/rules.md.

    Make one with `load` or `from_text`. It learns as it runs, so keep it; it is for one thread at a time.
    """

    def __init__(
        self,
        arrays: dict[str, NDArray[Any]],
        description: Mapping[str, Any],
        language: Language,
        extra: Mapping[str, Extra] | None = None,
    ) -> None:
        self.rules = [Rule(*rule) for rule in description["rules"]]
        self.link_labels: list[str] = description["links"]
        self.needs: list[str] = description["needs"]  # the stages whose results the rules test
        atoms = [Atom(attribute, tuple(values)) for attribute, values in description["atoms"]]
        self._atoms = WordAtoms(atoms, arrays["masks"].shape[1], description["features"], language, extra or {})
        self._matcher = Matcher(arrays, description["policies"])

    @classmethod
    def load(
        cls,
        path: str | PathLike[str],
        lang: str | Language,
        *,
        stages: Collection[str] = tuple(STAGES),
        attributes: Mapping[str, Extra] | None = None,
    ) -> "Cascade":
        """Compiles a rule file. A test on anything that `stages` do not produce is refused.

        `attributes` adds attributes of your own: functions from an analysis and a test's values to a mask of words.
        """
        return cls._compiled(None, Path(path), lang, stages, attributes or {})

    @classmethod
    def from_text(
        cls,
        text: str,
        lang: str | Language,
        *,
        name: str | PathLike[str] = "<rules>",
        stages: Collection[str] = tuple(STAGES),
        attributes: Mapping[str, Extra] | None = None,
    ) -> "Cascade":
        """As `load`, for rules in a string. Errors name the file `name`, and included files are sought beside it."""
        return cls._compiled(text, Path(name), lang, stages, attributes or {})

    @classmethod
    def _compiled(
        cls, text: str | None, path: Path, lang: str | Language, stages: Collection[str], extra: Mapping[str, Extra]
    ) -> "Cascade":
        from .compiler import compile_grammar
        from .grammar import Grammar

        language = Language(lang) if isinstance(lang, str) else lang
        grammar = Grammar(language, stages, extra)
        if text is None:
            grammar.read(path)
        else:
            grammar.add(text, path)
        if not any(phase.rules for phase in grammar.phases):
            raise PesquisaError("bad-rule", "there are no rules here", "Write a phase and a rule in it", str(path))
        return cls(*compile_grammar(grammar), language, extra)

    def run(self, analysis: Analysis) -> Matches:
        if missing := [stage for stage in self.needs if stage not in analysis.stages]:
            problem = f"the rules need the stage '{missing[0]}', which this analysis lacks"
            raise PesquisaError("bad-rule", problem, f"Analyse with the stages {', '.join(self.needs)}")
        sentences = np.ascontiguousarray(analysis.sentences, np.int32)
        found = self._matcher.run(self._atoms(analysis), sentences, self._atoms.edge)
        return Matches(analysis, self.rules, self.link_labels, *found)
