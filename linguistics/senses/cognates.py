"""Guesses how a learned word is spelt in the other language, by the rules in `lang/<code>/cognates-<code>.txt`."""

from ..errors import PesquisaError
from ..language import Language
from ..vocabulary import fold

_SHORTEST_STEM, _LONGEST_WORD = 3, 30
_MOST_CHANGES, _MOST_STEMS = 3, 60

Rule = tuple[str, str]


class Cognates:
    def __init__(self, source: Language, target: Language) -> None:
        self._endings: list[Rule] = [("", "")]
        self._beginnings: list[Rule] = []
        self._letters: list[Rule] = []
        for language, other in (source, target), (target, source):
            for place, line in language.lines(f"cognates-{other.code}.txt"):
                first, *rest = fold(line).split()
                if not rest or (first != "-" and not first.strip("-")):
                    remedy = "Write a spelling and then its counterparts, as in `-tion -cion`"
                    raise PesquisaError("bad-resources", f"'{line}' is not a rule", remedy, place)
                rules = self._endings if first[0] == "-" else self._beginnings if first[-1] == "-" else self._letters
                pairs = [(first.strip("-"), second.strip("-")) for second in rest]
                rules += pairs if language is source else [pair[::-1] for pair in pairs]

    def spellings(self, word: str) -> dict[str, int]:
        """Possible spellings, without accents, each with the number of changes that it takes. Most are not words."""
        word = fold(word)
        found = {word: 0}
        if not word.isalpha() or len(word) > _LONGEST_WORD:
            return found
        stems: dict[str, dict[str, int]] = {}
        for old, new in self._endings:
            if word.endswith(old) and len(stem := word[: len(word) - len(old)]) >= _SHORTEST_STEM:
                if stem not in stems:
                    stems[stem] = self._respelt(stem)
                for spelling, changes in stems[stem].items():
                    changes += old != new
                    found[spelling + new] = min(changes, found.get(spelling + new, changes))
        return found

    def _respelt(self, stem: str) -> dict[str, int]:
        """From left to right, so that no rule rewrites what another wrote."""
        edits = [(0, old, new) for old, new in self._beginnings if stem.startswith(old)]
        for old, new in self._letters:
            if old in stem:
                edits += [(at, old, new) for at in range(len(stem)) if stem.startswith(old, at)]
        found, partial = {stem: 0}, [("", 0)]
        for changes in range(1, _MOST_CHANGES + 1):
            partial = [
                (done + stem[end:at] + new, at + len(old))
                for done, end in partial
                for at, old, new in edits
                if at >= end
            ]
            if changes > 2:
                del partial[_MOST_STEMS:]
            for done, end in partial:
                found.setdefault(done + stem[end:], changes)
        return found

    def skeleton(self, word: str) -> str:
        """With every rule for letters applied, so that cognates of either language begin alike."""
        word = fold(word)
        for old, new in self._beginnings:
            if word.startswith(old):
                word = new + word[len(old) :]
        for old, new in self._letters:
            if old in word:
                word = word.replace(old, new)
        return word
