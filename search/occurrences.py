"""Finds a query's terms in the text of some documents, by analysing them again as the index did."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..indexes.layers import Terms
from ..indexes.terms import Batch, anaphor_keys
from .queries import QueryReader
from .scoring import Block

CLOSEST_FIRST = ("form", "lemma", "name", "family", "sense", "pair", "anaphor")
_LONGEST = 20_000  # characters of a document that are analysed in full; the light analysis picks which


class Occurrence(NamedTuple):
    block: int  # the clause is row `row` of that block
    row: int
    layer: str
    spans: tuple[tuple[int, int], ...]  # of the words, in the text
    written: str


def _wanted(block: Block) -> tuple[np.ndarray, np.ndarray]:
    """The keys that the block looks for, in order, and the row of each one's clause."""
    groups = block.clauses.groups or {}
    members = [groups[key][0] if key in groups else np.array([key], np.uint64) for key in block.clauses.key.tolist()]
    keys = np.concatenate([np.zeros(0, np.uint64), *members])
    order = keys.argsort()
    return keys[order], np.arange(len(members)).repeat([len(group) for group in members])[order]


def _describe(batch: Batch, text: str, layer: str, token: int, partner: int) -> tuple[tuple[tuple[int, int], ...], str]:
    own, other = ((int(batch.tokens.start[at]), int(batch.tokens.end[at])) for at in (token, partner))
    whole = min(own[0], other[0]), max(own[1], other[1])
    if layer == "anaphor":
        return (own,), f"{text[slice(*own)]} → {text[slice(*other)]}"
    return (own, other) if layer == "pair" else (whole,), " ".join(text[slice(*whole)].split())


def _find(batch: Batch, blocks: Sequence[Block], layers: Sequence[str]) -> list[list[Occurrence]]:
    found: list[list[Occurrence]] = [[] for _ in batch.analysis.texts]
    owners = batch.tokens.owners()

    def collect(number: int, layer: str, terms: Terms, keys: np.ndarray, rows: np.ndarray) -> None:
        places = keys.searchsorted(terms.key)
        for at in np.flatnonzero(keys.take(places, mode="clip") == terms.key).tolist():
            token = int(terms.token[at])
            partner = token if terms.partner is None else terms.partner[at]
            spans, written = _describe(batch, batch.analysis.texts[int(owners[token])], layer, token, partner)
            found[owners[token]].append(Occurrence(number, int(rows[places[at]]), layer, spans, written))

    for number, block in enumerate(blocks):
        layer = block.clauses.layer
        if layer in layers and len(block.slot):
            keys, rows = _wanted(block)
            collect(number, layer, batch.layer(layer), keys, rows)
            if "anaphor" in layers:
                keys = anaphor_keys(layer, keys)
                collect(number, "anaphor", batch.anaphor, np.sort(keys), rows[keys.argsort()])
    return found


def occurrences(
    reader: QueryReader, texts: Sequence[str], blocks: Sequence[Block], layers: Sequence[str]
) -> list[tuple[str, list[Occurrence]]]:
    """For each text: the text, or of a very long one the most promising stretch, and the terms found there."""
    texts = [text if len(text) <= _LONGEST else _stretch(reader, text, blocks) for text in texts]
    return list(zip(texts, _find(reader.as_documents(texts), blocks, layers), strict=True))


def _stretch(reader: QueryReader, text: str, blocks: Sequence[Block]) -> str:
    batch, half = reader.light([text]), _LONGEST // 2
    worth = np.zeros(len(text) // half + 1)
    for block in blocks:
        if block.clauses.layer in ("form", "lemma", "family") and len(block.slot):
            terms, (keys, rows) = batch.layer(block.clauses.layer), _wanted(block)
            places = keys.searchsorted(terms.key)
            hits = keys.take(places, mode="clip") == terms.key
            cells = np.unique(batch.tokens.start[terms.token[hits]].astype(int) // half * len(keys) + places[hits])
            worth += np.bincount(cells // len(keys), np.abs(block.factor[rows[cells % len(keys)]]) + 1, len(worth))
    start = max(int(worth.argmax()) * half - half // 2, 0)
    if start:
        start = text.find(" ", start, start + 100) + 1 or start
    return text[start : start + _LONGEST]
