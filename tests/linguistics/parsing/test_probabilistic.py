import itertools
import math
import random
import tarfile
from collections import Counter, defaultdict

import nltk
import pytest

from pesquisa.linguistics import PesquisaError, PesquisaWarning
from pesquisa.linguistics.parsing import Grammar, estimate_grammar, read_trees, reestimate_grammar, score_brackets

SOURCE = """
    S -> NP VP [0.9] | S C S [0.1]
    NP -> D N [0.5] | D A N [0.2] | NP PP [0.3]
    VP -> V NP [0.5] | V NP PP [0.2] | VP PP [0.1] | V [0.2]
    PP -> P NP [1.0]
    D -> 'the' [0.7] | 'a' [0.3]
    A -> 'old' [1.0]
    N -> 'dog' [0.4] | 'park' [0.4] | 'saw' [0.2]
    V -> 'saw' [0.6] | 'walks' [0.4]
    P -> 'in' [0.5] | 'with' [0.5]
    C -> 'and' [1.0]
"""
XML = """<?xml version="1.0" encoding="{}"?><article><sentence>
    <sn func="suj" elliptic="yes"/><grup.verb><v pos="vmis3s0" wd="Llegó" lem="llegar"/></grup.verb>
    <sp func="cc"><prep><s pos="sps00" wd="a"/></prep>
    <sn><grup.nom><n pos="np0000l" wd="La_Coruña"/></grup.nom></sn></sp>
    <f pos="fp" wd="."/></sentence></article>"""


def sampled(count, seed=0):
    chance, grammar = random.Random(seed), nltk.PCFG.fromstring(SOURCE)

    def grow(symbol):
        rules = grammar.productions(symbol)
        [rule] = chance.choices(rules, [rule.prob() for rule in rules])
        return nltk.Tree(str(symbol), [part if isinstance(part, str) else grow(part) for part in rule.rhs()])

    trees = (grow(grammar.start()) for _ in itertools.count())
    return list(itertools.islice((tree for tree in trees if len(tree.leaves()) <= 12), count))


def flat(tree):
    return tree.pformat(margin=10_000)


def probabilities(grammar, path):
    grammar.save(path)
    rules = nltk.PCFG.fromstring(path.read_text().replace("@", "")).productions()
    return {(rule.lhs(), rule.rhs()): rule.prob() for rule in rules}


@pytest.fixture
def treebank(tmp_path):
    (tmp_path / "trees.mrg").write_text("\n".join(tree.pformat(margin=30) for tree in sampled(300)))
    return list(read_trees(tmp_path / "trees.mrg"))


def test_a_plain_estimate_and_its_best_trees_are_nltk_s(treebank, tmp_path):
    grammar = estimate_grammar(treebank, plain=True)
    theirs = nltk.induce_pcfg(nltk.Nonterminal("S"), [rule for tree in sampled(300) for rule in tree.productions()])
    wanted = {(rule.lhs(), rule.rhs()): rule.prob() for rule in theirs.productions()}
    assert probabilities(grammar, tmp_path / "plain.pcfg") == pytest.approx(wanted, rel=1e-5)
    for tree in sampled(15, seed=1):
        best = next(nltk.ViterbiParser(theirs).parse(tree.leaves()))
        assert math.exp(grammar.parse(tree.leaves(), "viterbi").best()[0].log_probability) == pytest.approx(best.prob())


def test_a_refined_grammar_restores_the_treebank_s_trees_and_survives_saving(treebank, tmp_path):
    estimate_grammar(treebank).save(tmp_path / "refined.pcfg")
    grammar = Grammar.load(tmp_path / "refined.pcfg")
    for tree in treebank[:40]:
        found = list(grammar.parse([leaf.text for leaf in tree.leaves()]))
        assert found.count(tree) == 1 and len(set(found)) == len(found)


def test_pruning_keeps_every_tree_near_the_best(monkeypatch):
    grammar = Grammar.from_text(SOURCE)
    sentence = "the dog saw a saw in the park with a dog and the dog walks in a park with the old saw in the park"
    whole = list(grammar.parse(sentence))
    monkeypatch.setattr("pesquisa.linguistics.parsing.probabilistic.pruning._SMALL", 0)
    monkeypatch.setattr("pesquisa.linguistics.parsing.probabilistic.pruning.BEAM", 1.0)
    pruned = grammar.parse(sentence, "viterbi")
    assert {tree for tree in whole if tree.log_probability > whole[0].log_probability - 1} <= set(pruned) < set(whole)
    with pytest.warns(PesquisaWarning, match="only the likelier"):
        assert pruned.count() < len(whole)


def test_inside_outside_is_the_average_over_listed_trees_and_never_loses_likelihood(tmp_path):
    sentences, theirs = [tree.leaves() for tree in sampled(80)], nltk.PCFG.fromstring(SOURCE)
    weights, counts, totals = (
        {(r.lhs(), r.rhs()): r.prob() for r in theirs.productions()},
        defaultdict(float),
        Counter(),
    )
    for words in sentences:
        parses = [[(r.lhs(), r.rhs()) for r in tree.productions()] for tree in nltk.ChartParser(theirs).parse(words)]
        shares = [math.prod(weights[rule] for rule in parse) for parse in parses]
        for parse, share in zip(parses, shares, strict=True):
            for rule in parse:
                counts[rule] += share / sum(shares)
                totals[rule[0]] += share / sum(shares)
    grammars = [Grammar.from_text(SOURCE)]
    for _ in range(3):
        grammars.append(reestimate_grammar(grammars[-1], sentences, rounds=1))
    wanted = {rule: counts[rule] / totals[rule[0]] for rule in weights}
    assert probabilities(grammars[1], tmp_path / "learned.pcfg") == pytest.approx(wanted, abs=1e-4)
    likelihoods = [sum(grammar.parse(words).log_probability() for words in sentences) for grammar in grammars]
    assert likelihoods == sorted(likelihoods) and likelihoods[0] < likelihoods[-1]


def test_inside_outside_sums_over_a_cycle(tmp_path):
    """Under S -> S [0.2], a sentence uses that rule 0.2 / 0.8 times on average."""
    with pytest.warns(PesquisaWarning, match="1 of 2 sentences"):
        learned = reestimate_grammar(Grammar.from_text("S -> S [0.2] | 'a' [0.4] | 'b' [0.4]"), ["a", "c"], rounds=1)
    assert sorted(probabilities(learned, tmp_path / "learned.pcfg").values()) == pytest.approx([0, 0.2, 0.8], abs=1e-3)


def test_bracket_scores_against_set_algebra(treebank):
    def spans(tree):
        tree = nltk.Tree.fromstring(str(tree))
        places = tree.treepositions("leaves")
        phrases = (at for at in tree.treepositions()[1:] if at not in places and tree[at].height() > 2)
        return {(tree[at].label(), *(n for n, place in enumerate(places) if place[: len(at)] == at)) for at in phrases}

    grammar, gold = Grammar.from_text(SOURCE), treebank
    words = [[leaf.text for leaf in tree.leaves()] for tree in gold]
    ours = [spans(grammar.parse(sentence).best()[0]) if len(sentence) <= 10 else set() for sentence in words]
    right = sum(len(found & spans(tree)) for found, tree in zip(ours, gold, strict=True))
    scores = score_brackets(grammar, gold, max_words=10)
    assert scores["precision"] == right / sum(map(len, ours)) < 1
    assert scores["recall"] == right / sum(len(spans(tree)) for tree in gold)
    assert scores["parsed"] == sum(map(bool, ours)) < scores["sentences"] == 300


def test_penn_s_conventions_and_odd_symbols(tmp_path):
    text = """( (S (NP-SBJ-1 (PRP$ my) (@NN '")) (@VP (VB is) (NP (-NONE- *T*))) (-LRB- -LRB-) ('' '') (# #)) )"""
    (tmp_path / "a.mrg").write_text(text)
    [tree] = read_trees(tmp_path)
    assert str(tree) == """(ROOT (S (NP-SBJ (PRP$ my) (NN '")) (VP (VB is)) (-LRB- -LRB-) ('' '') (# #)))"""
    assert [(str(head), role) for head, _, role in tree.dependencies()][:3] == [
        ("'\"", ""),
        ("is", "SBJ"),
        ("None", ""),
    ]
    for plain in True, False:
        estimate_grammar([tree], plain=plain, rare=0).save(tmp_path / "odd.pcfg")
        assert list(Grammar.load(tmp_path / "odd.pcfg").parse(["my", "'\"", "is", "(", "''", "#"])) == [tree]


@pytest.mark.parametrize("encoding", ["utf-8", "iso-8859-1", "utf-16"])
def test_ancora_s_xml_in_an_archive(tmp_path, encoding):
    (tmp_path / "a.xml").write_text(XML.format(encoding), encoding)
    with tarfile.open(tmp_path / "a.tar.gz", "w:gz") as archive:
        archive.add(tmp_path / "a.xml", "a.xml")
    [tree] = read_trees(tmp_path / "a.tar.gz")
    assert (
        str(tree) == "(sentence (grup.verb (vmi Llegó)) (sp-cc (prep (sps0 a)) (sn (grup.nom (np La_Coruña)))) (fp .))"
    )
    assert [(str(head), role) for head, _, role in tree.dependencies()] == [
        ("None", ""),
        ("Llegó", "cc"),
        ("a", ""),
        ("Llegó", ""),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(S (A a))\n(S (A a)", "bad.txt:2:1: this bracket"),
        ("(S a))", "bad.txt:1:6"),
        ("<a>\n<b></a>", "bad.txt:2"),
        ("", "no trees"),
    ],
)
def test_a_malformed_treebank(tmp_path, text, message):
    (tmp_path / "bad.txt").write_text(text)
    with pytest.raises(PesquisaError, match=message):
        list(read_trees(tmp_path / "bad.txt"))


def test_a_grammar_from_part_of_ancora_parses_unseen_sentences(data):
    trees = list(itertools.islice(read_trees(data / "treebanks" / "es_ancora" / "xml-train.tar.gz"), 1200))
    short = [tree for tree in trees[1000:] if len(tree.leaves()) <= 15][:25]
    assert score_brackets(estimate_grammar(trees[:1000]), short)["f1"] > 0.6
