import itertools
import math
import random
import re
from collections import Counter
from functools import cache

import nltk
import pytest

from pesquisa.linguistics import PesquisaError, PesquisaWarning
from pesquisa.linguistics.parsing import Grammar
from pesquisa.linguistics.textfiles import read_text

pytestmark = pytest.mark.filterwarnings("ignore::pesquisa.linguistics.PesquisaWarning")
SENTENCES = [words for size in range(5) for words in itertools.product("ab", repeat=size)]
CATALAN = "S -> S S | 'a'"


def random_rules(seed):
    """Empty rules, unit rules, cycles and useless categories all come up."""
    chance, rules = random.Random(seed), {}
    for left in "SAB":
        rights = {
            tuple(chance.choices("SABab", [2, 2, 2, 3, 3], k=chance.choice([0, 1, 1, 2, 2, 2, 3, 4]))) for _ in range(4)
        }
        weights = [chance.randint(1, 9) for _ in rights]
        rules[left] = {right: weight / sum(weights) for right, weight in zip(sorted(rights), weights, strict=True)}
    return rules


def written(rules):
    return "\n".join(
        f"{left} -> {' '.join(repr(s) if s.islower() else s for s in right)} [{probability}]"
        for left in rules
        for right, probability in rules[left].items()
    )


def derive(rules, words, most):
    """By brute force, every tree with no more than `most` rules, and its probability."""

    @cache
    def of_symbol(symbol, words, size):
        if symbol.islower():
            return {symbol: 1.0} if (words, size) == ((symbol,), 0) else {}
        return {
            f"({' '.join([symbol, *children])})": probability * below
            for right, probability in (rules[symbol].items() if size else ())
            for children, below in of_symbols(right, words, size - 1).items()
        }

    @cache
    def of_symbols(symbols, words, size):
        if not symbols:
            return {} if words or size else {(): 1.0}
        return {
            (first, *rest): p * q
            for cut in range(len(words) + 1)
            for used in range(size + 1)
            for first, p in of_symbol(symbols[0], words[:cut], used).items()
            for rest, q in of_symbols(symbols[1:], words[cut:], size - used).items()
        }

    return {tree: p for size in range(most + 1) for tree, p in of_symbol("S", words, size).items()}


@pytest.mark.parametrize("seed", range(40))
def test_every_parser_gives_the_trees_of_brute_force_in_order(seed):
    rules = random_rules(seed)
    grammar = Grammar.from_text(written(rules))
    dearest = max(p for rights in rules.values() for p in rights.values())
    for words in random.Random(seed).sample(SENTENCES, 10):
        wanted = derive(rules, words, 8)
        floor = dearest**9 * 1.001  # a likelier tree has 8 rules at most
        summaries = set()
        for algorithm in grammar.algorithms:
            forest = grammar.parse(words, algorithm)
            trees = forest.best(30)
            found = {str(tree): math.exp(tree.log_probability) for tree in trees}
            assert len(found) == len(trees) == min(forest.count(), 30)
            assert all(a >= b * (1 - 1e-9) for a, b in itertools.pairwise(found.values()))
            small = {tree: p for tree, p in found.items() if tree.count("(") <= 8}
            assert small == pytest.approx({tree: wanted[tree] for tree in small})
            last = min(found.values()) * 1.001 if forest.count() > 30 else 0
            assert {tree for tree, p in wanted.items() if p > last} <= set(found)
            assert {tree for tree, p in found.items() if p > floor} <= set(wanted)
            if 0 < forest.count() <= 30:
                assert math.exp(forest.log_probability()) == pytest.approx(sum(found.values()))
            summaries.add((forest.count(), f"{forest.log_probability():.6f}"))
        assert len(summaries) == 1


def test_the_random_grammars_have_every_kind_of_forest():
    counts = [Grammar.from_text(written(random_rules(s))).parse(w).count() for s in range(40) for w in SENTENCES[::3]]
    kinds = Counter("endless" if count == math.inf else min(count, 2) for count in counts)
    assert min(kinds[kind] for kind in (0, 1, 2, "endless")) >= 10


def test_trees_are_counted_and_listed_without_making_them_all():
    forest = Grammar.from_text(CATALAN).parse("a " * 40)
    assert forest.count() == math.comb(78, 39) // 40
    assert len({str(tree) for tree in itertools.islice(forest, 50)}) == 50


def test_a_cycle_gives_endless_trees_from_the_smallest_and_a_finite_probability():
    forest = Grammar.from_text("S -> S [0.5] | 'a' [0.25] | 'b' [0.25]").parse("a")
    assert forest.count() == math.inf
    assert [str(tree) for tree in forest.best(3)] == ["(S a)", "(S (S a))", "(S (S (S a)))"]
    assert math.exp(forest.log_probability()) == pytest.approx(0.5)


def test_a_very_deep_tree_needs_no_recursion():
    tree = Grammar.from_text("S -> S @'a' | 'a'").parse("a " * 3000, max_words=3000).best(2)[0]
    assert str(tree).count("(") == len(tree.dependencies()) == tree.svg().count("italic") == 3000


@pytest.mark.parametrize(
    ("sentence", "failure"),
    [
        ("el perro la come", "no sentence of the grammar starts with 'el perro la'"),
        ("el perro come", "the sentence ends too soon"),
        ("el gato come", "the grammar has no word 'gato'"),
        ("el perro come.", "punctuation"),
    ],
)
def test_a_failure_says_where(sentence, failure):
    grammar = Grammar.from_text("O -> SN 'come' SN | SN 'la' Nunca\nSN -> 'el' 'perro' | 'la' 'salchicha'")
    forest = grammar.parse(sentence)
    assert not forest and forest.count() == 0 and failure in forest.failure


def test_unknown_words_warn_and_limits_raise(monkeypatch):
    grammar = Grammar.from_text(CATALAN)
    with pytest.warns(PesquisaWarning, match="no word 'b'"):
        grammar.parse("a b")
    with pytest.raises(PesquisaError, match="6 words, and the limit is 5"):
        grammar.parse("a " * 6, max_words=5)
    with pytest.raises(PesquisaError, match="Use one of: earley"):
        grammar.parse("a", "dvh")
    monkeypatch.setattr("pesquisa.linguistics.parsing.deduction.MOST_STEPS", 1000)
    with pytest.raises(PesquisaError, match="over 1,000 steps"):
        grammar.parse("a " * 30)


def test_the_notation_is_read_as_nltk_reads_it():
    text = """
        # A comment.
        % start Top
        N/A -> "it's" | '#' | 'a|b' \\
            | N/A N/A
        Top -> N/A^<x> | 'x' Gap N/A | 'x' Gap N/A
        N/A^<x> -> N/A
        Gap ->
    """
    ours, theirs = Grammar.from_text(text), nltk.ChartParser(nltk.CFG.fromstring(text))
    for sentence in "it's # a|b", "x # #", "x":
        wanted = sorted(tree.pformat(margin=999).replace("Gap ", "Gap") for tree in theirs.parse(sentence.split()))
        assert sorted(map(str, ours.parse(sentence))) == wanted


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("S -> 'a'\nS 'b'", "grammar:2:3: expected ->"),
        ("S -> 'a", "grammar:1:6: this quotation mark is never closed"),
        ("S -> @'a' @'b'", "two heads"),
        ("S -> 'a' [0.5] | 'b' [0.2]", "add up to 0.7"),
        ("S -> 'a' [1.0]\nT -> 'b'", "grammar:2:1: this rule has no probability"),
        ("S -> 'a' [1.5]", "not a probability"),
        ("%start T\nS -> 'a'", "start symbol T"),
        ("S -> '<NOUN Numbre=Plur>'", "not a class of words"),
        ("# nothing", "no rules"),
    ],
)
def test_a_mistake_is_told_with_its_place(text, message):
    with pytest.raises(PesquisaError, match=re.escape(message)):
        Grammar.from_text(text)


def test_a_placeholder_in_angle_brackets_still_matches_itself():
    with pytest.warns(PesquisaWarning, match="<UNK> is not a class"):
        grammar = Grammar.from_text("S -> '<UNK>' '<NUM>'")
    assert grammar.parse("<UNK> <NUM>").count() == 1


def test_an_analysed_sentence_matches_contractions_names_and_several_words():
    grammar = Grammar.from_text("S -> V 'lo' | V P '<NOUN>' 'a través de' '<PER>'\nV -> 'dámelo'\nP -> 'al' | 'a' 'el'")
    trees = list(grammar.parse("¡Dámelo al niño, a través de Marta Gil!", lang="es"))
    assert sorted(map(str, trees)) == [f"(S (V Dámelo) (P {p}) niño a_través_de Marta_Gil)" for p in ("a el", "al")]
    assert [leaf.upos for leaf in trees[0].leaves()][-3:] == ["NOUN", "ADP", ""]
    assert not grammar.parse("Dámelo", lang="es")


def test_a_forgotten_quotation_mark_draws_a_warning():
    with pytest.warns(PesquisaWarning, match="grammar:2:1: no rule rewrites perro"):
        Grammar.from_text("S -> N\nN -> perro | 'gato'")


@pytest.mark.parametrize("name", ["atis.cfg", "commandtalk.cfg.gz"])
def test_the_published_counts(data, name):
    folder = data / "grammars" / "large"
    grammar = Grammar.load(folder / name)
    cases = re.findall(r"^(\d+) *: *(.*)", read_text(folder / f"{name.partition('.')[0]}_sentences.txt"), re.M)
    for algorithm in grammar.algorithms:
        some = cases if algorithm in ("earley", "cyk") else cases[::8]
        assert [grammar.parse(sentence, algorithm).count() for _, sentence in some] == [int(n) for n, _ in some]
