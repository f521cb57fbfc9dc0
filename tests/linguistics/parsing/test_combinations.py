import itertools
import math
import random
import runpy
from collections import Counter
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pesquisa.indexes.terms import TermMaker
from pesquisa.linguistics import Analyzer, PesquisaError
from pesquisa.linguistics.language import Language
from pesquisa.linguistics.parsing.combinations import Combinations
from pesquisa.linguistics.parsing.combinations._frontier import REACH, best, shares
from pesquisa.linguistics.parsing.combinations.stage import Stage
from pesquisa.linguistics.parsing.combinations.variants import best_choices
from pesquisa.linguistics.treebank import read_conllu

# Model-written. In the first, only the noun can take the group; in the second, only the verb.
OF_THE_NOUN = ["The man with the telescope arrived.", "They looked with interest.", "She saw the man."] * 40
OF_THE_VERB = ["They watched with the telescope.", "The man arrived.", "The girl with the hat watched a man."] * 40
DOUBTFUL = "They watched the man with the telescope."
GRAMMAR = """
S -> NP @VP
VP -> @V | @V NP | @VP PP
NP -> '<PRON>' | '<DET>' @'<NOUN>' | @NP PP
PP -> @'with' NP
V -> '<VERB>'
"""


@cache
def analyzer(lang, stage="attachment"):
    return Analyzer(lang, stages=[stage])


def links(analysis):
    strings, found, form = analysis.vocabulary.strings, analysis.relations, analysis.words.form
    rows = zip(form[found.head], found.label, form[found.dependent], strict=True)
    return {" ".join(strings[number] for number in row) for row in rows}


def listed(table, steps):
    """Every way to choose in which no two attachments cross, with its score."""
    places = np.cumsum(steps) - steps
    for choices in itertools.product(*(np.flatnonzero(row > -np.inf).tolist() for row in table)):
        arcs = [(place - back, place) for place, back in zip(places, choices, strict=True) if back]
        if not any(a < c < b < d for (a, b), (c, d) in itertools.permutations(arcs, 2)):
            yield table[range(len(table)), choices].sum(), choices


@pytest.mark.parametrize("seed", range(25))
def test_sums_and_maxima_agree_with_listing_the_variants(seed):
    chance = np.random.default_rng(seed)
    table = chance.normal(size=(chance.integers(1, 6), REACH + 1))
    table[:, 1:][chance.random((len(table), REACH)) < 0.4] = -np.inf
    steps = np.append(chance.choice([1, 1, 1, 2, 3, 9], len(table) - 1), REACH).astype(np.int32)
    variants = sorted(listed(table, steps), reverse=True)
    total, expected = sum(math.exp(score) for score, _ in variants), np.zeros(table.shape)
    for score, choices in variants:
        expected[range(len(table)), choices] += math.exp(score) / total
    assert shares(np.exp(table), steps) == pytest.approx(expected)
    assert tuple(best(table, steps)) == variants[0][1]
    assert best_choices(table, steps, 7) == [(pytest.approx(math.exp(s) / total), made) for s, made in variants[:7]]


def test_listed_variants_are_weighed_as_the_method_says():
    chance = random.Random(1)
    triples = list(itertools.product("abc", "pq", "xy"))
    sentences = [[chance.sample(triples, chance.randint(0, 3)) for _ in range(chance.randint(0, 4))] for _ in range(60)]
    weights = dict.fromkeys(triples, 1.0)
    for _ in range(3):
        right, wrong = Counter(), Counter(dict.fromkeys(triples, 1.0))
        for variants in sentences:
            products = [math.prod(weights[triple] for triple in variant) for variant in variants]
            for variant, product in zip(variants, products, strict=True):
                for triple in variant:
                    right[triple] += product / sum(products)
                    wrong[triple] += 1 - product / sum(products)
        weights = {triple: right[triple] / right.total() / (wrong[triple] / wrong.total()) for triple in triples}
    learned = Combinations.from_variants(iter(sentences), rounds=3)
    assert [learned.weight(*triple) for triple in triples] == pytest.approx(np.log([*weights.values()]), abs=2e-3)
    assert learned.weight("a", "p", "z") == learned.weight("", "", "") == 0


@pytest.mark.parametrize(("texts", "head"), [(OF_THE_NOUN, "man"), (OF_THE_VERB, "watched")])
def test_a_collection_decides_the_pairs_of_documents_and_queries(texts, head, cli, tmp_path):
    (tmp_path / "texts.txt").write_text(" ".join([*texts, *[DOUBTFUL] * 5]))
    (tmp_path / "doubtful.txt").write_text(DOUBTFUL)
    own = "--lang", "en", "--resources", tmp_path / "own"
    assert cli("combinations", "learn", tmp_path / "texts.txt", *own).status == 0
    assert cli("combinations", "rank", DOUBTFUL, *own, "-k", 1).out.endswith(f"%  {head} → with telescope\n")
    assert f"{head.removesuffix('ed')} with telescope\n" in cli("combinations", "list", *own).out
    pairs = TermMaker("en", "full", tmp_path / "own").read([DOUBTFUL], ("senses", "anaphora")).pair
    assert [DOUBTFUL.split()[token] for token in pairs.token[pairs.partner == 6]] == [head]
    assert cli("index", tmp_path / "doubtful.txt", "--index", tmp_path / "index", *own).status == 0
    found = cli("search", "the man with the telescope", "--index", tmp_path / "index", "--layers", "pair", "--json")
    assert ("doubtful.txt" in found.out) == (head == "man")


def test_a_grammar_can_give_the_variants(cli, tmp_path):
    (tmp_path / "own.cfg").write_text(GRAMMAR)
    (tmp_path / "texts.txt").write_text(" ".join(["They watched with the telescope.", DOUBTFUL] * 3))
    own = "--lang", "en", "--resources", tmp_path / "own"
    assert cli("combinations", "learn", tmp_path / "texts.txt", "--grammar", tmp_path / "own.cfg", *own).status == 0
    learned = Combinations.of("en", resources=tmp_path / "own")
    assert learned.weight("watch", "with", "telescope") > 0 > learned.weight("man", "with", "telescope")
    assert learned.rank(DOUBTFUL, "en")[0].attachments == [("watched", "with", "telescope")]


def test_weights_are_kept_and_back_off(tmp_path):
    done = []
    learned = Combinations.learn(iter([*OF_THE_VERB, DOUBTFUL]), "en", progress=done.append)
    learned.save(tmp_path / "weights")
    loaded = Combinations.load(tmp_path / "weights")
    assert sum(done) == len(OF_THE_VERB) + 1
    assert loaded.strongest() == learned.strongest() != []
    assert {row[0] for row in loaded.strongest(head="watch")} == {"watch"}
    assert loaded.weight("watch", "with", "telescope") >= loaded.weight("watch", "with", "unseen", head_tag="VERB") > 0
    assert loaded.weight("unseen", "with", "unseen") == loaded.weight("watch", "under", "telescope") == 0


@pytest.mark.parametrize(
    ("lang", "phrase", "text", "gone", "new"),
    [
        (
            "en",
            "The relationship with France grew.",
            "They discussed the relationship with France and Spain.",
            "discussed complement",
            "relationship modifier",
        ),
        (
            "es",
            "Lo pusieron en marcha.",
            "Pusieron la instalación en marcha y funcionamiento.",
            "instalación modifier",
            "Pusieron complement",
        ),
    ],
)
def test_a_group_moves_with_its_conjuncts(tmp_path, lang, phrase, text, gone, new):
    Combinations.learn([phrase, text] + [phrase] * 40, lang).save(tmp_path / lang / "models" / "combinations")
    before, after = (
        links(analyzer(lang, "syntax").analyze(text)),
        links(Analyzer(lang, resources=tmp_path).analyze(text)),
    )
    assert len(before - after) == 2 and {link.replace(gone, new) for link in before - after} == after - before


def test_what_a_users_grammar_parsed_is_left_alone():
    analysis = analyzer("es", "syntax").analyze(["Pusieron la instalación en marcha.", "Puso la operación en marcha."])
    analysis.parsed = analysis.words.owners() == 0
    Stage(Language("es"), analysis.vocabulary)(analysis)
    assert {"instalación modifier marcha", "Puso complement marcha"} <= links(analysis)


WORDS = "vio compró el un río casa Ana de de en con a y , . que es grande 1990 « se"


@given(st.lists(st.lists(st.sampled_from(WORDS.split()), max_size=25).map(" ".join), max_size=4))
def test_no_word_loses_its_head_and_no_text_affects_another(texts):
    before, after = analyzer("es", "syntax").analyze(texts), analyzer("es").analyze(texts)
    head, dependent = after.relations.head, after.relations.dependent
    assert set(before.relations.dependent) <= set(dependent)
    assert np.array_equal(after.sentences.searchsorted(head, "right"), after.sentences.searchsorted(dependent, "right"))
    assert np.all(np.diff(head) >= 0)
    assert links(after) == {link for text in texts for link in links(analyzer("es").analyze(text))}


def test_the_ranking_is_a_distribution_whose_first_is_indexed():
    text = "The company put the report on pollution on the table."
    variants = Combinations.of("en").rank(text, "en", 100)
    assert len(variants) > 2 and sum(variant.probability for variant in variants) == pytest.approx(1)
    assert variants[0].attachments == [("report", "on", "pollution"), ("put", "on", "table")]
    assert {"report modifier pollution", "put complement table"} <= links(analyzer("en").analyze(text))
    assert Combinations.of("en").rank("It rains.", "en") == Combinations.of("en").rank("", "en") == []


def test_a_wrong_or_damaged_file_is_told(tmp_path):
    good = Language("es").shipped("models/combinations").read_bytes()
    path = tmp_path / "es/models/combinations"
    path.parent.mkdir(parents=True)
    for content, code in [
        (b"", "damaged-file"),
        (good[:-9], "damaged-file"),
        (good[:99] + bytes([good[99] ^ 1]) + good[100:], "damaged-file"),
        (Language("es").shipped("models/anaphora").read_bytes(), "bad-model"),
        (Language("en").shipped("models/combinations").read_bytes(), "bad-model"),
    ]:
        path.write_bytes(content)
        with pytest.raises(PesquisaError, match=code) as caught:
            Analyzer("es", stages=["attachment"], resources=tmp_path)
        assert caught.value.place == str(path)
    with pytest.raises(PesquisaError, match="unreadable-file"):
        Combinations.load(tmp_path / "missing")


def test_bad_input_is_told(cli, tmp_path):
    (tmp_path / "a.txt").write_text("Llueve.")
    for arguments, code in [
        (["learn", tmp_path / "a.txt", "--resources", tmp_path / "own"], "bad-training"),
        (["learn", tmp_path / "a.txt"], "bad-option"),
        (["rank"], "bad-option"),
        (["rank", "casa de " * 2000], "too-large"),
        (["list", "--grammar", "a.cfg"], "bad-option"),
    ]:
        outcome = cli("combinations", *arguments, "--lang", "es")
        assert outcome.status == 2 and code in outcome.err


@pytest.mark.parametrize("name", ["en_ewt", "es_gsd"])
def test_attachment_finds_more_of_a_treebanks_pairs(data, name):
    pairs = runpy.run_path(str(Path(__file__).parents[3] / "benchmarks/syntax.py"))["pairs"]
    sentences = list(itertools.islice(read_conllu(data / "treebanks" / name / "eval.conllu.gz"), 600))

    def f1(stage):
        found, wanted, _ = pairs(sentences, name[:2], stage)
        return 2 * len(found.keys() & wanted.keys()) / (len(found) + len(wanted))

    assert f1("attachment") > f1("syntax")
