"""Boolean retrieval: which documents a parsed query matches, and which of its terms a ranking should weigh."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property, reduce

import numpy as np

from ..indexes._postings import keys_of
from ..indexes.fields import field_keys, field_name
from ..indexes.postings import Keys
from ..indexes.snapshot import Snapshot
from ..indexes.terms import Batch
from ..indexes.word_types import PLAUSIBLE
from ..linguistics.vocabulary import fold
from ._top import edit_distances
from .filters import between, field_names, having, marked, values_of
from .models import Array
from .scoring import Clauses
from .syntax import Node, query_error

MOST_EXPANSIONS = 10_000
_MOST_EDITS = 3


class Matcher:
    """Evaluates one query. Afterwards `words`, with their boosts, and `clauses` hold what it asks for."""

    def __init__(self, snapshot: Snapshot, read: Callable[[Sequence[str]], Batch], query: str) -> None:
        self._snapshot, self._read, self._query = snapshot, read, query
        self.words: list[tuple[str, float]] = []
        self.clauses: list[Clauses] = []

    def match(self, node: Node, wanted: bool = True) -> Array:
        """Marks the matching documents. A leaf that has no word in it, such as `-`, is passed over."""
        found = self._match(node, wanted)
        return np.zeros(self._snapshot.size, bool) if found is None else found

    def _match(self, node: Node, wanted: bool) -> Array | None:
        if not node.children:
            return self._leaf(node, wanted)
        if node.kind in ("and", "or", "not"):
            parts = (self._match(child, wanted != (node.kind == "not")) for child in node.children)
            result = None
            for part in (part for part in parts if part is not None):
                result = part if result is None else result | part if node.kind == "or" else result & part
            return self._snapshot.live & ~result if node.kind == "not" and result is not None else result
        first = self._match(node.children[0], wanted)
        for child in node.children[1:]:
            other = self._match(child, wanted and node.kind == "andmaybe")
            if first is not None and other is not None and node.kind != "andmaybe":
                first = first & (~other if node.kind == "andnot" else other)
        return first

    def _leaf(self, node: Node, wanted: bool) -> Array | None:
        snapshot, name = self._snapshot, field_name(node.field)
        name = "" if name == "text" and name not in snapshot.fields else name
        if name and name not in field_names(snapshot):
            remedy = f"Use {', '.join(field_names(snapshot)[:40])}, or put the text in quotation marks"
            raise query_error(
                self._query, max(node.column - len(node.field) - 1, 1), f"there is no field '{name}'", remedy
            )
        if node.kind == "every" or (node.kind == "wildcard" and not name and not node.text.strip("*")):
            return snapshot.live
        if name and node.kind == "range":
            return having(snapshot, name, between(values_of(snapshot, name), *node.options))
        if name in ("id", "lang") and name not in snapshot.fields:
            values = _wildcard(node.text, values_of(snapshot, name)) if node.kind == "wildcard" else [node.text]
            return having(snapshot, name, values)
        if node.kind in ("word", "phrase"):
            return self._text(node, name, wanted)
        keys = keys_of(self._expand(node, name))
        if wanted and len(keys):
            self._want("form", name, keys, node.boost)
        return self._any("form", name, keys)

    def _text(self, node: Node, name: str, wanted: bool) -> Array | None:
        batch = self._read([node.text])
        forms = batch.form
        if not len(forms.key):
            return None
        if wanted and not name:
            self.words.append((node.text, node.boost))
        elif wanted:
            for key in forms.key[batch.is_content[forms.token]]:
                self._want("form", name, np.array([key]), node.boost)
        if node.kind == "phrase" or len(forms.key) > 1:  # `anti-virus` is two words in a row
            return self._phrase(name, forms.key, node.options[0] if node.options else 1)
        return self._word(batch, name)

    def _word(self, batch: Batch, name: str) -> Array:
        """Any plausible lemma of the word; the word as typed, if it has no accents; its kin among stop words."""
        forms = batch.form
        lemmas, shares = batch.plausible_lemmas(forms.token)
        lemmas = lemmas.select(shares >= PLAUSIBLE)
        written = batch.strings[batch.lower[forms.token[0]]]
        spellings = {form for lemma in lemmas.first for form in self._stop_forms.get(batch.strings[lemma], ())}
        if written == fold(written) or not batch.is_content[forms.token[0]]:
            spellings.add(fold(written))
        return self._any("lemma", name, lemmas.key) | self._any("form", name, keys_of(list(spellings)))

    @cached_property
    def _stop_forms(self) -> dict[str, list[str]]:
        """Stop words are not in the lemma layer, and yet `ser` should find `fue`."""
        stop_words = sorted(self._read([""]).types.lexicon.stop_words)
        batch = self._read(stop_words)
        alone = batch.tokens.documents[:-1][np.diff(batch.tokens.documents) == 1]
        best = batch.types.lemmas(batch.lower[alone])[batch.lower[alone], 0]
        forms: dict[str, list[str]] = {}
        for word, lemma in zip(batch.lower[alone].tolist(), best.tolist(), strict=True):
            forms.setdefault(batch.strings[lemma], []).append(fold(batch.strings[word]))
        return forms

    def _place(self, layer: str, name: str, keys: Keys) -> tuple[str, Keys]:
        return (f"field_{layer}", field_keys(name, keys)) if name else (layer, keys)

    def _any(self, layer: str, name: str, keys: Keys) -> Array:
        return marked(self._snapshot, self._snapshot.postings(*self._place(layer, name, keys)).docs)

    def _want(self, layer: str, name: str, keys: Keys, boost: float) -> None:
        """The words of a pattern count as one term, so that a rare one among them does not outweigh the query."""
        layer, keys = self._place(layer, name, keys)
        groups = {int(keys[0]): (keys, np.ones(len(keys)))}
        self.clauses.append(Clauses(layer, 1.0, np.zeros(1, int), keys[:1], np.array([boost]), "query", groups))

    def _phrase(self, name: str, keys: Keys, slop: int) -> Array:
        """The words in this order, each at most `slop` places after the one before."""
        distinct, slots = np.unique(keys, return_inverse=True)
        postings = self._snapshot.postings(*self._place("form", name, distinct), positions=True)
        places = (postings.docs.astype(np.int64) << 32).repeat(postings.tfs) | postings.positions
        lists = np.split(places, np.cumsum(postings.totals()).astype(int)[:-1])

        def follow(before: Array, after: Array) -> Array:
            if not len(before):
                return before
            gaps = after - before[np.maximum(before.searchsorted(after) - 1, 0)]
            return after[(gaps > 0) & (gaps <= min(slop, 1 << 30))]

        return marked(self._snapshot, reduce(follow, [lists[slot] for slot in slots]) >> 32)

    def _expand(self, node: Node, name: str) -> list[str]:
        layer, start = ("field_form", f"{name} ") if name else ("form", "")
        spelt = (word for _, segment in self._snapshot.holding(layer) for word in segment.words(layer))
        words, text = list({word[len(start) :] for word in spelt if word and word.startswith(start)}), fold(node.text)
        if node.kind == "wildcard":
            found = _wildcard(text, words)
        elif node.kind == "range":
            low, high, *is_open = node.options
            found = between(words, low and fold(low), high and fold(high), *is_open)
        else:
            edits, fixed = node.options
            if edits > _MOST_EDITS:
                raise query_error(
                    self._query, node.column, f"{edits} edits are too many", f"Allow {_MOST_EDITS} at most"
                )
            words = [word for word in words if word.startswith(text[:fixed])]
            found = [words[at] for at in np.flatnonzero(edit_distances(text[:300], words, edits) <= edits)]
        if len(found) > MOST_EXPANSIONS:
            problem = f"this matches {len(found):,} different words, and the limit is {MOST_EXPANSIONS:,}"
            raise query_error(self._query, node.column, problem, "Give more of its letters")
        return sorted(found)


def _wildcard(pattern: str, words: list[str]) -> list[str]:
    """Each piece between stars is taken at its first place and never given back, so no pattern takes long."""
    first, *rest = (".".join(map(re.escape, piece.split("?"))) for piece in pattern.split("*"))
    middle = "".join(f"(?>.*?{piece})" for piece in rest[:-1] if piece)
    return list(filter(re.compile(first + middle + (f".*{rest[-1]}" if rest else "")).fullmatch, words))
