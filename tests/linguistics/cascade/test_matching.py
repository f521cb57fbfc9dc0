"""The matcher against a brute-force search that asks Python's `re` about every stretch of a sentence."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pesquisa.linguistics.cascade import Cascade
from pesquisa.linguistics.treebank import Sentence, Word, gold_analysis


def analysis_of(*sentences):
    """Words are written form/UPOS/features."""
    made = []
    for number, text in enumerate(sentences):
        parts = [(*word.split("/"), "_", "_") for word in text.split()]
        words = [Word(form, form.rstrip("s") or form, upos, "_", feats, -1, "_", {}) for form, upos, feats, *_ in parts]
        made.append(Sentence(" ".join(word.form for word in words), str(number // 2), words=words))
    return gold_analysis(made, "es")


def run(rules, *sentences, **options):
    return Cascade.from_text(rules, "es", **options).run(analysis_of(*sentences))


def texts(matches):
    return [match.text for match in matches]


def links(matches):
    words = matches.analysis.vocabulary.strings, matches.analysis.words.form
    return [(words[0][words[1][head]], words[0][words[1][tail]]) for head, tail in zip(*matches.links[:2], strict=True)]


# Each pattern in our notation and in Python's.
TESTS = [('"a"', "a"), ('"b"', "b"), ('"c"', "c"), (".", "[abc]"), ("[form=a|c]", "[ac]")]
PATTERNS = st.recursive(
    st.sampled_from(TESTS),
    lambda inner: st.one_of(
        st.builds(lambda a, b: (f"{a[0]} {b[0]}", a[1] + b[1]), inner, inner),
        st.builds(lambda a, b: (f"({a[0]} | {b[0]})", f"(?:{a[1]}|{b[1]})"), inner, inner),
        st.builds(lambda a, q: (f"({a[0]}){q}", f"(?:{a[1]}){q}"), inner, st.sampled_from(["?", "*", "+", "{1,2}"])),
    ),
    max_leaves=5,
)
BODIES = PATTERNS.filter(lambda pattern: not re.fullmatch(pattern[1], ""))
NONE = st.just(("", ""))
RULES = st.tuples(
    NONE | PATTERNS | st.sampled_from([("^", "#"), ("[form!=a]", "[^a]"), ('"a" [form!=a]', "a[^a]")]),
    BODIES,
    NONE | PATTERNS | st.sampled_from([("$", "#"), ("[form!=a]", "[^a]"), ('[form!=a] "b"', "[^a]b")]),
)


def brute_force(rules, sentence, policy):
    def candidates(numbers, start):
        return [
            (number, end)
            for number in numbers
            for end in range(start + 1, len(sentence) + 1)
            if re.search(f"(?:{rules[number][0][1]})$", "#" + sentence[:start])
            and re.fullmatch(rules[number][1][1], sentence[start:end])
            and re.match(rules[number][2][1], sentence[end:] + "#")
        ]

    order = {"longest": lambda c: (-c[1], c[0]), "shortest": lambda c: c[::-1]}.get(policy, lambda c: (c[0], -c[1]))
    for numbers in [[number] for number in range(len(rules))] if policy == "each" else [range(len(rules))]:
        start = 0
        while start < len(sentence):
            if found := candidates(numbers, start):
                number, end = min(found, key=order)
                yield start, end, number
                start = end
            else:
                start += 1


@settings(max_examples=150)
@given(
    st.lists(RULES, min_size=1, max_size=3),
    st.lists(st.text("abc", min_size=1, max_size=7), min_size=1, max_size=4),
    st.sampled_from(["longest", "shortest", "first", "each"]),
)
def test_matches_are_those_of_a_brute_force_search(rules, sentences, policy):
    text = f"phase only {policy}\n"
    for number, (before, body, after) in enumerate(rules):
        label = "" if policy == "each" else "-> P"
        left, right = before[0] and f"{before[0]} <", after[0] and f"> {after[0]}"
        text += f"rule r{number} {label} = {left} {body[0]} {right}\n"
    wanted, base = [], 0
    for sentence in sentences:
        wanted += [(base + start, base + end, f"r{n}") for start, end, n in brute_force(rules, sentence, policy)]
        base += len(sentence)
    found = run(text, *(" ".join(sentence) for sentence in sentences))
    assert sorted((match.start, match.end, match.rule.name) for match in found) == sorted(wanted)


@pytest.mark.parametrize("pattern", ['("a"+)+ "b"', '("a" | "a" "a")* "b"', '"a"* "b" < "a"', '"a" > "a"* "b"'])
def test_patterns_that_ruin_a_backtracking_matcher_get_through_a_long_sentence(pattern):
    found = run(f'phase p\nrule slow = {pattern}\nrule quick -> A = "a"', "a " * 20_000)
    assert len(found.nodes_of("p")) == 20_000


def test_an_item_goes_to_the_earliest_test_that_lets_the_match_succeed():
    (match,) = run('phase p\nrule r = x:.* y:"b"+ z:.?', "a b a b b")
    assert [texts(match[name]) for name in "xyz"] == [["a", "b", "a", "b"], ["b"], []]


def test_agreement_shortens_the_match_and_spares_what_lacks_the_feature():
    rules = "phase p\nrule r -> NP = head:NOUN a:ADJ* ; agree head a in Gender Number"
    sentence = "casa/NOUN/Gender=Fem|Number=Sing grande/ADJ/Number=Sing roja/ADJ/Gender=Fem alto/ADJ/Gender=Masc"
    assert texts(run(rules, sentence)) == ["casa grande roja"]


def test_a_phrase_answers_for_its_head_marker_contents_marks_and_features():
    rules = """
phase one
rule pp -> PP = marker:ADP f:DET head:NOUN ADJ ; mark full ; features f ; set Gender=Fem
phase two each
rule all = PP[lemma=perro tag=NOUN marker=con contains=fieles is=full Number=Plur Gender=Fem]
rule hidden = NOUN | [marker=perro or lemma=con or Gender=Masc]
"""
    found = run(rules, "con/ADP los/DET/Number=Plur|Gender=Masc perros/NOUN fieles/ADJ")
    assert [match.rule.name for match in found.of("two")] == ["all"]


def test_links_chain_and_reach_every_head_of_a_coordination():
    assert links(run("phase p\nrule r = n:.+ ; link n x n", "a b c")) == [("a", "b"), ("b", "c")]
    assert links(run("phase p\nrule r = n:.+ ; link n x n leftward", "a b c")) == [("c", "b"), ("b", "a")]
    rules = 'phase p\nrule c -> C = head:. "y" head:.\nphase q\nrule r = h:. d:C ; link h x d'
    assert links(run(rules, "a b y c")) == [("a", "b"), ("a", "c")]


def test_lists_ignore_case_and_accents_and_hold_affixes_and_phrases(tmp_path):
    (tmp_path / "arms.txt").write_bytes("# arms\r\ncoche bomba\r\ncañón\r\n".encode("cp1252"))
    rules = 'list arms from "arms.txt"\nlist all = @arms "*ción" "anti*"\nphase p\nrule r = [form=@all]+'
    sentences = "un Coche bomba y un coche", "bomba CAÑON o canon ACCION y antiaéreo"
    assert texts(run(rules, *sentences, name=tmp_path / "x.rules")) == ["Coche bomba", "CAÑON", "ACCION", "antiaéreo"]


def test_a_caller_adds_attributes():
    def at(analysis, values):
        return analysis.words.start == int(values[0])

    (match,) = run("phase p\nrule r = [at=2]", "a b c", attributes={"at": at})
    assert (match.text, match.offsets, match.document) == ("b", (2, 3), 0)


def test_a_cascade_serves_analyses_with_different_vocabularies():
    cascade = Cascade.from_text('phase p\nrule r = "a"', "es")
    assert [[m.start for m in cascade.run(analysis_of(*text))] for text in (["a b"], [], ["b a"])] == [[0], [], [1]]
