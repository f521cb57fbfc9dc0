import pytest
from hypothesis import given
from hypothesis import strategies as st

from pesquisa.linguistics import Analyzer, PesquisaError
from pesquisa.linguistics.cascade import Cascade


@pytest.mark.parametrize(
    ("line", "column", "says"),
    [
        ("rule r = [lema=ser]", 11, "meant 'lemma'"),
        ("rule r = [Number=Plural]", 18, "meant 'Plur'"),
        ("rule r = [entity=PERSON]", 18, "meant 'PER'"),
        ("rule r = PROPER", 10, "meant 'PROPN'"),
        ("rule r = [kind=zzyzx]", 16, "not in the wordnet"),
        ("rule r -> NP = NP NOUN", 16, "earlier phase"),
        ("rule r = [lemma=@verbs]", 17, "not a list"),
        ("rule r = [is=passive]", 14, "not a mark"),
        ("rule r = [family=medir]", 11, "'families', which is switched off"),
        ("rule r = NOUN*", 6, "where there is nothing"),
        ("rule r = (NOUN", 15, "instead of ')'"),
        ('rule r = "de', 10, "not closed"),
        ("rule r = a:NOUN ; link a subject b", 34, "not a capture"),
        ("rule r = NOUN ; mark big", 17, "builds none"),
        ("rule r = NOUN > v:VERB", 6, "context cannot capture"),
        ("rule r = (NOUN{50}){50}", 6, "over 2,000 tests"),
        ("rule r = " + "(" * 500, 50, "nested too deeply"),
        ("NOUN VERB", 1, "indent"),
        ('include "nowhere.rules"', 9, "no file"),
        ("phase q longets", 9, "meant 'longest'"),
    ],
)
def test_a_mistake_is_refused_on_load_with_its_place(tmp_path, line, column, says):
    path = tmp_path / "my.rules"
    path.write_text(f"phase p  # comment\n\n{line}\n")
    with pytest.raises(PesquisaError) as refusal:
        Cascade.load(path, "es", stages=["segmentation", "tagging", "names"])
    assert refusal.value.place == f"{path}:3:{column}"
    assert says in str(refusal.value)


PIECES = '-> = NP NOUN "a" "" ( ) [ ] | * + ? { } 2 , x : head ; link agree in Number set mark < > ^ $ . ! form or @l'


@given(st.lists(st.sampled_from(PIECES.split()), max_size=9))
def test_any_rule_compiles_or_is_refused_with_a_place(pieces):
    try:
        assert Cascade.from_text(f"phase p\nrule r = NOUN {' '.join(pieces)}", "es").rules[0].name == "r"
    except PesquisaError as error:
        place = error.place
    else:
        return
    assert place.startswith("<rules>:2:")


def test_macros_that_double_are_stopped_before_they_fill_the_memory():
    for joint in " ", " | ":
        macros = "".join(f"macro M{n + 1} = M{n}{joint}M{n}\n" for n in range(60))
        with pytest.raises(PesquisaError, match="expanded"):
            Cascade.from_text(f"macro M0 = NOUN\n{macros}phase p\nrule r = M60", "es")


def test_files_that_include_each_other_are_read_once(tmp_path):
    (tmp_path / "a.rules").write_text('include "b.rules"\nphase two\nrule second = B')
    (tmp_path / "b.rules").write_text('include "a.rules"\nphase one\nrule first -> B = NOUN')
    assert [rule.name for rule in Cascade.load(tmp_path / "a.rules", "es").rules] == ["first", "second"]


def test_an_analysis_without_a_needed_stage_is_refused():
    with pytest.raises(PesquisaError, match="'tagging'"):
        Cascade.from_text("phase p\nrule r = NOUN", "es").run(Analyzer("es", stages=["segmentation"]).analyze("sol"))


def test_rules_read_families_names_amounts_and_syntax():
    rules = """
phase p each
rule act = [family=compra]
rule who = [role=subject chunk=NP]
rule where = [entity=LOC] [continues=name]*
rule price = [entity=MONEY]+
"""
    analysis = Analyzer("es", stages=["syntax"]).analyze("El banco compró una casa en Buenos Aires por 300 euros.")
    found = {match.rule.name: match.text for match in Cascade.from_text(rules, "es").run(analysis)}
    assert found == {"act": "compró", "who": "banco", "where": "Buenos Aires", "price": "300 euros"}


def test_rules_ask_for_a_kind_of_thing():
    analysis = Analyzer("en", stages=["tagging"]).analyze("They found two rifles, a chair and a pistol.")
    cascade = Cascade.from_text("phase p\nrule r = NOUN[kind=weapon]", "en")
    assert [match.text for match in cascade.run(analysis)] == ["rifles", "pistol"]


def test_the_trace_names_the_rule_of_each_phrase_and_link(cli, tmp_path):
    path = tmp_path / "deal.rules"
    path.write_text('include "groups.rules"\nphase deals\nrule deal -> Deal = who:NP head:VP NP ; link head buyer who')
    status, out, _ = cli("trace", "The bank bought a house.", "--rules", path)
    assert status == 0
    assert "groups/determined_noun -> NP = marker:The head:noun:bank\n" in out
    assert "deals/deal -> Deal = who:[NP The bank] head:[VP bought] [NP a house]\n    bought -buyer-> bank\n" in out
