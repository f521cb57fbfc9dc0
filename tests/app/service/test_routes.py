import json
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import pytrec_eval
from fastapi import FastAPI
from fastapi.testclient import TestClient

from pesquisa.app import create_app
from pesquisa.app.service import limits
from pesquisa.indexes import Document, Index
from pesquisa.indexes.transaction import transaction
from pesquisa.search import Ranking, Searcher


def ids(response):
    return [hit["id"] for hit in response.json()["hits"]]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"model": "ql", "param": "mu=50", "offset": 1},
        {"layers": "lemma,family", "steps": "none", "weight": "family=2", "explain": True},
        {"filter": "year>=2024", "facet": "section", "syntax": True},
        {"relevant": "es-rio", "nonrelevant": "es-aire", "query_lang": "es"},
        {"like": "es-rio"},
    ],
)
def test_search_answers_as_the_command_does(client, cli, sample, options):
    flags = [f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}") for name, value in options.items()]
    printed = json.loads(cli("search", "contaminación del río", "-i", sample, "-k", 3, "--json", *flags).out)
    assert printed["hits"]
    assert client.get("/api/search", params={"q": "contaminación del río", "k": 3, **options}).json() == printed


def test_a_request_overrides_the_ranking_of_the_service(serve, sample):
    client = serve(sample, ranking=Ranking("bm25", layers=["form"]))
    assert ids(client.get("/api/search?q=mouses")) == []
    assert ids(client.get("/api/search?q=vacunaron&layers=lemma"))[:1] == ["es-vacunas"]


def test_documents_come_and_go(serve, tmp_path):
    client = serve(tmp_path / "new", write=True)
    document = {"id": "a/../b ?#%ñ", "title": "Faros", "text": "Restauran el faro.", "fields": {"tags": ["mar"]}}
    address = "/api/documents/a%2F..%2Fb%20%3F%23%25%C3%B1"
    assert client.post("/api/documents", json={"documents": [document, {"id": 7, "text": ""}]}).json()["added"] == 2
    assert client.post("/api/documents", json={"documents": [document]}).json()["replaced"] == 1
    assert client.get(address).json() == document
    assert ids(client.get("/api/search?q=restaurar&filter=tags=mar")) == [document["id"]]
    assert client.delete(address).json()["deleted"] == 1
    assert (client.get(address).status_code, client.delete(address).status_code) == (404, 404)
    assert [stored.id for stored in Index(tmp_path / "new")] == ["7"]


@pytest.mark.parametrize("bad", [{"id": "good", "text": ""}, {"id": "a\nb", "text": ""}, {"id": "x", "txet": ""}])
def test_one_bad_document_keeps_out_the_rest(serve, copy, bad):
    response = serve(copy, write=True).post("/api/documents", json={"documents": [{"id": "good", "text": "sol"}, bad]})
    assert response.status_code in (400, 422) and Index(copy).get("good") is None


def test_another_writer_is_seen_and_waited_for(serve, copy):
    client = serve(copy, write=True)
    before = client.get("/api/health").json()
    Index(copy).add([Document("new", "Un volcán despierta.")])
    assert ids(client.get("/api/search?q=volcanes")) == ["new"]
    after = client.get("/api/health").json()
    assert (after["documents"], after["commit"]) == (before["documents"] + 1, before["commit"] + 1)
    with transaction(copy):
        refused = client.delete("/api/documents/new")
    assert (refused.status_code, refused.headers["retry-after"]) == (409, "1")


def test_searches_go_on_during_a_write_and_writes_take_turns(serve, copy, monkeypatch):
    writing, release, commit = threading.Event(), threading.Event(), Index._commit

    def slow(*arguments):
        writing.set()
        assert release.wait(60)
        commit(*arguments)

    monkeypatch.setattr(Index, "_commit", slow)
    with serve(copy, write=True) as client, ThreadPoolExecutor() as pool:
        bodies = [{"documents": [{"id": name, "text": "el volcán"}]} for name in "abc"]
        writes = [pool.submit(client.post, "/api/documents", json=body) for body in bodies]
        assert writing.wait(60)
        during = ids(client.get("/api/search?q=volcán vacunas"))
        release.set()
        assert "es-vacunas" in during and not set(during) & set("abc")
        assert [write.result().status_code for write in writes] == [200] * 3
        assert sorted(ids(client.get("/api/search?q=volcán"))) == ["a", "b", "c"]


def test_evaluation_agrees_with_trec_eval(client, sample):
    topics = {"1": "contaminación del río", "2": "ministros", "3": "zzzz", "4": "puerto"}
    qrels = {"1": {"es-rio": 2, "es-caso": 1}, "2": {"es-cena": 1}, "3": {"es-caso": 1}}
    run = dict(Searcher(sample).run(topics))
    expected = pytrec_eval.RelevanceEvaluator(qrels, {"map"}).evaluate({name: run[name] for name in "12"})
    for source in {"topics": topics}, {"run": run}:
        with pytest.warns(UserWarning):
            found = client.post("/api/evaluate", json={"qrels": qrels, "measures": ["all_trec"], **source}).json()
        assert found["summary"]["map"] == pytest.approx(sum(topic["map"] for topic in expected.values()) / 3)
        assert (found["unanswered"], found["unjudged"]) == (["3"], ["4"])


def test_analysis_refers_to_words_by_number(client):
    text = "😀 The senator bought a car in London. She sold it."
    found = client.post("/api/analyze", json={"text": text}).json()
    words = [text[word["start"] : word["end"]] for word in found["words"]]
    at = {word: number for number, word in enumerate(words)}
    assert (found["lang"], len(found["sentences"])) == ("en", 2)
    assert ["a", "car"] in [words[chunk["start"] : chunk["end"]] for chunk in found["chunks"]]
    assert [(words[name["start"]], name["label"]) for name in found["names"]] == [("London", "LOC")]
    assert {"head": at["bought"], "dependent": at["car"], "label": "object"} in found["pairs"]
    assert "automobile" in found["senses"][found["words"][at["car"]]["sense"]]["lemmas"]
    assert found["words"][at["She"]]["antecedent"] == at["senator"]


def test_a_pack_and_its_text_extract_alike(client):
    packs = client.get("/api/packs").json()
    assert {pack["name"] for pack in packs} == {"appointments", "acquisitions", "incidents"}
    for pack in packs:
        asked = {"text": pack["example"], "lang": pack["lang"]}
        edited = client.post("/api/extract", json={**asked, "rules": pack["rules"]}).json()
        assert bool(edited["templates"]) == bool(pack["example"])
        if pack["name"] == "appointments":
            assert client.post("/api/extract", json={**asked, "pack": pack["name"]}).json() == edited
            assert [len(template["slots"]) for template in edited["templates"]] == [3, 3]


def test_a_pack_of_the_user_is_offered_with_its_lists(serve, sample, tmp_path):
    (folder := tmp_path / "pets").mkdir()
    (folder / "pets.txt").write_text('# animals\ncat\n"odd\\\n')
    (folder / "en.rules").write_text(
        'list pets from "pets.txt"\ntemplate meal\n  eater = Pet\ntype Pet = [lemma=@pets]\n'
        "event eats -> meal\n  verb eat\n  subject = eater\n"
    )
    client = serve(sample, packs=[folder])
    for source in {"pack": "pets"}, {"rules": client.get("/api/packs").json()[0]["rules"]}:
        found = client.post("/api/extract", json={"text": "The cats ate.", "lang": "en", **source}).json()
        assert "cats" in found["templates"][0]["slots"]["eater"][0]["text"]


def test_runaway_rules_are_stopped_and_the_next_ones_run(client, monkeypatch):
    rules = client.get("/api/packs").json()[0]["rules"]
    with monkeypatch.context() as patch:
        patch.setattr(limits, "EXTRACTION_SECONDS", 0.5)
        refused = client.post("/api/extract", json={"text": "a" * 60, "rules": f'{rules}\nskip "(a+)+b"', "lang": "es"})
    assert refused.json()["code"] == "too-slow"
    mistaken = client.post("/api/extract", json={"text": "", "rules": "\n\ntemplat x"}).json()
    assert (mistaken["place"], mistaken["remedy"]) == ("rules:3:1", "Perhaps you meant 'template'")


def test_it_can_be_mounted_in_another_application(sample):
    outer = FastAPI()
    outer.mount("/finder", create_app(sample))
    client = TestClient(outer, "http://localhost")
    for path in "", "web/main.js", "api/health", "openapi.json":
        assert client.get(f"/finder/{path}").status_code == 200


def test_other_commands_do_not_wait_for_the_service():
    code = "import sys, pesquisa.app.commands.serve, pesquisa.app.commands.whoosh; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "typer" in loaded and not {"fastapi", "uvicorn", "whoosh"} & set(loaded)
