"""Runs, suggestions and filters, on a pack small enough that what it finds is plain to see."""

import json
import random
from itertools import product

import pytest

from pesquisa.eval import read_keys, score_templates, train_filters
from pesquisa.extraction import Extractor, Filters, as_rules, jobs_batches, run_extraction, suggest_patterns
from pesquisa.indexes import Document
from pesquisa.linguistics import PesquisaError

RULES = """
template hiring
    kind = "joins" | "leaves"
    employer = Firm
    person = Worker
    needs person
type Firm = [lemma=bank|company|firm|banco]
type Worker = [lemma=lawyer|engineer|nurse|teacher|abogado]
event hire -> hiring
    verb hire contratar
    subject = employer
    object = person
"""
PAIRS = list(product(("bank", "company", "firm"), ("lawyer", "engineer", "nurse", "teacher")))


@pytest.fixture
def pack(tmp_path):
    (folder := tmp_path / "hiring").mkdir()
    for lang in "en", "es":
        (folder / f"{lang}.rules").write_text(RULES)
    return folder


@pytest.fixture
def documents(monkeypatch):
    """Two to a batch."""
    monkeypatch.setattr(jobs_batches, "_BATCH_CHARACTERS", 120)
    return [Document(f"d{n}", f"The {firm} hired the {worker}.") for n, (firm, worker) in enumerate(PAIRS)]


def lines(path, records):
    path.write_text("".join(json.dumps(record) + "\n" for record in records))
    return path


def people(text):
    return [(t["doc"], t["slots"]["person"][0]["text"]) for t in map(json.loads, text.splitlines())]


def interrupt(documents, pack, output, **options):
    def stopping():
        yield from documents[:7]
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_extraction(stopping(), pack, "en", output, **options)


def test_workers_write_what_one_process_does(tmp_path, pack, documents):
    steps = []
    done = run_extraction(documents, pack, "en", tmp_path / "one")
    assert run_extraction(documents, pack, "en", tmp_path / "two", workers=2, progress=steps.append) == done
    assert (tmp_path / "one").read_text() == (tmp_path / "two").read_text()
    assert people((tmp_path / "two").read_text()) == [(f"d{n}", worker) for n, (_, worker) in enumerate(PAIRS)]
    assert sum(steps) == done.documents == done.templates == 12


@pytest.mark.parametrize("name", ["out.jsonl", "out.csv", "out.html", "out.sqlite"])
def test_an_interrupted_run_resumes(tmp_path, pack, documents, name):
    output = pack / name  # where the run's own files might pass for a change in the rules
    run_extraction(documents, pack, "en", whole := tmp_path / name)
    output.write_text("older")
    interrupt(documents, pack, output)
    assert output.read_text() == "older"
    assert run_extraction(documents, pack, "en", output).resumed == 6
    assert output.read_bytes() == whole.read_bytes()
    assert {path.name for path in pack.iterdir()} == {"en.rules", "es.rules", name}


def test_stale_work_is_not_resumed(tmp_path, pack, documents):
    output = tmp_path / "out.jsonl"
    interrupt(documents, pack, output)
    documents[0].text = "The bank hired the nurse."
    assert run_extraction(documents, pack, "en", output).resumed == 4
    assert people(output.read_text())[0] == ("d0", "nurse")
    interrupt(documents, pack, output)
    assert run_extraction(documents, pack, "en", output, restart=True).resumed == 0
    interrupt(documents, pack, output)
    (pack / "en.rules").write_text(RULES.replace("verb hire", "verb dismiss"))
    assert run_extraction(documents, pack, "en", output).templates == 0


def test_two_runs_do_not_share_an_output(tmp_path, pack, documents):
    def intrude(_):
        with pytest.raises(PesquisaError, match="output-locked"):
            run_extraction([], pack, "en", tmp_path / "out")

    assert run_extraction(documents[:1], pack, "en", tmp_path / "out", progress=intrude).templates == 1


def test_each_document_is_read_in_its_own_language(cli, tmp_path, pack):
    texts = ["El banco contrató al abogado para que lo defendiera.", "The bank hired the nurse, and it was happy.", ""]
    source = lines(tmp_path / "in.jsonl", [{"id": n, "text": text} for n, text in enumerate(texts)])
    assert people(cli("extract", source, "--rules", pack).out) == [("0", "abogado"), ("1", "nurse")]
    assert "among the sources" in cli("extract", source, "--rules", pack, "-o", source).err


def test_extraction_over_the_hits_of_a_query(cli, build, pack, documents):
    common = "extract", "--index", build(documents, lang="en").path, "--rules", pack, "--lang", "en", "--workers", 1
    assert sorted(people(cli(*common, "--query", "nurses").out)) == [(d, "nurse") for d in ("d10", "d2", "d6")]
    assert people(cli(*common, "--query", "bank nurse", "-k", 1).out) == [("d2", "nurse")]
    assert cli(*common, "--query", "zebra")[:2] == (0, "")
    assert len(people(cli(*common).out)) == 12


def keyed(tmp_path, records):
    """A file that holds both the texts and their keys."""
    rows = [{"id": n, "text": text, "slots": slots} for n, (text, slots) in enumerate(records)]
    path = lines(tmp_path / "keyed.jsonl", rows)
    return path, [Document(str(n), text) for n, (text, _) in enumerate(records)], read_keys(path)


def f1(extractor, documents, keys):
    return score_templates(keys, [t for own in extractor.extract(documents) for t in own], lang="en").overall.f()


@pytest.mark.filterwarnings("ignore:no template has")
def test_suggestions_from_keys_can_be_pasted_into_the_pack(cli, tmp_path, pack):
    def story(firm, worker):
        text = f"The {worker} was dismissed by the {firm}. The mayor praised the town."
        return text, {"kind": "leaves", "employer": firm, "person": worker}

    hired = [(f"The {firm} hired the {worker}.", {"employer": firm, "person": worker}) for firm, worker in PAIRS]
    path, documents, keys = keyed(tmp_path, [story(*pair) for pair in PAIRS] + hired)
    found = suggest_patterns(extractor := Extractor(pack, "en"), documents, keys=keys)
    assert {(s.lemma, s.role, s.slot, s.good, s.uses) for s in found} == {
        ("dismiss", "subject", "employer", 12, 12),
        ("dismiss", "object", "person", 12, 12),
    }
    rules = cli("suggest", path, "--keys", path, "--rules", pack, "--lang", "en").out
    assert rules == as_rules(found, extractor)
    (pack / "en.rules").write_text(RULES + rules)
    assert f1(extractor, documents, keys) < f1(Extractor(pack, "en"), documents, keys) == 1


def test_suggestions_from_relevant_and_irrelevant_texts(pack):
    common = "The mayor praised the town."
    relevant = [f"The {firm} dismissed the {worker}. {common}" for firm, worker in PAIRS]
    irrelevant = [f"The mayor opened the bridge. {common}"] * 30
    found = suggest_patterns(Extractor(pack, "en"), relevant, irrelevant=irrelevant)
    assert {(s.lemma, s.role, s.slot) for s in found} == {
        ("dismiss", "subject", "employer"),
        ("dismiss", "object", "person"),
    }


def test_filters_learn_which_matches_the_keys_reject(cli, tmp_path, pack):
    def story(firm, worker, is_real):
        opening, slots = ("Last year", {"employer": firm, "person": worker}) if is_real else ("In the novel", {})
        return f"{opening}, the {firm} hired the {worker}.", slots

    chance = random.Random(0)
    path, documents, keys = keyed(tmp_path, [story(*chance.choice(PAIRS), n % 2) for n in range(120)])
    trained = train_filters(extractor := Extractor(pack, "en"), documents, keys)
    assert trained.before < 0.8 < trained.after == 1
    assert f1(extractor, documents, keys) == pytest.approx(2 / 3)
    common = "--rules", pack, "--lang", "en"
    assert cli("learn", path, "--keys", path, *common, "-o", tmp_path / "filters.json").status == 0
    assert Filters.load(tmp_path / "filters.json") == trained.filters
    kept = people(cli("extract", path, *common, "--learned", tmp_path / "filters.json").out)
    assert [doc for doc, _ in kept] == [str(n) for n in range(1, 120, 2)]


@pytest.mark.parametrize("content", ["", "[]", '{"version": 1}', '{"version": 1, "sentences": 1, "fills": 1}'])
def test_other_files_are_not_taken_for_filters(tmp_path, content):
    (tmp_path / "filters.json").write_text(content)
    with pytest.raises(PesquisaError, match="bad-model"):
        Filters.load(tmp_path / "filters.json")
