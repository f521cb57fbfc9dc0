import pytest

from pesquisa.extraction import Extractor, Template
from pesquisa.linguistics.errors import PesquisaError

RULES = """\
template hiring
    person = Person ; key
    company = Company
template reaction
    who = Person
    about = hiring
    needs about
name Person = [entity=PER]+
name Company = "acme" | "zenith"
event hire -> hiring
    verb hire appoint
    subject = company
    object = person
event praise -> reaction
    verb praise
    subject = who
    object = about
"""


def pack(folder, rules=RULES):
    (folder / "en.rules").write_text(rules)
    return Extractor(folder, "en")


@pytest.fixture(scope="module")
def extractor(tmp_path_factory):
    return pack(tmp_path_factory.mktemp("pack"))


@pytest.mark.parametrize(
    ("text", "modality"),
    [
        ("Acme hired Mary Collins.", "asserted"),
        ("Acme did not hire Mary Collins.", "negated"),
        ("Acme refused to hire Mary Collins.", "negated"),
        ("Acme denied that it hired Mary Collins.", "denied"),
        ("Acme did not deny that it hired Mary Collins.", "asserted"),
        ("If Acme hires Mary Collins, it will grow.", "hypothetical"),
        ("Acme might hire Mary Collins.", "hypothetical"),
        ("Acme did not grow and hired Mary Collins.", "asserted"),
    ],
)
def test_modality_is_marked(extractor, text, modality):
    [[template]] = extractor.extract([text])
    assert (template.modality, template.slots["company"][0].text) == (modality, "Acme")


def test_templates_nest(extractor):
    [[reaction]] = extractor.extract(["John Baker praised the appointment of Mary Collins by Acme."])
    fills = {slot: fill.text for slot, fill in reaction.fills()}
    assert fills == {"who": "John Baker", "about.person": "Mary Collins", "about.company": "Acme"}
    assert Template.from_json(reaction.to_json()) == reaction


def test_a_short_name_is_the_same_entity(extractor):
    [[template]] = extractor.extract(["Mary Collins is an engineer. Acme hired Collins. Acme appointed Mary Collins."])
    assert [fill.text for fill in template.slots["person"]] == ["Mary Collins"]


def test_the_trace_names_the_unmet_condition(tmp_path):
    strict = pack(tmp_path, RULES.replace("object = person", "object = person\n    object is Person"))
    assert "did not fire: its object is not of the type Person" in strict.explain("Acme hired a car.")
    assert "rule hire at 'hired' fired: company[Acme] person[Mary Collins]" in strict.explain(
        "Acme hired Mary Collins."
    )


@pytest.mark.parametrize(
    ("old", "new", "place", "remedy"),
    [
        ("subject = company", "subject = compny", ":12:15", "company"),
        ("company = Company", "company = Compani", ":3:15", "Company"),
        ("; key", "; kye", ":2:23", "key"),
        ("event hire -> hiring", "event hire -> hirin", ":10:15", "hiring"),
        ("event hire", "evnt hire", ":10:1", "event"),
        ("    verb praise\n", "", ":14:7", "verb buy"),
        ("[entity=PER]+", "[entity=PERSON]+", ":8:23", "PER"),
        ("event praise", "pattern p -> hiring = persn:Person\nevent praise", ":14:9", "person"),
        ("event praise", 'skip "("\nevent praise', ":14:6", "backslash"),
    ],
)
def test_mistakes_name_their_place_and_remedy(tmp_path, old, new, place, remedy):
    with pytest.raises(PesquisaError) as caught:
        pack(tmp_path, RULES.replace(old, new))
    assert caught.value.place.endswith(f"en.rules{place}")
    assert remedy in caught.value.remedy


@pytest.mark.parametrize("length", range(0, len(RULES), 23))
def test_a_truncated_pack_works_or_is_refused(tmp_path, length):
    try:
        assert len(pack(tmp_path, RULES[:length]).extract(["Acme hired Mary Collins."])) == 1
    except PesquisaError as error:
        assert error.code == "bad-rule"
