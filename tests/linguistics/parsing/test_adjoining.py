import itertools
import math
import random
import re
from collections import Counter

import pytest

from pesquisa.linguistics import PesquisaError
from pesquisa.linguistics.parsing import Grammar

pytestmark = pytest.mark.filterwarnings("ignore::pesquisa.linguistics.PesquisaWarning")
COUNTING = "start: (S)\nmore: (S[NA] 'a' (S 'b' S* 'c') 'd')"
COPYING = "start: (S)\na: (S[NA] 'a' (S S* 'a'))\nb: (S[NA] 'b' (S S* 'b'))"
LONGEST = 4


def strings(alphabet, longest):
    return ["".join(letters) for size in range(longest + 1) for letters in itertools.product(alphabet, repeat=size)]


def test_four_counts_and_the_copy_language():
    counting, copying = Grammar.from_text(COUNTING), Grammar.from_text(COPYING)
    runs = ["".join(map(str.__mul__, "abcd", sizes)) for sizes in itertools.product(range(3), repeat=4)]
    for algorithm in counting.algorithms:
        for text in [*runs, *strings("abcd", 3), "abcdabcd", "aabcbcdd", "aaabbbcccddd"]:
            wanted = text == "".join(letter * (len(text) // 4) for letter in "abcd")
            assert counting.parse(list(text), algorithm).count() == wanted
        for text in strings("ab", 6):
            assert copying.parse(list(text), algorithm).count() == (text[: len(text) // 2] * 2 == text)


# In the oracle a node is (label, children, constraint): children is a list, or "*" or "↓"; a word is a string.
def random_trees(seed, shape):
    """Auxiliary trees are of any shape, or one-sided, or made strongly so."""
    chance = random.Random(seed)
    roots = {"i0": "S", "i1": "A", "i2": chance.choice("SA"), **{f"x{n}": chance.choice("SA") for n in range(3)}}

    def constraint(label, default=None):
        names = [name for name in roots if name[0] == "x" and roots[name] == label and chance.random() < 0.6]
        return chance.choices([default, (False, []), (False, names), (True, names or None)], [5, 3, 2, 0.7])[0]

    def inner(label, depth):
        children = [branch(depth) for _ in range(chance.choice([0, 1, 1, 2, 3]))]
        return label, children, constraint(label)

    def branch(depth):
        kinds = [chance.choice("ab"), (chance.choice("SA"), "↓", None), None]
        return chance.choices(kinds, [4, 1, 2 * (depth < 1)])[0] or inner(chance.choice("SA"), depth + 1)

    trees = {}
    for name, label in roots.items():
        if name[0] == "i":
            trees[name] = inner(label, 0)
            word = chance.choice("ab")  # one in each tree keeps the derivations finite
            trees[name][1].insert(chance.randint(0, 2), word)
            continue
        side, closed = chance.choice([0, 1]), (False, [])
        node = label, "*", constraint(label, closed) if shape != "strong" and chance.random() < 0.3 else closed
        for above in [*chance.choices("SA", k=chance.randint(0, 1)), label]:
            sides, beyond = [[], []], [[], [("A", [], constraint("A"))], [branch(1)]]
            sides[side] = [chance.choice("ab")] if above == label else [branch(0)]
            sides[not side] = chance.choices(beyond, [6, shape != "strong", 2 * (shape == "any")])[0]
            allowed = (False, [name] * (above == label)) if shape == "strong" else constraint(above)
            node = above, [*sides[0], node, *sides[1]], allowed
        trees[name] = node
    return trees


def written(node):
    if isinstance(node, str):
        return repr(node)
    label, children, constraint = node
    if constraint:
        names = " ".join(constraint[1] or ())
        mark = f"[OA {names}]" if constraint[0] else f"[SA {names}]" if names else "[NA]"
    else:
        mark = ""
    return (
        f"{label}{children}{mark}"
        if isinstance(children, str)
        else f"({label}{mark} {' '.join(map(written, children))})"
    )


def frontier(node):
    if isinstance(node, str):
        return "w"
    return {"*": "*", "↓": "w"}[node[1]] if isinstance(node[1], str) else "".join(map(frontier, node[1]))


def derive(trees, is_tig):
    """By brute force, every derived tree of up to LONGEST words, as many times as it has derivations."""
    side = {name: "left" if frontier(tree).endswith("*") else "right" for name, tree in trees.items()}

    def size(text):
        return len(re.findall("[ab]", text))

    def whole(name, room):
        own = size(re.sub(r"[^']*'(.)'|.*", r"\1", written(trees[name])))
        return (
            list(expand(trees[name], room - own, side[name] if name[0] == "x" else None, False)) if own <= room else []
        )

    def expand(node, room, leaning, closed):
        """Texts, and the room that is left. `leaning` is set on a spine."""
        if isinstance(node, str):
            yield node, room
            return
        label, children, constraint = node
        fitting = [name for name in trees if trees[name][0] == label and (name[0] == "i") == (children == "↓")]
        if children == "↓":
            yield from (found for name in fitting for found in whole(name, room))
            return
        bodies = [("*", room)] if children == "*" else [(f"({label}", room)]
        for at, child in enumerate(children if children != "*" else ()):
            on_spine = "*" in frontier(child)
            beyond = leaning and not on_spine and ("*" in "".join(map(frontier, children[:at]))) == (leaning == "left")
            bodies = [
                (f"{text} {more}", rest)
                for text, left in bodies
                for more, rest in expand(child, left, leaning if on_spine else None, closed or beyond)
            ]
        obligatory, names = constraint or (False, None)
        names = [name for name in fitting if names is None or name in names]
        orders = [[name] for name in names]
        if is_tig:
            names = [] if closed or children == "*" else [name for name in names if leaning in (None, side[name])]
            orders = [[name] for name in names] + [[a, b] for a in names for b in names if side[a] != side[b]]
        for order in orders + [[]] * (not obligatory):
            grown = [(text + ")" * (children != "*"), left) for text, left in bodies]
            for name in order:
                grown = [(outer.replace("*", text), rest) for text, left in grown for outer, rest in whole(name, left)]
            yield from grown

    found = {}
    for name in trees:
        for text, _ in whole(name, LONGEST) if name[0] == "i" and trees[name][0] == "S" else ():
            found.setdefault("".join(re.findall("[ab]", text)), Counter())[text] += 1
    return found


@pytest.mark.parametrize("notation", ["tag", "tig"])
def test_every_parser_gives_the_trees_of_brute_force(notation):
    seen = Counter()
    for seed in range(60):
        trees = random_trees(seed, "one-sided" if notation == "tig" else ("any", "one-sided", "strong")[seed % 3])
        grammar = Grammar.from_text("\n".join(f"{name}: {written(tree)}" for name, tree in trees.items()), notation)
        wanted = derive(trees, notation == "tig")
        seen.update(re.findall(r"(\w+) trees", grammar.describe()))
        for text in strings("ab", LONGEST):
            for algorithm in grammar.algorithms:
                forest = grammar.parse(list(text), algorithm)
                assert forest.count() == wanted.get(text, Counter()).total(), (seed, text, algorithm)
                if forest.count() < 20:
                    assert Counter(map(str, forest)) == wanted.get(text, Counter())
                seen[algorithm] += forest.count() > 1
    assert min(seen[name] for name in ("left", "right", "dvh-tig", *grammar.algorithms)) >= 5


def test_nederhof_reads_no_word_that_cannot_continue_a_sentence():
    grammar = Grammar.from_text(COUNTING)
    valid = {"".join(letter * n for letter in "abcd")[:end] for n in range(8) for end in range(8)}
    for text in [*strings("abcd", 4), "aabbcd", "aabbccc", "aabbccd", "aabcbc"]:
        forest = grammar.parse(list(text))
        first_bad = next((text[:end] for end in range(len(text) + 1) if text[:end] not in valid), None)
        if not forest:
            assert (repr(" ".join(first_bad)) if first_bad else "ends too soon") in forest.failure


def test_strongly_left_and_right_trees_are_found():
    grammar = Grammar.from_text("""
        s: (S (N 'n') (V 'v') (W 'w'))
        left: (N[SA left] 'a' N*)
        right: (N[NA] N* 'b')
        open_spine: (N 'c' N*)
        through_spine: (N[SA open_spine] 'c' N*)
        open_foot: (V[NA] 'd' V*[SA])
        open_beyond: (W[NA] 'e' W* (N))
        closed_beyond: (W[NA] 'e' W* (N[NA]))
    """)
    assert "strongly left trees: left closed_beyond\nstrongly right trees: right\n" in grammar.describe()
    assert "wrapping trees: open_spine through_spine open_foot open_beyond" in grammar.describe()
    with pytest.raises(PesquisaError, match="open_spine is neither"):
        grammar.parse("n v w", "dvh-tig")


def test_probabilities_derivations_and_dependencies():
    grammar = Grammar.from_text("""
        sees: (S subject:NP↓[john=0.75 stars=0.25] (VP[with_verb=0.2] (V 'sees') object:NP↓))
        john: (NP[NA] 'John') [0.5]
        stars: (NP[with_noun=0.1] 'stars'|'glasses') [0.5]
        with_verb: (VP[NA] VP* (PP 'with' NP↓))
        with_noun: (NP[NA] NP* (PP 'with' NP↓))
    """)
    for algorithm in grammar.algorithms:
        forest = grammar.parse("John sees stars with glasses", algorithm)
        trees = list(forest)
        assert [str(tree.derivation) for tree in trees] == [
            "(sees (john@1) (with_verb@2 (stars@2.2)) (stars@2.2))",
            "(sees (john@1) (stars@2.2 (with_noun@0 (stars@2.2))))",
        ]
        wanted = [0.75 * 0.2 * (0.5 * 0.9) ** 2, 0.75 * 0.8 * 0.5 * 0.1 * 0.5 * 0.9]
        assert [math.exp(tree.log_probability) for tree in trees] == pytest.approx(wanted)
        assert math.exp(forest.log_probability()) == pytest.approx(sum(wanted))
        assert [str(head) for head, _, _ in trees[1].dependencies()] == ["sees", "None", "sees", "stars", "with"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: (S 'a'\nb: (S 'b')", "grammar:1:4: this bracket is never closed"),
        ("a: (S 'a')\nb: (S 'b' T*)", "grammar:2:11: a tree has one foot at most"),
        ("a: (S[SA c] 'a')", "c is not an auxiliary tree for S"),
        ("a: (S word)", "no initial tree has the root word"),
        ("a: (S[OA b=0.5] 'a')\nb: (S 'b' S*)", "add up to 0.5"),
        ("a: (S 'a')\na: (S 'b')", "already a tree called a"),
        ("%tig\na: (S 'a')\nb: (S 'b' S* 'c')", "grammar:3:1: a tree insertion grammar cannot"),
    ],
)
def test_a_mistake_is_told_with_its_place(text, message):
    with pytest.raises(PesquisaError, match=re.escape(message)):
        Grammar.from_text(text)
