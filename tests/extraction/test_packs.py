import json
import re
from functools import cache
from pathlib import Path

import pytest

from pesquisa.extraction import Extractor
from pesquisa.indexes import Document

shipped = cache(Extractor)
PACKS = [(pack, lang) for pack in ("incidents", "acquisitions") for lang in ("en", "es")]


def texts(template, slot):
    return [fill.text for fill in template.slots.get(slot, ())]


@pytest.mark.parametrize(("pack", "lang"), PACKS)
def test_examples_pass(pack, lang):
    assert len(shipped(pack, lang).pack.examples) > 5
    assert shipped(pack, lang).test() == []


@pytest.mark.parametrize(("pack", "lang"), PACKS)
def test_offsets_are_the_text_and_batches_do_not_matter(pack, lang):
    extractor = shipped(pack, lang)
    batch = ["", "\0 ((( 😀", *(example.text for example in extractor.pack.examples)]
    documents = [Document(str(number), text) for number, text in enumerate(batch)]
    together = extractor.extract(documents)
    assert together == [extractor.extract([document])[0] for document in documents]
    fills = [(d, *pair) for d, found in zip(documents, together, strict=True) for t in found for pair in t.fills()]
    assert fills
    assert all(d.text[fill.start : fill.end] == fill.text in fill.sentence for d, slot, fill in fills if slot != "type")
    assert extractor.extract([]) == []


def test_dates_are_resolved_by_the_dateline_or_the_field():
    text = "GUERRILLAS KIDNAPPED MAYOR JULIO ANDRADE YESTERDAY."
    documents = [
        Document("a", f"LIMA, 1 JAN 90 (EFE) -- [TEXT] {text}"),
        Document("b", text, "", {"date": "2001-03-01"}),
    ]
    [first], [second] = shipped("incidents", "en").extract(documents)
    assert [first.slots["date"][0].value, second.slots["date"][0].value] == ["1989-12-31", "2001-02-28"]
    assert "location" not in first.slots


def test_one_event_is_merged_and_two_stay_apart():
    text = (
        "Vidrios Alcor compró Envases Tajo. La compra de Tajo costó 4 millones de euros. "
        "Banco Lerma adquirió Seguros Nalón."
    )
    [[first, second]] = shipped("acquisitions", "es").extract([text])
    assert (texts(first, "acquired"), first.slots["amount"][0].value) == (["Envases Tajo"], "4000000 EUR")
    assert (texts(second, "buyer"), texts(second, "amount")) == (["Banco Lerma"], [])


def test_events_on_different_days_stay_apart():
    text = "Terroristas atacaron un cuartel el 3 de mayo de 2001. Rebeldes atacaron un banco el {} de mayo de 2001."
    assert [len(found) for found in shipped("incidents", "es").extract([text.format(3), text.format(9)])] == [1, 2]


def test_hooks_drop_sentences_and_fills():
    extractor = Extractor(
        "acquisitions", "es", keep_sentence=lambda text: "Lerma" not in text, keep_fill=lambda slot, _: slot != "buyer"
    )
    [[only]] = extractor.extract(["Vidrios Alcor compró Envases Tajo. Banco Lerma adquirió Seguros Nalón."])
    assert list(only.slots) == ["acquired"]


def test_the_tutorial_works(cli, tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "tutorial.md").read_text("utf-8")
    pack = tmp_path / "changes"
    assert cli("pack", "new", pack).status == 0
    assert cli("pack", "test", pack).out == "es: 3 of 3 examples passed\nen: 3 of 3 examples passed\n"
    assert cli("pack", "new", pack).status == 2
    (pack / "es.rules").unlink()
    template, rules, variants, addition = re.findall(r"```\S+\n(.*?)```", page, re.S)
    (pack / "template.rules").write_text(template)
    (pack / "en.rules").write_text(rules)
    why = cli("pack", "why", pack, "Norton Steel Corp ousted John Baker.", "--lang", "en", "--rule", "leaving").out
    assert "oust: subject[Norton Steel Corp] object[John Baker]" in why
    assert "none of its words" in why
    for [change] in Extractor(pack, "en").extract(variants.splitlines()):
        assert (texts(change, "company")[0].rstrip("."), texts(change, "person")) == (
            "Norton Steel Corp",
            ["Mary Collins"],
        )
    (pack / "en.rules").write_text(rules + addition)
    assert cli("pack", "test", pack)[:2] == (0, "en: 4 of 4 examples passed\n")
    (pack / "en.rules").write_text(rules + addition.replace("verb oust", "verb"))
    failed = cli("pack", "test", pack)
    assert failed.status == 1
    assert 'person should be "John Baker", and is nothing' in failed.out


def test_weights_learn_what_the_rules_cannot_tell(cli, tmp_path):
    pack = tmp_path / "pack"
    cli("pack", "new", pack)
    people = ["Mary Collins", "John Baker", "Peter Smith", "Susan Clark", "David Jones"]
    with (tmp_path / "texts.jsonl").open("w") as documents, (tmp_path / "keys.jsonl").open("w") as keys:
        for number in range(80):
            person, is_real = people[number % 5], number % 2
            text = f"Norton Steel Corp hired {person} {'on a contract' if is_real else 'in a novel'}."
            print(json.dumps({"id": str(number), "text": text}), file=documents)
            print(json.dumps({"doc": str(number), "slots": {"person": [[person]] * is_real}}), file=keys)
    trained = cli("pack", "train", pack, tmp_path / "texts.jsonl", "--keys", tmp_path / "keys.jsonl", "--lang", "en")
    assert "66.7 with the rules alone, 100.0 cross-validated" in trained.out
    batch = [f"Norton Steel Corp hired Alice Brown {where}." for where in ("on a contract", "in a novel")]
    assert list(map(len, Extractor(pack, "en").extract(batch))) == [1, 0]
    assert list(map(len, Extractor(pack, "en", weighted=False).extract(batch))) == [1, 1]
    (pack / "en.weights").write_text("[]")
    assert "bad-model" in cli("pack", "test", pack).err
