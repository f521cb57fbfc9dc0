import itertools
import random
import re
from collections import Counter
from functools import cache
from pathlib import Path

import nltk
import pytest
from nltk.sem import Expression

from pesquisa.linguistics import PesquisaError
from pesquisa.linguistics.parsing import FeatureStructure, Grammar
from pesquisa.linguistics.textfiles import read_text

pytestmark = pytest.mark.filterwarnings("ignore::pesquisa.linguistics.PesquisaWarning")
EXAMPLES = Path(__file__).parents[3] / "examples" / "parsing"


def random_structure(chance):
    """With shared and cyclic parts. No structure is empty, since NLTK's does not unify with an atom."""
    tags = []

    def structure(depth):
        tags.append(tag := len(tags) + 1)
        features = []
        for name in sorted(chance.sample("fgh", chance.randint(1, 2))):
            kind = chance.choices(["atom", "inner", "shared"], [1 + 2 * (name == "h"), 3 * (depth < 2), 1])[0]
            if kind == "shared":
                features.append(f"{name}->({chance.choice(tags)})")
            else:
                features.append(f"{name}={chance.choice('aab') if kind == 'atom' else structure(depth + 1)}")
        return f"({tag})[{', '.join(features)}]"

    return structure(0)


def test_unification_and_subsumption_agree_with_nltk():
    chance, seen = random.Random(0), Counter()
    for _ in range(3000):
        texts = random_structure(chance), random_structure(chance)
        (one, other), theirs = map(FeatureStructure, texts), [nltk.FeatStruct(text) for text in texts]
        both, wanted = one.unify(other), theirs[0].unify(theirs[1])
        # NLTK loses features when it makes a cycle, so there the laws of unification are the only check.
        is_oracle = wanted is None or not any(part.cyclic() for part in wanted.walk())
        assert not is_oracle or (both and nltk.FeatStruct(str(both))) == wanted
        assert one.subsumes(other) == (both == other)
        assert FeatureStructure(str(one)) == one
        seen[both is None, one.subsumes(other)] += is_oracle
        if both is not None:
            assert both == other.unify(one)
            assert one.subsumes(both) and other.subsumes(both)
    assert len(seen) == 3 and min(seen.values()) >= 10


def test_reentrancy_is_information():
    apart, shared = FeatureStructure("[a=[n=1], b=[n=1]]"), FeatureStructure("[a=(1)[n=1], b->(1)]")
    assert apart.subsumes(shared) and not shared.subsumes(apart)
    more = FeatureStructure("[a=[+m]]")
    assert dict(shared.unify(more)["b"]) == {"m": "+", "n": "1"} and dict(apart.unify(more)["b"]) == {"n": "1"}
    assert FeatureStructure("[a=?x, b=?x]").unify(FeatureStructure("[a=1]"))["b"] == "1"


def random_rules(seed):
    """Each category has two features. Words and left sides are given values, so that every result is ground."""
    chance, rules = random.Random(seed), []
    for left in "SSSAAA":
        right = [(chance.choice("SA"), *chance.choices("xyxy01", k=2)) for _ in range(chance.randint(1, 2))]
        bound = [value for category in right for value in category[1:]]
        right.insert(chance.randint(0, 2), chance.choice("ab") if len(right) == 1 else None)
        rules.append(((left, *chance.choices(bound, k=2)), tuple(filter(None, right))))
    return rules + [((left, *chance.choices("01", k=2)), (word,)) for left in "SA" for word in "aab"]


def written(rules, notation):
    def category(name, f, g):
        if notation == "dcg":
            return f"{name.lower()}({f.upper()}, {g.upper()})"
        return f"{name}[f={'?' * f.isalpha()}{f}, g={'?' * g.isalpha()}{g}]" if notation == "fcfg" else name

    lines = []
    for left, right in rules:
        word = "[{}]" if notation == "dcg" else "'{}'"
        parts = [word.format(part) if isinstance(part, str) else category(*part) for part in right]
        lines.append(
            f"{category(*left)} --> {', '.join(parts)}."
            if notation == "dcg"
            else f"{category(*left)} -> {' '.join(parts)}"
        )
        first = {}
        for place, part in enumerate([left, *right] if notation == "patr" else ()):
            for feature, value in zip("fg", part[1:], strict=False):
                path = f"<{place} {feature}>"
                lines.append(f"  {path} = {first.setdefault(value, path) if value.isalpha() else value}")
    return "\n".join(lines)


def derive(rules, words):
    """By brute force over the rules' ground instances."""
    ground = {
        tuple(tuple({"x": x, "y": y}.get(value, value) for value in part) for part in (left, *right))
        for left, right in rules
        for x, y in itertools.product("01", repeat=2)
    }

    @cache
    def count(symbols, words):
        if len(symbols) > 1:
            cuts = range(1, len(words))
            return sum(count(symbols[:1], words[:cut]) * count(symbols[1:], words[cut:]) for cut in cuts)
        if len(symbols[0]) == 1:
            return int(symbols[0] == words)
        return sum(count(rule[1:], words) for rule in ground if rule[0] == symbols[0])

    return sum(count((("S", f, g),), words) for f, g in itertools.product("01", repeat=2))


@pytest.mark.parametrize("notation", ["fcfg", "patr", "dcg"])
def test_every_parser_gives_the_count_of_brute_force(notation):
    ambiguous = 0
    for seed in range(25):
        rules = random_rules(seed)
        grammar = Grammar.from_text(written(rules, notation))
        for words in random.Random(seed).sample([w for n in range(1, 6) for w in itertools.product("ab", repeat=n)], 8):
            wanted = derive(rules, words)
            assert {grammar.parse(words, algorithm).count() for algorithm in grammar.algorithms} == {wanted}
            ambiguous += wanted > 1
    assert ambiguous > 50


def test_every_dog_eats_a_sausage():
    [tree] = Grammar.load(EXAMPLES / "quantifiers.fcfg").parse("todo perro come una salchicha")
    wanted = "all x.(perro(x) -> exists y.(salchicha(y) & come(x,y)))"
    assert tree.meaning() == tree.features["SEM"] == wanted
    clauses = Grammar.load(EXAMPLES / "quantifiers.dcg")
    [tree] = clauses.parse("todo perro come una salchicha")
    assert tree.meaning() == "todo(X,implica(perro(X),existe(Y,y(salchicha(Y),come(X,Y)))))"
    assert "features do not unify" in clauses.parse("toda perro come una salchicha").failure
    selecting = Grammar.load(EXAMPLES / "selection.patr")
    assert selecting.parse("el perro come la salchicha") and not selecting.parse("la salchicha come el perro")


@pytest.mark.parametrize(
    "formula",
    [
        r"(\P.all x.P(x))(\y.exists x.loves(y,x))",
        r"(\x y.sees(x,y))(y)",
        r"(\X x.X(\y.give(x,y)))(\P.(P(a) & -P(b)), c)",
        r"A(x) & B(x) | C(x) -> D(x) <-> x != y",
        r"all x.P(x) & Q(x)",
    ],
)
def test_formulas_reduce_as_in_nltk(formula):
    ours = FeatureStructure(f"[sem=<{formula}>]")["sem"]
    assert Expression.fromstring(ours) == Expression.fromstring(formula).simplify()


def test_a_discourse_structure_becomes_a_formula():
    donkey = r"DRS([],[((DRS([x],[man(x)]) + DRS([y],[donkey(y), owns(x,y)])) -> DRS([],[feeds(x,y)]))])"
    wanted = "all x.all y.(((man(x) & donkey(y)) & owns(x,y)) -> feeds(x,y))"
    assert FeatureStructure(f"[sem=<{donkey}>]")["sem"] == wanted


def test_patr_with_an_open_category_a_list_of_complements_and_a_formula():
    grammar = Grammar.from_text(r"""
        Rule S -> NP VP: <VP subcat> = end
            <NP sem> = ?subject
            <VP sem> = ?predicate
            <S sem> = {?predicate(?subject)}
        VP_1 -> VP_2 X
            <VP_2 subcat first> = <X>
            <VP_2 subcat rest> = <VP_1 subcat>
            <VP_2 sem> = ?verb
            <X sem> = ?object
            <VP_1 sem> = {?verb(?object)}
        Word ve: <cat> = VP
            <subcat first cat> = NP
            <subcat rest> = end
            <sem> = {λy x.ve(x, y)}
        NP -> 'Ana' | 'Anita'
            <sem> = ana
        NP -> 'Luis'
            <sem> = luis
    """)
    assert [tree.meaning() for tree in grammar.parse("Anita ve Luis")] == ["ve(ana,luis)"]
    assert not grammar.parse("Ana ve") and not grammar.parse("Ana ve Luis Luis")


def test_a_dcg_may_be_left_recursive_and_calculate():
    grammar = Grammar.from_text("""
        :- use_module(library(lists)).
        sum(Total, All) --> sum(Some, Seen), ([plus] ; [and]), number(N),
            {\\+ member(N, Seen), Total is Some + N * 1, append(Seen, [N], All)}.
        sum(N, [N]) --> number(N), {N > 1 -> true ; fail}.  /* It may not start with one. */
        number(N) --> [Word], {value(Word, N)}.
        value(one, 1). value(two, 2). value('a few', 3). value(Word, 12) :- Word == dozen.
    """)
    assert [tree.meaning() for tree in grammar.parse(["two", "plus", "dozen", "and", "a few"])] == ["17, [2,12,3]"]
    assert not grammar.parse("two plus two") and not grammar.parse("one plus two")


def test_a_rule_reads_the_features_of_an_analysed_word():
    grammar = Grammar.from_text(r"""
        SN[SEM=<\x.(?n(x) & ?a(x))>] -> '<DET>' '<NOUN>'[lemma=?n, Number=?k] '<ADJ>'[lemma=?a, Number=?k]
    """)
    assert grammar.parse("Las casas blancas.", lang="es").best()[0].meaning() == r"\x.(casa(x) & blanco(x))"
    assert not grammar.parse("Las casas blanca.", lang="es")


@pytest.mark.parametrize(
    "text",
    [
        "S[F=[G=?x]] -> S[F=?x]\nS[F=0] -> 'a'",
        "S[F=<?x & ?x>] -> S[F=?x]\nS[F=<p>] -> 'a'",
        r"S[F=<?x(?x)>] -> A[F=?x]" + "\n" + r"A[F=<\x.x(x)>] -> 'a'",
        "s --> [a], {loop}.\nloop :- loop.",
    ],
)
def test_what_would_never_end_is_stopped(text, monkeypatch):
    monkeypatch.setattr("pesquisa.linguistics.parsing.unification.graphs._LARGEST", 100)
    with pytest.raises(PesquisaError, match="too-large"):
        Grammar.from_text(text).parse("a")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("S -> NP[NUM=sg VP", "grammar:1:16: expected a comma or ]"),
        ("S[A=1, A=2] -> 'a'", "the feature A is given twice"),
        ("S[A->(1)] -> 'a'", "no structure before this is marked (1)"),
        ("S[SEM=<p(x>] -> 'a'", "expected a closing bracket"),
        ("S -> 'a'\n <0 f> = x\n <0 f> = y", "grammar:3:2: this contradicts"),
        ("S -> 'a'\n <1> = x", "grammar:2:2: this contradicts"),
        ("S -> A A\n <A f> = x", "A is not one constituent"),
        ("S -> A\n <B f> = x\nB -> 'b'", "this rule has no B"),
        ("S -> 'a'\n <0 f> = x\n transitive", "there is no macro transitive"),
        ("s --> [a], !.", "! cannot be used"),
        ("s --> [a].\ns --> [b], {known(b)}.", "grammar:2:1: there is no predicate known/1"),
        ("s --> [a]\ns --> [b].", "grammar:2:1: expected a comma or a full stop"),
    ],
)
def test_a_mistake_is_told_with_its_place(text, message):
    with pytest.raises(PesquisaError, match=re.escape(message)):
        Grammar.from_text(text)


@pytest.mark.parametrize(
    ("name", "sentences"),
    [
        ("book/feat0.fcfg", "Kim likes children|this dogs walk|the girls saw every car"),
        ("book/feat1.fcfg", "who do you claim that you like|you like|rarely do you sing|who you like cats"),
        ("book/german.fcfg", "ich folge den Katzen|ich folge den Katze|sie sehen die Hunde"),
        ("book/simple-sem.fcfg", "Angus gives a bone to every dog|all dogs see some girl|a dog bark"),
        ("book/sql1.fcfg", "What cities are in China and have populations above 1,000,000"),
        ("book/storage.fcfg", "every girl chases a dog"),
        ("spanish/spanish1.fcfg", "Miguel adoró a Sara|los perros andan|la perro anda"),
        ("spanish/spanish2.fcfg", "quien dices que odias|que adoras|quien dices"),
    ],
)
def test_nltk_s_grammars_give_nltk_s_trees(data, name, sentences):
    path = data / "grammars" / name
    ours, theirs = Grammar.load(path), nltk.FeatureChartParser(nltk.grammar.FeatureGrammar.fromstring(read_text(path)))
    for sentence in sentences.split("|"):
        wanted = list(theirs.parse(sentence.split()))
        assert ours.parse(sentence).count() == len(wanted)
        if "sem" in name:
            meanings = [Expression.fromstring(tree.meaning()) for tree in ours.parse(sentence)]
            assert meanings == [tree.label()["SEM"] for tree in wanted]


def test_the_published_counts_of_alvey_s_shorter_sentences(data):
    folder = data / "grammars" / "large"
    grammar = Grammar.load(folder / "alvey.fcfg.gz")
    cases = re.findall(r"^(\d+) *: *(.*)", read_text(folder / "alvey_sentences.txt"), re.M)[:129]
    assert [grammar.parse(sentence).count() for _, sentence in cases] == [int(count) for count, _ in cases]
