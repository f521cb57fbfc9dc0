"""A query in one language, as terms of the other.

A word's translations count as one term, as in Pirkola's structured queries: their frequencies add up, so a rare
translation cannot outweigh the word itself.
"""

from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np

from ..indexes._postings import keys_of
from ..indexes.snapshot import Snapshot
from ..linguistics.senses.translation import Translator
from ..linguistics.vocabulary import fold
from .queries import Queries, QueryReader
from .scoring import Clauses

_AS_WRITTEN = 0.5  # a name, a loan or a quotation may stand untranslated
_TRANSLATED = 0.7  # in a mixed index, a match in the query's own language comes first
_PHRASE = 0.5  # the weight of a multiword entry's translation, beside those of its words

_Word = tuple[int, float, str, list[tuple[str, float]]]  # its query, weight, label and translations


class _Vocabulary:
    """The words of an index, among which cognates are looked for."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot

    def __contains__(self, word: object) -> bool:
        keys = keys_of([fold(str(word))])
        return any(len(segment["form.keys"].find(keys)[0]) for _, segment in self._snapshot.holding("form"))


def _words(queries: Queries, translator: Translator) -> Iterator[_Word]:
    batch, strings = queries.batch, queries.batch.strings
    for token, upos in zip(queries.tokens.tolist(), queries.upos(queries.tokens), strict=True):
        lemma, written = strings[batch.chosen_lemma[token]], strings[batch.lower[token]]
        found = [*translator.translate(lemma, upos), (written, _AS_WRITTEN)]
        yield queries.owner[token], queries.weight[token], f"{written}/{upos}", found
    forms = [strings[number] for number in batch.lower.tolist()]
    lemmas = [strings[number] or form for number, form in zip(batch.chosen_lemma.tolist(), forms, strict=True)]
    bounds = batch.tokens.documents.tolist()
    for query, (first, last) in enumerate(pairwise(bounds)):
        for start, end, found in translator.translate_phrases(forms[first:last], lemmas[first:last]):
            if weight := _PHRASE * queries.weight[first + start : first + end].max():
                yield query, weight, " ".join(forms[first + start : first + end]) + "/", found


def translated(
    queries: Queries, target: QueryReader, snapshot: Snapshot, weights: Mapping[str, float]
) -> tuple[list[Clauses], dict[str, Clauses]]:
    """The clauses to score, and by layer the translations as plain terms, for the steps."""
    weights = {layer: _TRANSLATED * weight for layer, weight in weights.items()}
    translator = Translator(queries.reader.language, target.language, _Vocabulary(snapshot))
    words = list(_words(queries, translator))
    distinct = {label: found for _, _, label, found in words}
    batch = target.light([text for found in distinct.values() for text, _ in found])
    terms, shares = batch.plausible_lemmas(batch.content)
    owners = batch.tokens.owners()
    sizes = np.bincount(owners[batch.content], minlength=len(batch.analysis.texts))
    given = np.array([weight for found in distinct.values() for _, weight in found])
    # The words of a translation share its weight; a word's likelier lemmas get all of theirs.
    shares = np.minimum(2 * shares, 1) * (given / np.maximum(sizes, 1))[owners[terms.token]]
    firsts = owners[terms.token].searchsorted(np.cumsum([0, *map(len, distinct.values())])).tolist()
    spans = dict(zip(distinct, map(slice, firsts, firsts[1:]), strict=False))

    words = [word for word in words if spans[word[2]].stop > spans[word[2]].start]
    query, frequency = np.array([word[0] for word in words], int), np.array([word[1] for word in words])
    labels = [word[2] for word in words]
    keys = keys_of([f"→{label}" for label in labels])
    spellings = {int(key): label.rpartition("/")[0] for key, label in zip(keys, labels, strict=True)}
    span_of = {int(key): spans[label] for key, label in zip(keys, labels, strict=True)}
    layers = {"lemma": terms.key}
    if snapshot.manifest.profile == "full":
        layers["family"] = batch.types.key[batch.types.family[terms.first]]
    clauses, plain = [], {}
    for layer, members in layers.items():
        groups = {key: _group(members[span], shares[span]) for key, span in span_of.items()}
        if layer in weights:
            weight = weights[layer] + weights.get("form", 0) * (layer == "lemma")
            clauses.append(Clauses(layer, weight, query, keys, frequency, "translation", groups, lambda: spellings))
        found = [groups[key] for key in keys.tolist()]
        counts = [len(group[0]) for group in found]
        flat = np.concatenate([np.zeros(0, np.uint64), *(group[0] for group in found)])
        parts = np.concatenate([np.zeros(0), *(group[1] / group[1].sum() for group in found)])
        plain[layer] = Clauses(layer, 1.0, query.repeat(counts), flat, frequency.repeat(counts) * parts)
    return clauses + queries.clauses({layer: weights[layer] for layer in ("name", "sense") if layer in weights}), plain


def _group(keys: np.ndarray, shares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each term once, with the most that any translation gives it."""
    distinct, slots = np.unique(keys, return_inverse=True)
    most = np.zeros(len(distinct))
    np.maximum.at(most, slots, shares)
    return distinct, most
