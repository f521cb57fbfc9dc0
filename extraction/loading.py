"""Reads a pack's files, and compiles its types, its patterns and the language's clause grammar into cascades."""

import re
from collections.abc import Mapping
from pathlib import Path

from ..linguistics.analyzer import STAGES
from ..linguistics.cascade import Cascade
from ..linguistics.cascade.attributes import Extra
from ..linguistics.cascade.compiler import compile_grammar
from ..linguistics.cascade.grammar import Grammar, Phase, Rule
from ..linguistics.cascade.patterns import Pattern, compound
from ..linguistics.cascade.reader import Statement, Token, statements
from ..linguistics.errors import PesquisaError
from ..linguistics.language import Language
from ..linguistics.tags import UPOS
from . import declarations as declare
from .pack import MODALITIES, Event, Pack, languages_of

TYPES, PATTERNS = "types", "patterns"  # the phases made of those statements
_GRAMMARS = Path(__file__).parent / "grammar"
_OF_CASCADES = ("include", "list", "macro", "phase", "rule")
_OF_PACKS = (
    "template",
    "type",
    "name",
    "anaphor",
    "same",
    "omit",
    "event",
    "pattern",
    "grammar",
    "skip",
    "dateline",
    "example",
)


class _Reader(Grammar):
    """A rule file with more kinds of statement."""

    def __init__(self, pack: Pack, language: Language, attributes: Mapping[str, Extra]) -> None:
        super().__init__(language, tuple(STAGES), attributes)
        self.pack = pack
        self.mentions = Phase(TYPES, "each")
        self.named_types: list[Token] = []
        self.deferred: list[tuple[Event, Statement]] = []

    def add(self, text: str, path: Path) -> None:
        self.pack.files.append(path)
        lines, done = text.split("\n"), 0
        found = statements(text, path)
        ends = [declare.line_of(source.peek()) - 1 for source in found[1:]] + [len(lines)]
        for source, end in zip(found, ends, strict=False):
            if not source.sees(*_OF_CASCADES):
                start = declare.line_of(source.peek()) - 1
                super().add("\n" * done + "\n".join(lines[done:start]), path)
                self._declare(source, path)
                declare.finish(source)
                done = end
        super().add("\n" * done + "\n".join(lines[done:]), path)

    def _declare(self, source: Statement, path: Path) -> None:
        pack = self.pack
        match keyword := declare.one_of(source, "a statement", _OF_PACKS + _OF_CASCADES):
            case "template":
                self.named_types += declare.read_template(source, pack)
            case "type" | "name":
                self._type(source, keyword == "name")
            case "anaphor":
                nouns = pack.anaphors.setdefault(declare.one_of(source, "a type", pack.types), set())
                source.expect("=")
                nouns.update(declare.words(source, self.patterns))
            case "same":
                names = declare.words(source, self.patterns)
                pack.synonyms |= dict.fromkeys(names, names[0])
            case "omit":
                schema = pack.schemas[declare.one_of(source, "a template", pack.schemas)]
                schema.omit.append(declare.one_of(source, "a modality", MODALITIES))
            case "event":
                declare.read_event(source, pack, self.patterns)
            case "pattern":
                event = declare.read_heading(source, pack)
                source.expect("=")
                self.deferred.append((event, declare.statement(list(declare.rest(source)) or [source.peek()])))
            case "grammar":
                declare.read_grammar(source, pack, path.parent)
            case "example":
                declare.read_example(source, pack)
            case _:
                token = source.value()
                try:
                    pack.zones.append((re.compile(token.text), keyword == "dateline"))
                except re.error as error:
                    raise token.error(f"this is not a regular expression: {error}", "Double each backslash") from None

    def _matched(self, source: Statement, name: Token) -> Rule:
        before, body = None, self.patterns.pattern(source)
        if source.accept("<"):
            before, body = body, self.patterns.pattern(source)
        after = self.patterns.pattern(source) if source.accept(">") else None
        return Rule(name, "", body, before, after, ["head", "marker", *sorted(body.captures - {"head", "marker"})])

    def _type(self, source: Statement, is_name: bool) -> None:
        """A further statement for the same type adds another way to mention it."""
        macros, name = self.patterns.macros, source.name("the name of the type")
        if name.text in UPOS or (name.text in macros and name.text not in self.pack.types):
            raise name.error(f"'{name.text}' is already a tag or a macro", "Give the type another name")
        source.expect("=")
        rule = self._matched(source, name)
        self.mentions.rules.append(rule)
        self.pack.types.setdefault(name.text, is_name)
        macros[name.text] = compound("choice", [macros[name.text], rule.body]) if name.text in macros else rule.body

    def pattern_phase(self) -> Phase:
        """In a pattern, a type stands for the words of its mentions, which the first cascade has found by then."""
        for name in self.pack.types:
            first, more = (Pattern("test", test=self.patterns.atom(part, name)) for part in ("starts", "inside"))
            more = compound("optional", [compound("repeat", [more])])
            self.patterns.macros[name] = compound("sequence", [first, more])
        phase = Phase(PATTERNS, "each")
        for event, source in self.deferred:
            name = Token(event.name, False, False, event.place)
            phase.rules.append(rule := self._matched(source, name))
            fillable = [slot.name for slot in event.schema.slots.values() if not slot.choices]
            for capture in sorted(rule.body.captures - {"head", *fillable}):
                raise name._replace(text=capture).unknown("a slot that words can fill", fillable)
            while source.accept(";"):
                declare.read_action(source, event)
            declare.finish(source)
        return phase


def _compiled(grammar: Grammar, language: Language, attributes: Mapping[str, Extra]) -> Cascade:
    """The cascades share their numbering of tests; each is spared working out those that only the other makes."""
    arrays, description = compile_grammar(grammar)
    tested = {code for name, array in arrays.items() if name.endswith(".code") for code in array.tolist()}
    numbered = grammar.patterns.atoms.items()
    description["atoms"] = [atom if number in tested else atom._replace(values=()) for atom, number in numbered]
    return Cascade(arrays, description, language, attributes)


def load_pack(folder: Path, language: Language, attributes: Mapping[str, Extra]) -> Pack:
    """`attributes` are those that the extractor computes for the second cascade."""
    path = folder / f"{language.code}.rules"
    if not path.is_file():
        remedy = f"Write {path.name}, or use the language {' or '.join(languages_of(folder))}"
        raise PesquisaError("unknown-pack", f"this pack has no rules for '{language.code}'", remedy, str(folder))
    reader = _Reader(pack := Pack(folder), language, attributes)
    reader.read(path)
    for token in reader.named_types:
        if token.text not in pack.types:
            raise token.unknown(
                "a type or an earlier template", [*pack.types, *pack.schemas], f"Define it in {path.name}"
            )
    if not pack.events or not (pack.types or any(event.grammar for event in pack.events.values())):
        remedy = "Write a type and an event, as in docs/tutorial.md"
        raise PesquisaError("bad-rule", "this pack has no types or no events", remedy, str(path))
    own, patterns = reader.phases, reader.pattern_phase()
    # The clause grammar has names of its own for its lists and macros, which a pack must be free to use too.
    clauses = Grammar(language, tuple(STAGES), attributes)
    clauses.patterns.atoms, clauses.patterns.needs = reader.patterns.atoms, reader.patterns.needs
    reader.phases = [reader.mentions]
    pack.cascades.append(_compiled(reader, language, attributes))
    clauses.read(_GRAMMARS / f"{language.code}.rules")
    clauses.phases[:0] = [patterns, *own]
    pack.cascades.append(_compiled(clauses, language, attributes))
    return pack
