"""Reads rule files into phases of rules, refusing whatever could not work."""

from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

from ..language import Language
from ..tags import UPOS
from ..textfiles import read_text
from .patterns import Pattern, PatternReader
from .reader import Statement, Token, statements

POLICIES = ("longest", "shortest", "first", "each")
_MOST_CAPTURES = 31


@dataclass
class Rule:
    name: Token
    label: str  # of the phrase that it builds; empty if it builds none
    body: Pattern
    before: Pattern | None
    after: Pattern | None
    captures: list[str]  # `head` and `marker` first, whether used or not
    links: list[tuple[str, str, str, bool]] = field(default_factory=list)  # governor, label, dependent, is leftward
    agreements: list[tuple[list[str], list[str]]] = field(default_factory=list)  # captures, and a feature's values
    marks: list[str] = field(default_factory=list)
    settings: list[str] = field(default_factory=list)
    features: str = ""  # the capture whose features the phrase takes, if not its head


@dataclass
class Phase:
    name: str
    policy: str
    rules: list[Rule] = field(default_factory=list)


class Grammar:
    """`stages` are those whose results the rules may test, and `extra` the attributes that the caller adds."""

    def __init__(self, language: Language, stages: Collection[str], extra: Collection[str] = ()) -> None:
        self.phases: list[Phase] = []
        self.patterns = PatternReader(language, stages, extra)
        self._language = language
        self._open: Phase | None = None
        self._read: set[Path] = set()
        self._rules: dict[str, Token] = {}

    def read(self, path: Path) -> None:
        """Adds a file's statements, unless it has been read already."""
        if path.resolve() not in self._read:
            self._read.add(path.resolve())
            self.add(read_text(path), path)

    def add(self, text: str, path: Path) -> None:
        """Adds the statements in a text. A phase ends where the next begins, or with the file that began it."""
        begun = False
        for source in statements(text, path):
            keyword = source.name("include, list, macro, phase or rule")
            match keyword.text:
                case "include":
                    self.read(self._file(source, path))
                case "list":
                    self._list(source, path)
                case "macro":
                    name = self._new(source, "macro")
                    source.expect("=")
                    self.patterns.macros[name] = self.patterns.pattern(source)
                case "phase":
                    self._phase(source)
                    begun = True
                case "rule":
                    self._rule(source)
                case _:
                    remedy = "Start with include, list, macro, phase or rule, or indent a line that continues another"
                    raise keyword.unknown("a statement", ("include", "list", "macro", "phase", "rule"), remedy)
            if source:
                raise source.missing("the end of the statement")
        if begun:
            self._close()

    def _close(self) -> None:
        for rule in self._open.rules if self._open else ():
            self.patterns.labels.add(rule.label)
            self.patterns.marks.update(rule.marks)
        self._open = None

    def _file(self, source: Statement, beside: Path) -> Path:
        """The file beside this one or, failing that, in the language's grammar, where the user's comes first."""
        token = source.value()
        in_grammar = self._language.file(f"grammar/{token.text}")
        is_shipped = beside.parent == self._language.shipped("grammar")
        for path in [in_grammar] if is_shipped else [beside.parent / token.text, in_grammar]:
            if path.is_file():
                return path
        raise token.error(f"there is no file '{token.text}'", f"Put it in {beside.parent}, or mend its name")

    def _new(self, source: Statement, what: str) -> str:
        token = source.name(f"the name of the {what}")
        labels = {rule.label for phase in self.phases for rule in phase.rules} if what == "macro" else ()
        if token.text in UPOS or token.text in self.patterns.macros or token.text in labels:
            raise token.error(f"'{token.text}' is already a tag, a macro or a phrase", f"Give the {what} another name")
        return token.text

    def _list(self, source: Statement, path: Path) -> None:
        name, entries = source.name("the name of the list"), []
        if name.text in self.patterns.lists:
            raise name.error(f"there is already a list '{name.text}'", "Give this one another name")
        if source.accept("from"):
            lines = (line.strip() for line in read_text(self._file(source, path)).split("\n"))
            entries = [line for line in lines if line and not line.startswith("#")]
        else:
            source.expect("=")
            while source:
                entries += self.patterns.words(source.value())
        self.patterns.lists[name.text] = tuple(dict.fromkeys(entries))

    def _phase(self, source: Statement) -> None:
        name = source.name("the name of the phase")
        if any(phase.name == name.text for phase in self.phases):
            raise name.error(f"there is already a phase '{name.text}'", "Give this one another name")
        policy = source.next() if source else name._replace(text=POLICIES[0])
        if policy.text not in POLICIES:
            raise policy.unknown("a way to choose among matches", POLICIES)
        self._close()
        self._open = Phase(name.text, policy.text)
        self.phases.append(self._open)

    def _rule(self, source: Statement) -> None:
        name = source.name("the name of the rule")
        if not self._open:
            raise name.error("this rule is in no phase", "Write 'phase NAME' above it")
        if (other := self._rules.setdefault(name.text, name)) is not name:
            raise name.error(f"there is already a rule '{name.text}', at {other.place}", "Give this one another name")
        label = self._new(source, "phrase") if source.accept("->") else ""
        if label and self._open.policy == "each":
            raise name.error("matches overlap in an 'each' phase, so they cannot be phrases", f"Remove '-> {label}'")
        source.expect("=")
        before, body = None, self.patterns.pattern(source)
        if source.accept("<"):
            before, body = body, self.patterns.pattern(source)
        after = self.patterns.pattern(source) if source.accept(">") else None
        if (before and before.captures) or (after and after.captures):
            raise name.error("a context cannot capture", "Move the capture between '<' and '>'")
        captures = ["head", "marker", *sorted(body.captures - {"head", "marker"})]
        if len(captures) > _MOST_CAPTURES:
            raise name.error(f"this rule has over {_MOST_CAPTURES - 2} captures", "Split it")
        rule = Rule(name, label, body, before, after, captures)
        while source.accept(";"):
            self._action(source, rule)
        self._open.rules.append(rule)

    def _action(self, source: Statement, rule: Rule) -> None:
        def capture() -> str:
            token = source.name("a capture")
            if token.text not in rule.body.captures:
                raise token.unknown("a capture of this rule", rule.body.captures, f"Write {token.text}: before an item")
            return token.text

        action = source.name("an action")
        if action.text in ("mark", "set", "features") and not rule.label:
            raise action.error(f"'{action.text}' is about a phrase, and this rule builds none", "Add '-> LABEL'")
        match action.text:
            case "link":
                rule.links.append(
                    (capture(), source.name("the link's label").text, capture(), source.accept("leftward"))
                )
            case "agree":
                names = [capture()]
                while not source.accept("in"):
                    names.append(capture())
                rule.agreements.append((names, self.patterns.feature(source.name("a feature"))))
                while source and not source.sees(";"):
                    rule.agreements.append((names, self.patterns.feature(source.name("a feature"))))
            case "mark":
                rule.marks.append(source.name("a mark").text)
            case "set":
                feature = source.name("a feature")
                source.expect("=")
                rule.settings += self.patterns.feature(feature, source.value())
            case "features":
                rule.features = capture()
            case _:
                raise action.unknown("an action", ("link", "agree", "mark", "set", "features"))
