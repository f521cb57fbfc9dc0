"""Inflection, from `paradigms.toml`: a table gives each cell an ending, and rewriting rules mend stem and spelling."""

import re
import tomllib
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from ..language import Language
from ..tags import feature_bits

_MARKS = re.compile(r"[0-9#]")


class Form(NamedTuple):
    text: str
    feats: int
    rare: bool  # made only when it is attested


def _rules(text: str) -> list[tuple[re.Pattern[str], str]]:
    return [(re.compile(rule.rpartition(">")[0], re.MULTILINE), rule.rpartition(">")[2]) for rule in text.split()]


class Paradigm:
    def __init__(self, entry: dict[str, Any], table: dict[str, Any], axes: dict[str, list[str]]) -> None:
        self.upos: str = table["upos"]
        self.fixed: bool = entry.get("fixed", False)  # whatever it matches belongs to it
        self.listed: bool = entry.get("listed", False)  # only for lemmas whose table of forms shows it
        self._match, self._strip = re.compile(entry.get("match", "")), re.compile(f"(?:{table.get('strip', '')})$")
        self._rules = _rules(entry.get("rules", "")) + _rules(table.get("spelling", ""))
        self._endings, self._cells = [], []
        for line in table["cells"]:
            head, _, endings = line.partition(":")
            feats, *options = head.split()
            axis = next((axes[option] for option in options if option in axes), [""])
            for more, ending in zip(axis, endings.split(), strict=True):
                if ending != "-":
                    self._endings.append(ending)
                    self._cells.append((feature_bits(f"{feats}|{more}"), "rare" in options))

    def fits(self, lemma: str) -> bool:
        return bool(self._match.search(lemma) and self._strip.search(lemma))

    def spellings(self, lemma: str) -> list[str]:
        stem = self._strip.sub("", lemma, 1)
        text = stem + f"\n{stem}".join(self._endings)
        for pattern, replacement in self._rules:
            text = pattern.sub(replacement, text)
        return _MARKS.sub("", text).split("\n")

    def forms(self, lemma: str) -> Iterator[Form]:
        """A rule may give a cell several forms, with `/` between them."""
        for spelling, (feats, rare) in zip(self.spellings(lemma), self._cells, strict=True):
            for text in spelling.split("/"):
                yield Form(text, feats, rare)


class Paradigms:
    def __init__(self, language: Language) -> None:
        self.data = tomllib.loads(language.shipped("paradigms.toml").read_text("utf-8"))
        self._by_upos: dict[str, list[Paradigm]] = {}
        for entry in self.data["classes"]:
            for name in entry["tables"].split():
                paradigm = Paradigm(entry, self.data["tables"][name], self.data.get("axes", {}))
                self._by_upos.setdefault(paradigm.upos, []).append(paradigm)
        self._genders = [(re.compile(pattern), feature_bits(feats)) for pattern, feats in self.data.get("genders", ())]

    def inflect(
        self, lemma: str, upos: str, listed: set[str] | None = None, attested: Callable[[str], bool] | None = None
    ) -> list[Form]:
        """The forms of the class that agrees best with those `listed` for the lemma and those `attested` in text."""
        listed = listed or set()
        fitting = [paradigm for paradigm in self._by_upos.get(upos, ()) if paradigm.fits(lemma)]
        fitting = [paradigm for paradigm in fitting if paradigm.fixed][:1] or fitting

        def evidence(paradigm: Paradigm) -> float:
            forms = set(paradigm.spellings(lemma)) - {lemma}
            if paradigm.listed and len(forms & listed) < 2:
                return -1
            return len(forms & listed) + 0.3 * sum(map(attested or listed.__contains__, forms))

        if not fitting:
            return [Form(lemma, 0, False)]
        forms = list((max(fitting, key=evidence) if len(fitting) > 1 else fitting[0]).forms(lemma))
        if upos == "NOUN" and not any(form.feats & feature_bits("Gender=Masc,Fem") for form in forms):
            gender = next((bits for pattern, bits in self._genders if pattern.search(lemma)), 0)
            forms = [form._replace(feats=form.feats | gender) for form in forms]
        return forms
