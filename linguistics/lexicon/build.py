"""Compiles the lexicon: every form of every lemma, with and without accents, and a guesser learned from them."""

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ..language import Language
from ..tables import write_tables
from ..tags import FEATURE_BIT, UPOS_NUMBER, feature_bits
from ..vocabulary import fold
from ._automaton import minimise
from .entries import Entry, read_entries
from .estimation import estimate
from .outputs import Output, edit, pack_lists
from .paradigms import Form, Paradigms
from .sources import Lemmas, Usage, irregular_cells

_UNACCENTED = 0.1  # how often an accent is left out
_BESIDE_CLOSED = 0.1  # `la` and `no` are nouns too, but hardly ever
_LEAST_COUNT = 40  # of a word that is kept only for its frequency and cluster
_COMMON_VERB = 300  # only these have even their unattested forms entered without accents
_LEAST_NAME, _NAME_CAPITALS = 25, 0.7
_LEAST_SHARE = 0.008
_LONGEST_ENDING, _LEAST_ENDINGS, _COMMON = 7, 6, 3000
_DERIVED_CELLS, _FEMININE = feature_bits("Number=Plur|Degree=Cmp,Sup,Abs"), FEATURE_BIT["Gender=Fem"]
_SHARES = (0.003, 0.02, 0.06, 0.15, 0.3, 0.5, 0.75, 1.0)
_BETWEEN = [(low * high) ** 0.5 for low, high in pairwise(_SHARES)]
_OPEN = ("NOUN", "VERB", "ADJ", "ADV")


class _Row(NamedTuple):
    word: str  # as looked up
    form: str  # as it should be written
    lemma: str
    tag: tuple[str, int]
    entry: int  # the lemma with its part of speech
    factor: float


def _inflected(paradigms: Paradigms, lemmas: Lemmas, usage: Usage, lemma: str, upos: str) -> list[Form]:
    forms = paradigms.inflect(lemma, upos, lemmas.listed.get(lemma), usage.counts.__contains__)
    irregular = [
        Form(text, feats, False)
        for text in lemmas.irregular.get((lemma, upos), ())
        for feats in irregular_cells(text, upos, paradigms.data["irregular"])
        if text.isalpha()
    ]
    replaced = {form.feats for form in irregular}
    # `learned` lives beside `learnt`, but `seed` is no form of `see`.
    forms = [
        form._replace(rare=True) if form.feats in replaced else form
        for form in forms
        if form.feats not in replaced or not any((form.text, tag) in lemmas.known for tag in ("NOUN", "VERB"))
    ]
    return [form for form in forms if not form.rare or usage.counts.get(form.text, 0) > 5] + irregular


def _open_classes(
    paradigms: Paradigms, listed: list[Entry], usage: Usage, code: str
) -> dict[tuple[str, str], list[Form]]:
    """The forms of each lemma. The lists' plurals and comparatives are no lemmas, unless the base is far rarer."""
    lemmas = Lemmas(code, paradigms.data.get("untagged", []), usage)
    lemmas.known |= {(entry.lemma, entry.upos) for entry in listed if entry.inflects}
    lemmas.known -= {(verb, "VERB") for verb in paradigms.data.get("listed_in_full", ())}
    for pattern, upos in paradigms.data["productive"]:
        found = [word for word in filter(re.compile(pattern).search, usage.counts) if usage.counts[word] > _LEAST_COUNT]
        lemmas.known |= {(word, upos) for word in _best_spelt(found, usage)}
    table = {entry: _inflected(paradigms, lemmas, usage, *entry) for entry in sorted(lemmas.known)}
    inflected = {
        (form.text, tag)
        for (lemma, upos), forms in table.items()
        for form in forms
        if form.feats & _DERIVED_CELLS and upos != "VERB" and form.text != lemma and len(lemma) > 2
        if usage.counts.get(form.text, 0) <= 8 * usage.counts.get(lemma, 0)
        for tag in (upos, "ADJ", "NOUN")[: 3 if form.text.endswith("s") else 1]
    } - {(entry.lemma, entry.upos) for entry in listed if entry.inflects}
    return {entry: forms for entry, forms in table.items() if entry not in inflected}


def _best_spelt(words: list[str], usage: Usage) -> list[str]:
    """Of words that differ only in accents, the accented one unless it is much rarer."""
    ranked = sorted(words, key=lambda word: usage.counts[word] * (1 if word.isascii() else 5))
    return sorted({fold(word): word for word in ranked}.values())


def _rows(language: Language, usage: Usage) -> Iterator[_Row]:
    paradigms = Paradigms(language)
    listed = list(read_entries(language.lines("words.txt")))
    closed: dict[str, int] = defaultdict(int)
    entries: dict[tuple[str, ...], int] = {}

    def number(*key: str) -> int:
        return entries.setdefault(key, len(entries))

    for form, lemma, upos, feats, inflects in listed:
        if upos in ("NOUN", "VERB") and not inflects:
            yield _Row(form, form, lemma, (upos, feats), number(lemma, upos), 1.0)
        elif not inflects:
            yield _Row(form, form, lemma, (upos, feats), number(form, lemma, upos, str(feats)), 9 * 0.9 ** closed[form])
            closed[form] += 1
    table = _open_classes(paradigms, listed, usage, language.code)
    for (lemma, upos), forms in table.items():
        entry = number(lemma, upos)
        for text, feats, _ in forms:
            factor = _BESIDE_CLOSED if text in closed and upos != "VERB" else 1.0
            if upos == "NOUN" and feats & _FEMININE and text != lemma and (text.removesuffix("s"), upos) in table:
                factor *= 1.0 if text.removesuffix("s") == lemma else 0.5  # `política` is rather a noun of its own
            yield _Row(text, text, lemma, (upos, feats), entry, factor)
            if upos == "VERB" and lemma in paradigms.data["auxiliaries"]:
                yield _Row(text, text, lemma, ("AUX", feats), number(lemma, "AUX"), 1.1)
    known = {*closed, *(form.text for forms in table.values() for form in forms)}
    known |= {fold(word) for word in known if not word.isascii()}
    names = [w for w, n in usage.counts.items() if n > _LEAST_NAME and usage.capitalised(w) > _NAME_CAPITALS]
    unlikely = re.compile(paradigms.data["no_name"])
    for word in _best_spelt([name for name in names if not unlikely.search(name)], usage):
        if word not in known:
            yield _Row(word, word, word, ("PROPN", 0), number(word, "PROPN"), 1.0)


def _rounded(share: float) -> float:
    """Coarse enough that most words can share their list of readings."""
    return _SHARES[bisect(_BETWEEN, share)]


def _guesser(rare: list[tuple[str, list[Output]]], tags: list[tuple[str, int]]) -> dict[str, Any]:
    """Each ending's readings among the rarer words, smoothed with those of the next shorter ending."""
    counts: dict[str, dict[tuple[int, str, int], float]] = defaultdict(lambda: defaultdict(float))
    for word, outputs in rare:
        backwards = word[::-1]
        for drop, add, tag, share in outputs:
            if tags[tag][0] in _OPEN and share > 0.04:
                for size in range(drop, min(_LONGEST_ENDING, len(word) - 2) + 1):
                    counts[backwards[:size]][drop, add, tag] += share
    smoothed: dict[str, dict[tuple[int, str, int], float]] = {}
    for ending in sorted(counts):
        found, total = counts[ending], sum(counts[ending].values())
        if total >= _LEAST_ENDINGS:
            shorter = next((smoothed[ending[:n]] for n in range(len(ending) - 1, -1, -1) if ending[:n] in smoothed), {})
            shares = {key: (found.get(key, 0) + 3 * shorter.get(key, 0)) / (total + 3) for key in (*found, *shorter)}
            smoothed[ending] = dict(sorted(shares.items(), key=lambda item: (-item[1], item[0]))[:10])
    lists = ([(*key, _rounded(p)) for key, p in shares.items() if p > 0.01] for shares in smoothed.values())
    automaton = {f"endings.{name}": array for name, array in minimise(list(smoothed)).items()}
    return automaton | pack_lists("guesses", lists)


def build(language: Language) -> None:
    usage = Usage(language.code)
    rows = list(dict.fromkeys(_rows(language, usage)))

    def in_use(row: _Row) -> bool:
        return row.word in usage.counts or row.tag[0] != "VERB" or usage.counts.get(row.lemma, 0) > _COMMON_VERB

    bare = [(row, fold(row.word)) for row in rows if not row.word.isascii() and in_use(row)]
    rows += [_Row(word, *row[1:5], row.factor * _UNACCENTED) for row, word in bare if word != row.word]
    words = sorted({row.word for row in rows} | {word for word, n in usage.counts.items() if n > _LEAST_COUNT})
    rank = {word: number for number, word in enumerate(words)}
    tags = sorted({row.tag for row in rows} | {("PROPN", 0)})
    tag_number = {tag: number for number, tag in enumerate(tags)}
    counts = np.array([usage.counts.get(word, 0) for word in words])
    clusters = np.unique([0, *(usage.clusters.get(word, 0) for word in words)], return_inverse=True)[1][1:]
    word_column, tag_column = np.array([rank[r.word] for r in rows]), np.array([tag_number[r.tag] for r in rows])
    upos = np.array([UPOS_NUMBER[name] for name, _ in tags])[tag_column]
    entries, factors = np.array([row.entry for row in rows]), np.array([row.factor for row in rows])
    shares = estimate(word_column, entries, tag_column, factors, upos, counts, clusters)

    readings: list[list[Output]] = [[] for _ in words]
    restored: list[tuple[Output, ...]] = [()] * len(words)
    forms: dict[int, list[Output]] = defaultdict(list)
    for row in rows:
        if row.word == row.form and row.lemma in rank:
            forms[rank[row.lemma]].append((*edit(row.lemma, row.form), tag_number[row.tag], 1))
    order = np.argsort(-shares, kind="stable")
    columns = (column.tolist() for column in (order, word_column[order], tag_column[order], shares[order]))
    for at, number, tag, share in zip(*columns, strict=True):
        word, form, lemma = rows[at][:3]
        if not readings[number] and form != word:
            restored[number] = ((*edit(word, form), 0, 1),)
        if share >= _LEAST_SHARE or form == word:
            readings[number].append((*edit(word, lemma), tag, _rounded(share)))
    rare = [(words[n], readings[n]) for n in np.flatnonzero((counts > 0) & (counts < _COMMON)).tolist()]
    guesser = _guesser(rare, tags)
    capitals = np.array([usage.capitalised(word) for word in words])
    for number in np.flatnonzero((capitals > 0.6) & (counts > _LEAST_NAME)).tolist():
        readings[number] = _with_name(
            readings[number], restored[number], capitals[number], tags, tag_number["PROPN", 0]
        )

    arrays = minimise(words) | guesser | pack_lists("readings", readings) | pack_lists("restored", restored)
    arrays |= pack_lists("forms", (forms.get(number, ()) for number in range(len(words))))
    arrays |= {
        "log_counts": np.rint(10 * np.log(np.maximum(counts, 1))).astype(np.uint8),
        "capitals": np.rint(100 * capitals).astype(np.uint8),
        "clusters": clusters.astype(np.uint16),
    }
    meta = {"tags": tags, "enclitics": Paradigms(language).data.get("enclitics", {})}
    write_tables(language.shipped("compiled/lexicon"), arrays, meta)


def _with_name(
    outputs: list[Output], restored: tuple[Output, ...], capitals: float, tags: list[tuple[str, int]], name: int
) -> list[Output]:
    """A word that nearly always has a capital is a name, whatever else it may be. `Flores` keeps the lemma flor."""
    if not outputs or tags[outputs[0][2]][0] not in _OPEN:
        return outputs
    share = min((capitals - 0.6) / 0.35, 0.95)
    lemma = outputs[0][:2] if tags[outputs[0][2]][0] != "VERB" else restored[0][:2] if restored else (0, "")
    found = [(*lemma, name, _rounded(share)), *((*output[:3], _rounded(output[3] * (1 - share))) for output in outputs)]
    return sorted(found, key=lambda output: -output[3])
