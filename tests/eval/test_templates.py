import json
import random
from itertools import permutations

import pytest

from pesquisa.eval import read_keys, score_templates
from pesquisa.linguistics import PesquisaError, PesquisaWarning

pytestmark = pytest.mark.filterwarnings("ignore:no template has")

MUC = r"""
;;; a comment
0.  MESSAGE: ID                     DEV-1 (SITE)
1.  MESSAGE: TEMPLATE               1 (OPTIONAL)
2.  INCIDENT: DATE                  30 DEC 89
3.  INCIDENT: LOCATION              PERU: LIMA (CITY): MIRAFLORES (NEIGHBORHOOD)
4.  INCIDENT: TYPE                  ATTACK / BOMBING
6.  INCIDENT: INSTRUMENT ID         "MORTAR"
                                    ? "A 1/2 \"BRICK\": SMALL" / "BRICK"
12. PHYS TGT: ID                    -
20. HUM TGT: TYPE                   CIVILIAN: "PEASANTS" / "FARMERS"

0.  MESSAGE: ID                     DEV-2 (SITE
1.  MESSAGE: TEMPLATE               *
4.  INCIDENT: TYPE                  *
"""


@pytest.fixture
def write(tmp_path):
    def call(name, *records):
        (tmp_path / name).write_text("".join(json.dumps(record) + "\n" for record in records))
        return tmp_path / name

    return call


@pytest.fixture
def score(write):
    """Each side is a list of slots, all for one document."""

    def call(keys, responses, lang="en", **options):
        def side(name, templates):
            return read_keys(
                write(name, {"doc": 1, "templates": [t if "slots" in t else {"slots": t} for t in templates]})
            )

        return score_templates(side("keys", keys), side("responses", responses), lang=lang, **options)

    return call


def counts(tally):
    return tally.correct, tally.spurious, tally.missing


def best_total(rows, columns, gain):
    padded = [*columns, *[None] * (len(rows) - len(columns))]
    orders = permutations(padded, len(rows))
    return max(sum(gain(r, c) for r, c in zip(rows, order, strict=True) if c is not None) for order in orders)


@pytest.mark.parametrize("agree", [[], ["p"]])
def test_alignment_is_as_good_as_trying_every_pairing(score, agree):
    chance = random.Random(len(agree))

    def templates(fill):
        sizes = {"p": (1, 2), "q": (0, 3)}
        return [
            {slot: [fill() for _ in range(chance.randint(*size))] for slot, size in sizes.items()}
            for _ in range(chance.randint(1, 4))
        ]

    def gain(key, response):
        right = {slot: best_total(key[slot], response[slot], lambda entity, fill: fill in entity) for slot in key}
        return sum(right.values()) if all(right[slot] for slot in agree) else 0

    for _ in range(80):
        keys, responses = templates(lambda: chance.sample("uvwxyz", 2)), templates(lambda: chance.choice("uvwxyz"))
        right = best_total(keys, responses, gain)
        wanted, given = (sum(len(fills) for t in side for fills in t.values()) for side in (keys, responses))
        scores = score(keys, responses, agree=agree)
        assert counts(scores.overall) == (right, given - right, wanted - right)
        assert len(scores.mistakes) == given + wanted - 2 * right


def test_measures_by_slot_and_overall(write):
    keys = [{"doc": "1", "slots": {"who": ["Ann", "Bo", "Cy"], "where": []}}, *({"id": n, "slots": {}} for n in (2, 3))]
    responses = [{"doc": "1", "slots": {"who": ["ann"]}}, {"doc": "2", "slots": {"who": ["Di"], "where": ["Rome"]}}]
    scores = score_templates(read_keys(write("k", *keys)), read_keys(write("r", *responses)))
    who = scores.slots["who"]
    assert (who.precision, who.recall, who.fallout) == (1 / 2, 1 / 3, 1 / 2)
    assert who.f(2) == pytest.approx(5 * (1 / 2) * (1 / 3) / (4 / 2 + 1 / 3))
    assert (scores.slots["where"].recall, scores.slots["where"].fallout) == (None, 1 / 3)
    assert (counts(scores.overall), scores.overall.fallout) == ((1, 2, 2), 2 / 5)
    assert (counts(scores.documents), scores.documents.fallout) == ((1, 1, 0), 1 / 2)


def test_optional_answers_count_only_when_given(score):
    keys = [{"who": ["Ann", {"text": "Bo", "optional": True}]}, {"optional": True, "slots": {"who": ["Cy", "Di"]}}]
    assert counts(score(keys, [{"who": ["Ann"]}]).overall) == (1, 0, 0)
    assert counts(score(keys, [{"who": ["Ann", "Bo"]}, {"who": ["Cy"]}]).overall) == (3, 0, 1)
    twins = [{"optional": True, "slots": {"who": ["Ann"]}}, {"who": ["Ann"]}]
    assert counts(score(twins, [{"who": ["Ann"]}]).overall) == (1, 0, 0)


def test_templates_of_different_types_are_not_paired(score):
    keys, responses = [{"type": "arson", "who": "Ann"}], [{"type": "attack", "who": "Ann"}]
    assert counts(score(keys, responses).overall) == (0, 2, 2)
    assert counts(score(keys, responses, agree=[]).overall) == (1, 1, 1)


def test_pooling_forgives_a_wrong_grouping(score):
    keys, responses = [{"who": "Ann", "where": "Rome"}], [{"who": "Ann"}, {"who": "ANN", "where": "Rome"}]
    assert counts(score(keys, responses).overall) == (2, 1, 0)
    assert counts(score(keys, responses, pooled=True).overall) == (2, 0, 0)


@pytest.mark.parametrize(
    ("lang", "key", "fill", "exact", "head"),
    [
        ("en", "THE U.S.\nEMBASSY", "US embassy", 1, 1),
        ("en", "armed members of the FMLN", "members", 0, 1),
        ("en", "members of the FMLN", "FMLN", 0, 0),
        ("en", "Acme Corp", "Zenith Corp", 0, 0),
        ("en", "Acme Corp, of Ohio", "Acme", 0, 1),
        ("es", "la alcaldía de Bogotá", "Alcaldia de Bogota", 1, 1),
        ("es", "dos presuntos guerrilleros armados", "guerrilleros del ELN", 0, 1),
        ("es", "coche bomba", "bomba", 0, 0),
        ("es", "Peña", "pena", 0, 0),
    ],
)
def test_exact_and_head_matching(score, lang, key, fill, exact, head):
    found = [score([{"x": key}], [{"x": fill}], lang, match=match).overall.correct for match in ("exact", "head")]
    assert found == [exact, head]


def test_values_and_nested_templates_are_scored(score):
    keys = [{"date": "1990-01-02", "who": [{"slots": {"name": "Ann"}}]}]
    responses = [{"date": [{"text": "yesterday", "value": "1990-01-02"}], "who": [{"slots": {"name": "Ann"}}]}]
    scores = score(keys, responses)
    assert [scores.slots[slot].correct for slot in ("date", "who.name")] == [1, 1]


def test_muc_format(tmp_path):
    (tmp_path / "keys").write_text(MUC, "utf-16")
    keys = read_keys(tmp_path / "keys", rename={"HUM TGT: TYPE": "kind"})
    (key,) = keys["DEV-1"]
    assert key.optional
    assert {slot: [(a.mentions, a.optional) for a in answers] for slot, answers in key.slots.items()} == {
        "date": [(("30 DEC 89", "1989-12-30"), False)],
        "location": [(("MIRAFLORES", "LIMA", "PERU"), False)],
        "type": [(("ATTACK", "BOMBING"), False)],
        "weapon": [(("MORTAR",), False), (('A 1/2 "BRICK": SMALL', "BRICK"), True)],
        "target": [],
        "kind": [(("CIVILIAN",), False)],
    }
    assert not any(keys["DEV-2"][0].slots.values())


def test_the_two_editions_of_the_muc_keys_agree(data):
    folder = data / "extraction" / "muc4"
    original, converted = read_keys(folder / "original" / "dev.keys.txt.gz"), read_keys(folder / "train.gold.jsonl.gz")
    assert list(original) == list(converted)
    scores = score_templates(original, converted, slots=["type", "target", "victim", "weapon"], lang="en")
    assert scores.overall.precision == 1
    assert scores.overall.recall > 0.95  # the conversion kept only the strings that occur in the text


@pytest.mark.parametrize(
    "line", ["{", "[1]", '{"slots": {}}', '{"doc": 1}', '{"doc": 1, "slots": 3}', '{"doc": 1, "slots": {"a": [{}]}}']
)
def test_a_bad_record_is_named_by_its_line(tmp_path, line):
    (tmp_path / "keys").write_text(f'{{"doc": 1, "slots": {{}}}}\n\n{line}\n')
    with pytest.raises(PesquisaError, match=r"keys:3: .*bad-keys"):
        read_keys(tmp_path / "keys")


def test_bad_set_ups_are_loud(write):
    def side(*pairs):
        return read_keys(write("side", *({"doc": doc, "slots": {slot: "x"}} for doc, slot in pairs)))

    keys = side(("1", "who"))
    with pytest.raises(PesquisaError, match="no-shared-documents"):
        score_templates(keys, side(("2", "who")))
    with pytest.raises(PesquisaError, match="no-shared-slots"):
        score_templates(keys, side(("1", "WHO")))
    with pytest.warns(PesquisaWarning, match="such as 2"):
        assert score_templates(keys, side(("1", "who"), ("2", "who"))).overall.spurious == 0
    assert score_templates(keys, side(("1", "who"), ("2", "who")), complete=True).overall.spurious == 1


def test_the_command_lists_mistakes(cli, write):
    keys = write("k", {"doc": "d", "slots": {"WHO": ["Ann", ["Bo Li", "Bo"]]}})
    fills = [{"text": "Ann"}, {"text": "Cy", "rule": "hired", "sentence": "They hired Cy."}]
    responses = write("r", {"doc": "d", "slots": {"who": fills}})
    lines = cli("score", keys, responses, "--rename", "WHO=who", "--mistakes").out.splitlines()
    assert lines[:2] == ["d\tmissing\twho\tBo Li / Bo", "d\tspurious\twho\tCy\thired\tThey hired Cy."]
    assert ["who", "1", "1", "1", "50.0", "50.0", "50.0", "-"] in [line.split() for line in lines]
    assert json.loads(cli("score", keys, responses, "--rename", "WHO=who", "--json").out)["overall"]["f"] == 0.5
