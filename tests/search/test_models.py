"""Each model against its formula, worked out by brute force."""

import math
import random
from collections import Counter

import numpy as np
import pytest

from pesquisa.indexes._postings import keys_of
from pesquisa.linguistics import PesquisaError
from pesquisa.search import Ranking
from pesquisa.search.models import MODELS
from pesquisa.search.ranking import settle
from pesquisa.search.scoring import Clauses, fetch, top, weigh


class Collection:
    def __init__(self, texts):
        self.bags = {name: Counter(w for w in text.split() if w not in ("de", "el")) for name, text in texts.items()}
        self.n = len(texts)
        self.df = Counter(word for bag in self.bags.values() for word in bag)
        self.cf = sum(self.bags.values(), Counter())
        self.average = self.cf.total() / self.n

    def bm25(self, query, bag, k1=1.2, b=0.75):
        norm = k1 * (1 - b + b * bag.total() / self.average)
        return sum(
            n * math.log(1 + (self.n - self.df[w] + 0.5) / (self.df[w] + 0.5)) * bag[w] * (k1 + 1) / (bag[w] + norm)
            for w, n in query.items()
            if bag[w]
        )

    def bim(self, query, bag):
        return sum(math.log((self.n - self.df[w] + 0.5) / (self.df[w] + 0.5)) for w in query if bag[w])

    def ql(self, query, bag, mu=1000):
        """The log likelihood of the query, less its likelihood in the collection."""
        chances = {w: self.cf[w] / self.cf.total() for w in query}
        return sum(n * math.log((bag[w] + mu * chances[w]) / (bag.total() + mu) / chances[w]) for w, n in query.items())

    def dfr(self, query, bag, c=1):
        tfs = {w: bag[w] * math.log2(1 + c * self.average / bag.total()) for w in query}
        return sum(n * tfs[w] / (tfs[w] + 1) * math.log2((self.n + 1) / (self.df[w] + 0.5)) for w, n in query.items())

    def vector(self, bag, scheme):
        most, mean = max(bag.values()), bag.total() / len(bag)
        vector = {}
        for word, tf in bag.items():
            log, odds = 1 + math.log(tf), (self.n - self.df[word]) / self.df[word]
            frequency = {"n": tf, "m": tf / most, "l": log, "a": 0.5 + 0.5 * tf / most, "b": 1}
            frequency["L"] = log / (1 + math.log(mean))
            rarity = {"n": 1, "t": math.log(self.n / self.df[word]), "p": math.log(max(odds, 1))}
            vector[word] = frequency[scheme[0]] * rarity[scheme[1]]
        pivoted = 0.8 * self.df.total() / self.n + 0.2 * len(bag)
        norm = {"n": 1, "c": math.hypot(*vector.values()) or 1, "u": pivoted}[scheme[2]]
        return {word: weight / norm for word, weight in vector.items()}

    def tfidf(self, query, bag, smart="mtc.mtc"):
        ours, theirs = self.vector(bag, smart[:3]), self.vector(query, smart[4:])
        return sum(weight * ours.get(word, 0) for word, weight in theirs.items())


@pytest.mark.parametrize(
    ("model", "parameters"),
    [(model, {}) for model in MODELS]
    + [("bm25", {"k1": 0.4, "b": 0.1}), ("bm25", {"k1": 0}), ("ql", {"mu": 5}), ("dfr", {"c": 3})]
    + [("tfidf", {"smart": smart}) for smart in ("lnc.ltc", "atn.ntn", "Lnu.lpc", "bpc.Lnn", "nnn.ann")],
)
def test_scores_follow_the_formula(build, random_texts, nouns, model, parameters):
    texts, chance = random_texts(80), random.Random(1)
    searcher, collection = build(texts), Collection(texts)
    topics = {str(n): " ".join(chance.choices(nouns, k=chance.randint(1, 5))) for n in range(25)}
    for topic, scores in searcher.run(topics, ranking=Ranking(model, parameters)):
        query = Counter(topics[topic].split())
        matching = {name: bag for name, bag in collection.bags.items() if bag.keys() & query.keys()}
        expected = {name: getattr(collection, model)(query, bag, **parameters) for name, bag in matching.items()}
        assert scores == pytest.approx(expected, abs=2e-5, rel=1e-5)
        assert list(scores) == sorted(scores, key=lambda name: (scores[name], name), reverse=True)


@pytest.mark.parametrize("model", MODELS)
def test_pruning_changes_nothing(build, random_texts, nouns, model, monkeypatch):
    snapshot, chance = build(random_texts(1500, longest=30))._snapshot, np.random.default_rng(2)
    scorer = MODELS[model](snapshot, settle(Ranking(model), "es", "light").parameters)
    query = np.arange(150).repeat(chance.integers(1, 8, 150))
    clauses = Clauses(
        "lemma", 1.0, query, chance.choice(keys_of(nouns), len(query)), chance.uniform(0.01, 3, len(query))
    )
    parts = clauses, clauses._replace(layer="form", weight=0.1)
    blocks = [weigh(scorer, fetch(snapshot, scorer, part, 0)) for part in parts]
    for allowed in None, chance.random(snapshot.size) < 0.3:
        everything = top(scorer, blocks, 150, snapshot.size, allowed, prune=False)
        for k, window in (1, 7), (10, 100), (10, 5000), (200, 5000):
            monkeypatch.setattr("pesquisa.search.scoring._WINDOW", window)
            for pruned, exhaustive in zip(top(scorer, blocks, 150, k, allowed), everything.head(k), strict=True):
                assert np.array_equal(pruned, exhaustive)


def test_ties_go_to_the_greater_id_as_bytes(build):
    names = ["10", "9", "a", "a b", "a\t", "B", "ñ", "z"]
    searcher = build(dict.fromkeys(names, "sol"))
    for model in "bm25", "boolean":
        assert [hit.id for hit in searcher.search("sol", 5, ranking=model).hits] == sorted(names, reverse=True)[:5]


def test_relevance_weights_follow_robertson_and_sparck_jones(build, random_texts):
    texts = random_texts(60)
    collection, relevant = Collection(texts), [name for name, text in texts.items() if "queso" in text][:4]

    def weight(word):
        r, n = sum(word in collection.bags[name] for name in relevant), collection.df[word]
        return math.log((r + 0.5) / (4 - r + 0.5) / ((n - r + 0.5) / (60 - n - 4 + r + 0.5)))

    ranking = Ranking("bim", {"feedback_terms": 0})
    hits = build(texts).search("queso luna", 60, ranking=ranking, relevant=relevant).hits
    assert len(hits) > 10
    for hit in hits:
        assert hit.score == pytest.approx(
            sum(map(weight, {"queso", "luna"} & collection.bags[hit.id].keys())), abs=1e-5
        )


@pytest.mark.parametrize(
    "options",
    [{"model": "bm26"}, {"parameters": {"k9": 1}}, {"parameters": {"b": 2}}, {"parameters": {"k1": "nan"}},
     {"layers": ["stem"]}, {"steps": ["magic"]}, {"weights": {"pair": -1}}],
)  # fmt: skip
def test_a_bad_ranking_is_refused(options):
    with pytest.raises(PesquisaError, match="bad-option"):
        Ranking(**options)


def test_a_ranking_survives_its_file(tmp_path):
    ranking = Ranking("ql", {"mu": 300}, ["lemma"], [], {"lemma": 2})
    ranking.save(tmp_path / "r.json")
    assert Ranking.load(tmp_path / "r.json") == ranking
