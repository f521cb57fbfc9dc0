"""Lists of names, and of the words that point to names, matched whatever their case, accents, stops and hyphens."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..analysis import Column, Tokens
from ..errors import PesquisaError
from ..language import Language
from ..tables import Tables
from ..vocabulary import Vocabulary, fold
from ._crf import spell

LABELS = ("PER", "ORG", "LOC", "MISC")
KINDS = (
    *LABELS, "given", "surname", "title", "institution", "company", "feature", "demonym", "calendar", "link",
    "wordnet-person", "wordnet-group", "wordnet-place", "wordnet-other", "person-noun", "group-noun", "place-noun",
)  # fmt: skip
BIT = {kind: 1 << number for number, kind in enumerate(KINDS)}
KIND_BITS = (1 << len(KINDS)) - 1
CONTINUES = 1 << 31  # a longer entry starts like this
_USERS = 27  # from this bit on, the label that the user gave
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
_LONGEST = 24
_PIECE = r"[^\W_]+(?:[&+][^\W_]+)*|&"
_DROPPED = str.maketrans("ñ", "n", ".-‐‑–'\u00ad")

Keys = NDArray[np.uint64]


class Entry(NamedTuple):
    kind: str
    name: str
    main: str  # the name that it is another way of writing, or else itself


class Matches(NamedTuple):
    """Tokens `first:last + 1` spell the entry at `row`. The shorter come first."""

    first: NDArray[Any]
    last: NDArray[Any]
    row: NDArray[Any]


def plain(word: str) -> str:
    """What two spellings of a word must share. Empty for a stop or a hyphen, which matching passes over."""
    word = fold(word)
    return word if word.isascii() and word.isalnum() else word.translate(_DROPPED)


def normalise(name: str) -> str:
    """`Banco de España` and `BANCO DE ESPANA` as `banco de espana`; `U.S.` as `us`."""
    return " ".join(filter(None, map(_normal_word, name.split())))


@lru_cache(1 << 16)
def _normal_word(word: str) -> str:
    word = fold(word).replace("ñ", "n")
    return word if word.isalnum() else " ".join(re.findall(_PIECE, re.sub(r"(?<!\w\w)\.|['\u00ad]", "", word)))


def keys_of(spellings: NDArray[np.uint32]) -> Keys:
    return spellings[:, 0].astype(np.uint64) | spellings[:, 1].astype(np.uint64) << np.uint64(32)


_PASSED_OVER = keys_of(spell([""], [""]))[0]


def read_entries(lines: Iterable[tuple[str, str]]) -> Iterator[Entry]:
    """From lines such as `ORG Banco de España | BdE; Telefónica`, each after its place."""
    kinds = {kind.lower(): kind for kind in KINDS[: KINDS.index("link") + 1]}
    for place, line in lines:
        kind, *rest = line.split(None, 1)
        groups = [[name.strip() for name in group.split("|") if name.strip()] for group in "".join(rest).split(";")]
        if kind.lower() not in kinds or not any(groups):
            problem = f"'{kind[:40]}' is " + ("not followed by a name" if kind.lower() in kinds else "not a label")
            remedy = f"Start the line with one of {', '.join(kinds.values())}, as in 'ORG Banco de España'"
            raise PesquisaError("bad-gazetteer", problem, remedy, place)
        yield from (Entry(kinds[kind.lower()], name, names[0]) for names in groups for name in names)


def compile_entries(entries: list[Entry], users: bool = False) -> tuple[Keys, NDArray[np.uint32], dict[str, str]]:
    """The key and bits of each entry and of each of its beginnings; and the main name of each alias."""
    vocabulary = Vocabulary()
    tokens = Tokens(*vocabulary.tokenize([entry.name for entry in entries]))
    keys = keys_of(spell(vocabulary.strings, [plain(word) for word in vocabulary.strings]))[tokens.form]
    owners, keys = tokens.owners()[keys != _PASSED_OVER], keys[keys != _PASSED_OVER]
    depth = np.arange(len(keys)) - np.searchsorted(owners, owners)
    for level in range(1, _LONGEST):
        at = np.flatnonzero(depth == level)
        keys[at] += keys[at - 1] * _MULTIPLIER
    bits = np.array([BIT[entry.kind] for entry in entries], np.uint32)[owners]
    if users:
        bits |= (bits & 15) << _USERS
    bits[:-1][owners[1:] == owners[:-1]] = CONTINUES
    aliases = {f"{kind} {normalise(name)}": normalise(main) for kind, name, main in entries if name != main}
    return *_merged(keys[depth < _LONGEST], bits[depth < _LONGEST]), aliases


def _merged(keys: Keys, bits: NDArray[np.uint32]) -> tuple[Keys, NDArray[np.uint32]]:
    distinct, rows = np.unique(keys, return_inverse=True)
    merged = np.zeros(len(distinct), np.uint32)
    np.bitwise_or.at(merged, rows, bits)
    return distinct, merged


class Gazetteer:
    """The shipped lists, compiled, with the user's `names.txt` added."""

    def __init__(self, language: Language) -> None:
        tables = Tables(language.shipped("compiled/names"), "Install Pesquisa again")
        self._keys, self.bits = tables["keys"], tables["bits"]
        self._aliases: dict[str, str] = tables.meta["aliases"]
        self.has_own = bool(own := language.own("names.txt"))
        if own:
            lines = [row for row in language.lines("names.txt") if row[0].startswith(str(own))]
            keys, bits, aliases = compile_entries(list(read_entries(lines)), users=True)
            self._keys, self.bits = _merged(np.append(self._keys, keys), np.append(self.bits, bits))
            self._aliases |= aliases

    def value(self, label: str, name: str) -> str:
        """The normal form of the name, or of the one that it is an alias of."""
        name = normalise(name)
        find = self._aliases.get
        return find(f"{label} {name}") or find(f"LOC {name}") or find(f"ORG {name}") or name

    def find(self, keys: Keys) -> tuple[NDArray[Any], NDArray[np.uint32]]:
        """The row and the bits of each key; no bits if it is not listed."""
        rows = np.minimum(np.searchsorted(self._keys, keys), len(self._keys) - 1)
        return rows, self.bits[rows] * (self._keys[rows] == keys)

    def match(self, keys: Keys, bits: NDArray[np.uint32], forms: Column, documents: Column) -> Matches:
        """The entries of several words, and the user's of one. `keys` and `bits` are indexed by `forms`."""
        kept = np.flatnonzero((keys != _PASSED_OVER)[forms])
        forms, bounds = forms[kept], np.searchsorted(kept, documents)
        opens = np.zeros(len(forms) + 1, bool)
        opens[bounds] = True
        first = np.flatnonzero((bits >> _USERS).astype(bool)[forms])
        running, found = keys[forms[first]], []
        for extra in range(_LONGEST):
            if extra or self.has_own:
                rows, here = self.find(running)
            else:
                rows, here = first, bits[forms[first]]
            whole = np.flatnonzero(here & KIND_BITS if extra else self.users_labels(here))
            found.append((kept[first[whole]], kept[first[whole] + extra], rows[whole]))
            going = (here >= CONTINUES) & ~opens[first + extra + 1]
            if not going.any():
                break
            first = first[going]
            running = running[going] * _MULTIPLIER + keys[forms[first + extra + 1]]
        return Matches(*map(np.concatenate, zip(*found, strict=True)))

    @staticmethod
    def users_labels(bits: NDArray[np.uint32]) -> NDArray[Any]:
        return bits >> _USERS & 15
