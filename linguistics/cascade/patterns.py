"""The notation of patterns, and of the tests on one item of which they are made."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from ..errors import PesquisaError
from ..language import Language
from ..tags import FEATURE_BIT, FEATURE_MASK, UPOS
from ..vocabulary import fold
from .attributes import ATTRIBUTES, EDGE, WORD, Atom, stage_of
from .reader import Statement, Token

NOT, AND, OR = -1, -2, -3
Test = tuple[int, ...]  # postfix code over the numbers of atoms
_DEEPEST = 40
_MOST_REPEATS = 50
_LONGEST_TEST = 5_000
_LIKELY = 0.25  # the share of a lemma's uses that must be of a kind


class Pattern(NamedTuple):
    kind: str  # test, sequence, choice, optional, repeat (once or more), capture
    parts: tuple["Pattern", ...] = ()
    test: Test = ()
    name: str = ""
    size: int = 1  # in tests
    depth: int = 0
    captures: frozenset[str] = frozenset()


def compound(kind: str, parts: Iterable[Pattern], name: str = "") -> Pattern:
    parts = tuple(parts)
    if len(parts) == 1 and kind in ("sequence", "choice"):
        return parts[0]
    if kind == "choice" and all(part.kind == "test" for part in parts):
        return Pattern("test", test=joined(OR, [part.test for part in parts]))
    captures = frozenset([name] if name else []).union(*(part.captures for part in parts))
    depth = 1 + max((part.depth for part in parts), default=0)
    return Pattern(kind, parts, (), name, sum(part.size for part in parts), depth, captures)


def joined(operator: int, tests: list[Test]) -> Test:
    return (*tests[0], *(code for test in tests[1:] for code in (*test, operator)))


def feature_test(pair: str) -> Test:
    return (FEATURE_BIT[pair].bit_length() - 1,)


class PatternReader:
    """Reads patterns against what has been declared so far, and numbers the atoms that they test."""

    def __init__(self, language: Language, stages: Collection[str], extra: Collection[str]) -> None:
        self.lists: dict[str, tuple[str, ...]] = {}
        self.macros: dict[str, Pattern] = {}
        self.labels: set[str] = set()  # of the phrases that earlier phases build
        self.marks: set[str] = set()
        self.atoms: dict[Atom, int] = {WORD: 64, EDGE: 65}  # the features come first
        self.needs: set[str] = {"segmentation"}
        self._language, self._stages, self._extra = language, stages, extra
        self._depth = 0

    def atom(self, attribute: str, *values: str) -> Test:
        return (self.atoms.setdefault(Atom(attribute, tuple(sorted(set(values)))), 64 + len(self.atoms)),)

    def require(self, stage: str, token: Token) -> None:
        if stage not in self._stages:
            problem = f"'{token.text}' needs the stage '{stage}', which is switched off or runs after these rules"
            raise token.error(problem, "Analyse with that stage, or take the test out")
        self.needs.add(stage)

    def pattern(self, source: Statement) -> Pattern:
        token, choices = source.peek(), [self._sequence(source)]
        while source.accept("|"):
            choices.append(self._sequence(source))
        found = compound("choice", choices)
        if found.depth > 3 * _DEEPEST or len(found.test) > _LONGEST_TEST:
            raise token.error("this pattern is too intricate once its macros are expanded", "Split it over phases")
        return found

    def _enter(self, source: Statement) -> None:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise source.peek().error("this is nested too deeply", "Split the rule over phases")

    def _sequence(self, source: Statement) -> Pattern:
        parts = [self._element(source)]
        while source and not source.sees("|", ")", ";", "<", ">"):
            parts.append(self._element(source))
        return compound("sequence", parts)

    def _element(self, source: Statement) -> Pattern:
        self._enter(source)
        if source.sees(":", ahead=1):
            name = source.name("the name of a capture").text
            source.next()
            found = compound("capture", [self._element(source)], name)
        else:
            found = self._repeated(self._primary(source), source)
        self._depth -= 1
        return found

    def _repeated(self, part: Pattern, source: Statement) -> Pattern:
        if source.accept("?"):
            return compound("optional", [part])
        if source.accept("+"):
            return compound("repeat", [part])
        if source.accept("*"):
            return compound("optional", [compound("repeat", [part])])
        if not source.sees("{"):
            return part
        brace, least = source.next(), self._count(source)
        most = self._count(source) if source.accept(",") else least
        source.expect("}")
        if not least <= most > 0:
            raise brace.error("this range allows no repetition", "Write {least,most}, with most at least 1")
        return compound("sequence", [part] * least + [compound("optional", [part])] * (most - least))

    def _count(self, source: Statement) -> int:
        text = source.peek().text
        if not (text.isdecimal() and len(text) < 4 and int(text) <= _MOST_REPEATS):
            raise source.missing(f"a number up to {_MOST_REPEATS}")
        return int(source.next().text)

    def _primary(self, source: Statement) -> Pattern:
        token = source.peek()
        if source.accept("("):
            found = self.pattern(source)
            source.expect(")")
        elif token.quoted:
            words = fold(source.value().text).split()
            found = compound("sequence", [Pattern("test", test=self.atom("form", word)) for word in words])
        elif source.sees("^", "$", "."):
            edge = (self.atoms[EDGE],)
            found = Pattern("test", test=(*edge, NOT) if source.next().text == "." else edge)
        elif source.sees("["):
            found = Pattern("test", test=self._bracket(source))
        else:
            found = self._named(source.name("a test, a tag, a phrase or a macro"))
        if source.sees("[") and source.peek().attached:
            found = Pattern("test", test=joined(AND, [self._single(found, token), self._bracket(source)]))
        return found

    def _named(self, token: Token) -> Pattern:
        if token.text in self.macros:
            return self.macros[token.text]
        if token.text in self.labels:
            return Pattern("test", test=self.atom("phrase", token.text))
        if token.text in UPOS:
            self.require("tagging", token)
            return Pattern("test", test=joined(AND, [self.atom("tag", token.text), self.atom("phrase", "")]))
        remedy = "Put a word in quotes; define a macro, or build a phrase, before using it"
        raise token.unknown(
            "a tag, a macro or a phrase of an earlier phase", [*UPOS, *self.macros, *self.labels], remedy
        )

    def _single(self, pattern: Pattern, token: Token) -> Test:
        if pattern.kind != "test":
            raise token.error("this is a pattern, where a test on one item is needed", "Test each of its items instead")
        return pattern.test

    def _bracket(self, source: Statement) -> Test:
        source.expect("[")
        return self._condition(source, "]")

    def _condition(self, source: Statement, closing: str) -> Test:
        choices: list[list[Test]] = [[self._factor(source)]]
        while not source.accept(closing):
            if not source:
                raise source.missing(f"'{closing}'")
            if source.accept("or"):
                choices.append([])
            choices[-1].append(self._factor(source))
        test = joined(OR, [joined(AND, factors) for factors in choices])
        if len(test) > _LONGEST_TEST:
            raise source.peek(-1).error("this test is too long once its macros are expanded", "Use a word list")
        return test

    def _factor(self, source: Statement) -> Test:
        self._enter(source)
        if source.accept("!"):
            test = (*self._factor(source), NOT)
        elif source.accept("("):
            test = self._condition(source, ")")
        elif source.sees("=", "!=", ahead=1):
            attribute, negated = source.name("an attribute"), source.next().text == "!="
            values = [source.value()]
            while source.accept("|"):
                values.append(source.value())
            test = self._comparison(attribute, values) + (NOT,) * negated
        else:
            token = source.name("a test such as lemma=ser")
            test = self._single(self._named(token), token)
        self._depth -= 1
        return test

    def feature(self, name: Token, value: Token | None = None) -> list[str]:
        """The `Name=Value` pairs of a feature, or the one given."""
        if name.text not in FEATURE_MASK:
            raise name.unknown("a feature", FEATURE_MASK)
        self.require("tagging", name)
        values = [pair.partition("=")[2] for pair in FEATURE_BIT if pair.startswith(f"{name.text}=")]
        if value and value.text not in values:
            raise value.unknown(f"a value of {name.text}", values)
        return [f"{name.text}={text}" for text in ([value.text] if value else values)]

    def words(self, token: Token) -> tuple[str, ...]:
        if token.quoted or not token.text.startswith("@"):
            return (token.text,)
        if token.text[1:] not in self.lists:
            raise token.unknown("a list", [f"@{name}" for name in self.lists], "Define the list before using it")
        return self.lists[token.text[1:]]

    def _kinds_of(self, token: Token) -> list[str]:
        from ..senses import WordNet

        wordnet = WordNet(self._language)
        try:
            return [fold(lemma) for kind in self.words(token) for lemma in wordnet.kinds_of(kind, least=_LIKELY)]
        except PesquisaError as error:
            raise token.error(error.problem, error.remedy) from None

    def _comparison(self, attribute: Token, values: list[Token]) -> Test:
        name = attribute.text
        if name in FEATURE_MASK:
            return joined(OR, [feature_test(self.feature(attribute, value)[0]) for value in values])
        if name == "is":
            for value in values:
                if value.text not in self.marks:
                    raise value.unknown("a mark that an earlier phase sets", self.marks, "Set it first with 'mark'")
            return joined(OR, [self.atom(name, value.text) for value in values])
        if name in self._extra:
            return self.atom(name, *(word for value in values for word in self.words(value)))
        if name == "kind":
            self.require("tagging", attribute)
            return self.atom("lemma", *(lemma for value in values for lemma in self._kinds_of(value)))
        if name not in ATTRIBUTES:
            raise attribute.unknown("an attribute", [*ATTRIBUTES, *FEATURE_MASK, *self._extra, "is", "kind"])
        found, allowed = [], ATTRIBUTES[name].values
        for value in values:
            for word in self.words(value):
                if allowed and word not in allowed:
                    raise value._replace(text=word).unknown(f"a value of {name}", allowed)
                self.require(stage_of(name, word), attribute)
                found.append(" ".join(fold(word).split()) if ATTRIBUTES[name].is_word else word)
        return self.atom(name, *found)
