"""Examples of the rarer readings of common words, which a treebank has too few of to learn from.

`sobre` is a preposition so often that nothing would teach a tagger to doubt it. Putting it in the place of other
subjunctives does, and teaches at the same time how far a context should count against any word's habits.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from math import sqrt
from random import Random

from ..lexicon import Lexicon
from ..tags import UPOS_NUMBER
from .variation import Example, Line

_NOUN, _VERB = UPOS_NUMBER["NOUN"], UPOS_NUMBER["VERB"]
_FEWEST, _MOST = 4, 1500  # uses of a word: a rarer one has no habits, and a commoner one is best left to them
_FEWEST_OF_VERB = 2
_MINORITY = 0.6
_RATE = 0.5  # of the nouns and verbs that some homograph could replace, at most
_EXAMPLES = 5  # of each reading, times the fourth root of the word's count
_REACH = 6


class Homographs:
    def __init__(self, lines: Sequence[Line], lexicon: Lexicon) -> None:
        words = Counter(word for line in lines for word in line if word.reliable and word.form.islower())
        uses, tagged, verbs, slots = Counter(), Counter(), Counter(), Counter()
        for word, count in words.items():
            uses[word.form] += count
            tagged[word.form, word.upos] += count
            slots[word.upos, word.feats] += count
            verbs[word.lemma] += count * (word.upos == _VERB)
        readings = [word for word in words if word.upos == _NOUN and word.feats]
        verb_slots = [feats for upos, feats in slots if upos == _VERB]
        for form in (form for form, count in uses.items() if _FEWEST <= count <= _MOST):
            for lemma, upos, feats, _, guessed in lexicon.readings(form):
                if upos == "VERB" and feats and not guessed and verbs[lemma] >= _FEWEST_OF_VERB:
                    readings += [Example(form, _VERB, own, lemma, True) for own in verb_slots if own & feats == feats]
        self._by_slot: dict[tuple[int, int], list[Example]] = defaultdict(list)
        for word in readings:
            if _FEWEST <= uses[word.form] <= _MOST and tagged[word.form, word.upos] < _MINORITY * uses[word.form]:
                self._by_slot[word.upos, word.feats].append(word)
        self._weights = {slot: [sqrt(sqrt(uses[w.form])) for w in found] for slot, found in self._by_slot.items()}
        self._rates = {slot: min(_EXAMPLES * sum(self._weights[slot]) / slots[slot], _RATE) for slot in self._by_slot}

    def examples(self, line: Line, random: Random) -> Iterator[Line]:
        """Stretches of the line with one word replaced."""
        for at, word in enumerate(line):
            slot = word.upos, word.feats
            if slot in self._rates and word.reliable and word.form.islower() and random.random() < self._rates[slot]:
                (other,) = random.choices(self._by_slot[slot], self._weights[slot])
                yield [*line[max(at - _REACH, 0) : at], other, *line[at + 1 : at + _REACH]]
