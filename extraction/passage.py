"""One document as the rules see it: which mentions a role holds, once its pronouns are resolved."""

from bisect import bisect_left
from collections.abc import Collection, Iterator
from datetime import date
from functools import cached_property
from itertools import islice, pairwise

from .clauses import Argument, Clauses
from .mentions import Mention
from .pack import Pack
from .words import Words

_REACH = 3  # sentences back to a pronoun's antecedent
_LONGEST_PHRASE = 120
_MOST_TRIED = 30  # earlier subjects or mentions


class Passage:
    def __init__(
        self, number: int, words: Words, clauses: Clauses, mentions: list[Mention], pack: Pack, day: date | None
    ) -> None:
        self.words, self.clauses, self.mentions, self.pack, self.day = words, clauses, mentions, pack, day
        self.span = range(*words.analysis.words.documents[number : number + 2].tolist())
        self._starts = [mention.start for mention in mentions]

    @cached_property
    def predicates(self) -> list[int]:
        every = self.clauses.predicates
        return every[bisect_left(every, self.span.start) : bisect_left(every, self.span.stop)]

    @cached_property
    def _subjects(self) -> list[Argument]:
        found = {a for word in self.predicates for a in self.clauses.arguments(word) if a.role == "subject"}
        return sorted(found, key=lambda argument: argument[1:])

    def within(self, start: int, end: int, types: Collection[str]) -> list[Mention]:
        """The mentions of these types whose head is among these words."""
        near = self.mentions[bisect_left(self._starts, start - 8) : bisect_left(self._starts, end)]
        return [mention for mention in near if mention.type in types and start <= mention.head < end]

    def named(self, start: int, end: int, types: Collection[str]) -> list[Mention]:
        """Those that the phrase is about: the first, and any listed with it, but not their owners or parents."""
        tags, form, end = self.words.tag, self.words.form, min(end, start + _LONGEST_PHRASE)
        found: list[Mention] = []
        for kind in types:  # where two overlap, the type listed first
            found += [
                m for m in self.within(start, end, [kind]) if all(m.end <= o.start or o.end <= m.start for o in found)
            ]
        found.sort(key=lambda mention: mention.start)
        found = [mention for mention in found if form[mention.end : mention.end + 1] != ["'s"]] or found
        kept = found[:1]
        for before, mention in pairwise(found):
            gap = tags[before.end : mention.start]
            joins = [tag for tag in gap if tag in ("ADP", "CCONJ")]
            is_listed = "," in form[before.end : mention.start] and "CCONJ" in tags[mention.end : end]
            if joins[-1:] == ["CCONJ"] or (is_listed and not joins):
                kept.append(mention)
        return kept

    def holders(self, argument: Argument, types: Collection[str]) -> list[Mention]:
        """The mentions of these types that an argument is, or stands for."""
        if self._is_pronoun(argument):
            return self._antecedents(argument, types)
        found = self.named(argument.start, argument.end, types)
        if found or not self._is_description(argument, types):
            return found
        earlier = (self.named(subject.start, subject.end, types) for subject in self._subjects_before(argument))
        return next(filter(None, earlier), []) if argument.role == "subject" else self._latest(argument, types)

    def _is_pronoun(self, argument: Argument) -> bool:
        head = argument.head
        is_personal = self.words.has(head, "PronType=Prs") or self.words.has(head, "Poss=Yes")
        return argument.start == argument.end or (is_personal and argument.end - argument.start == 1)

    def _is_description(self, argument: Argument, types: Collection[str]) -> bool:
        """Such as `the company`."""
        words = self.words
        is_definite = words.has(argument.start, "Definite=Def") or words.has(argument.start, "PronType=Dem")
        return is_definite and any(words.lemma[argument.head] in self.pack.anaphors.get(kind, ()) for kind in types)

    def _subjects_before(self, argument: Argument) -> Iterator[Argument]:
        last = bisect_left(self._subjects, argument.start, key=lambda subject: subject.start)
        return islice((self._subjects[at] for at in reversed(range(last))), _MOST_TRIED)

    def _agree(self, one: int, other: int) -> bool:
        words = self.words
        pairs = (("Number=Sing", "Number=Plur"), ("Gender=Masc", "Gender=Fem"))
        is_name = words.tag[other] == "PROPN"
        clash = any(words.has(one, a) and words.has(other, b) for pair in pairs for a, b in (pair, pair[::-1]))
        return is_name or not clash

    def _antecedents(self, argument: Argument, types: Collection[str]) -> list[Mention]:
        """A subject goes on being the subject; the anaphora stage settles the rest, if it found one of these types."""
        words, head = self.words, argument.head
        if words.has(head, "Person=1") or words.has(head, "Person=2"):
            return []
        subject = self._last_subject(argument, types) if argument.role == "subject" else []
        if subject:
            return subject
        if len(words.analysis.antecedent) and (noun := int(words.analysis.antecedent[head])) >= 0:
            found = [m for m in self.within(noun - 8, noun + 8, types) if m.start <= noun < m.end]
            if found and (argument.role == "subject" or not self._is_own_subject(found[0], argument)):
                return found[:1]
        return [] if argument.role == "subject" else self._latest(argument, types)

    def _last_subject(self, argument: Argument, types: Collection[str]) -> list[Mention]:
        sentence = self.words.sentence
        for subject in self._subjects_before(argument):
            if sentence[argument.head] - sentence[subject.head] > _REACH:
                break
            if not self._is_pronoun(subject):
                found = self.holders(subject, types)
                is_earlier = sentence[subject.head] < sentence[argument.head]
                if found or (is_earlier and self._agree(argument.head, subject.head)):
                    return found
        return []

    def _is_own_subject(self, mention: Mention, argument: Argument) -> bool:
        subject = next(self._subjects_before(argument), None)
        sentence = self.words.sentence
        is_same = subject and sentence[subject.head] == sentence[argument.head]
        return bool(subject and is_same and subject.start <= mention.head < subject.end)

    def _latest(self, argument: Argument, types: Collection[str]) -> list[Mention]:
        sentence, last = self.words.sentence, bisect_left(self._starts, argument.start)
        for mention in reversed(self.mentions[max(last - _MOST_TRIED, 0) : last]):
            is_near = mention.type in types and sentence[argument.head] - sentence[mention.head] <= _REACH
            if is_near and self._agree(argument.head, mention.head) and not self._is_own_subject(mention, argument):
                return [mention]
        return []
