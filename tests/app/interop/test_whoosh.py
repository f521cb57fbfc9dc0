import datetime
import subprocess
import sys

import pytest
from whoosh import fields, index
from whoosh.analysis import StopFilter
from whoosh.qparser import QueryParser

from pesquisa.app.interop.whoosh import WhooshAnalyzer, read_whoosh
from pesquisa.indexes import Document, Index
from pesquisa.linguistics import PesquisaError

TEXTS = {
    "1": "Los ministros tuvieron una negociación difícil.",
    "2": "Negocian la ampliación del puerto.",
    "3": "Vendo dos casas junto al puerto ampliado.",
    "4": "El juez cerró el caso.",
}


def written(folder, documents, **schema):
    folder.mkdir(exist_ok=True)
    made = index.create_in(str(folder), fields.Schema(**schema))
    with made.writer() as writer:
        for document in documents:
            writer.add_document(**document)
    return made


def application(folder, analyzer, **options):
    documents = [{"id": name, "text": text} for name, text in TEXTS.items()]
    return written(folder, documents, id=fields.ID(True), text=fields.TEXT(analyzer, stored=True, **options))


def found(made, query):
    with made.searcher() as searcher:
        return "".join(sorted(hit["id"] for hit in searcher.search(QueryParser("text", made.schema).parse(query))))


def test_one_line_brings_lemmas_and_families(tmp_path):
    ours, theirs = application(tmp_path / "ours", WhooshAnalyzer("es")), application(tmp_path / "theirs", None)
    expected = {
        "tener": "1",
        "negociar": "12",
        "NEGOCIACIONES": "12",
        "casa": "3",
        '"ampliar los puertos"': "2",
        "puertos NOT vender": "2",
        "negociaci*": "1",
        "el juez": "4",
        "de": "",
    }
    assert {query: found(ours, query) for query in expected} == expected
    assert found(theirs, "tener") == found(theirs, "negociar") == ""
    assert found(application(tmp_path / "lemmas", WhooshAnalyzer("es", families=False)), "negociar") == "2"


@pytest.mark.parametrize("chars", [False, True])
def test_highlights_and_corrections_show_real_words(tmp_path, chars):
    made = application(
        tmp_path, WhooshAnalyzer("es") | StopFilter(["juez"], renumber=False), chars=chars, spelling=True
    )
    with made.searcher() as searcher:
        hit = searcher.search(QueryParser("text", made.schema).parse("tener"), terms=True)[0]
        assert hit.highlights("text").count("<b ") == 1 and ">tuvieron</b>" in hit.highlights("text")
        assert searcher.suggest("text", "minisros") == ["ministros"]
        assert searcher.suggest("text", "puerta") == ["puerto"]


def test_another_process_opens_the_index(tmp_path):
    application(tmp_path, WhooshAnalyzer("es"))
    code = "import sys, whoosh.index as i; print(i.open_dir(sys.argv[1]).searcher().find('text', 'tengo')[0]['id'])"
    assert subprocess.run([sys.executable, "-c", code, tmp_path], capture_output=True, text=True).stdout == "1\n"


def test_importing_stored_documents(tmp_path, cli):
    day = datetime.datetime(2020, 5, 1)
    documents = [{"url": f"/{n}", "title": "Uno", "body": text, "day": day, "n": int(n)} for n, text in TEXTS.items()]
    text, number = fields.TEXT(stored=True), fields.NUMERIC(stored=True)
    schema = {"url": fields.ID(True, True), "title": text, "body": text, "day": fields.DATETIME(True), "n": number}
    written(tmp_path / "old", documents, **schema).delete_by_term("url", "/4")
    assert cli("whoosh", tmp_path / "old", "-i", tmp_path / "new", "--workers", 1).out.startswith("Imported 3 doc")
    assert Index(tmp_path / "new").get("/2") == Document("/2", TEXTS["2"], "Uno", {"day": day.isoformat(), "n": 2})
    chosen = next(read_whoosh(tmp_path / "old", id="n", text=["title", "body"]))
    assert (chosen.id, chosen.text, chosen.title) == ("1", f"Uno\n\n{TEXTS['1']}", "")


def test_what_cannot_be_imported_is_explained(tmp_path):
    written(tmp_path / "bare", [{"id": "1", "text": "sol"}], id=fields.ID(True), text=fields.TEXT())
    (tmp_path / "broken").mkdir()
    (tmp_path / "broken" / "_MAIN_1.toc").write_bytes(b"junk")
    for name, options, problem in [
        ("bare", {}, "stores no text"),
        ("bare", {"text": "text"}, "does not store a field 'text'"),
        ("absent", {}, "no Whoosh index"),
        ("broken", {}, "cannot open"),
    ]:
        with pytest.raises(PesquisaError, match=problem):
            list(read_whoosh(tmp_path / name, **options))
