import json
import random
import unicodedata
from concurrent.futures import ThreadPoolExecutor

import pytest

from pesquisa.indexes import Document, Index
from pesquisa.linguistics import PesquisaError
from pesquisa.search import Ranking, Searcher, fuse

FILLER = {"x": "Llueve mucho en el norte.", "y": "El tren sale temprano."}


def marked(hit):
    return [hit.snippet[mark.start : mark.end] for mark in hit.marks]


@pytest.fixture(scope="module")
def themes(tmp_path_factory):
    """400 documents on two themes, enough for the steps that need statistics."""
    chance = random.Random(5)
    words = {
        "sea": ["ship", "harbour", "sailor", "anchor", "tide", "voyage", "captain", "cargo", "mast", "island"],
        "farm": ["wheat", "tractor", "barn", "harvest", "cattle", "orchard", "plough", "meadow", "farmer", "goat"],
    }
    texts = [(theme, " and ".join(chance.sample(words[theme], 4))) for theme in words for _ in range(200)]
    index = Index(tmp_path_factory.mktemp("themes") / "index")
    index.add([Document(f"{theme}{number}", text) for number, (theme, text) in enumerate(texts)], lang="en")
    return Searcher(index.path)


@pytest.mark.parametrize("name", ["search", "conflation"])
def test_the_public_cases(build, data, name):
    for line in (data.parent / "cases" / f"{name}.jsonl").read_text("utf-8").splitlines():
        case = json.loads(line)
        arguments = case.get("args", [])
        options = {"ranking": "boolean" if "boolean" in arguments else None, "syntax": "--syntax" in arguments}
        ids = [hit.id for hit in build(case["docs"], case["lang"], "full").search(case["query"], **options).hits]
        assert ids[:1] == [case["first"]] if "first" in case else sorted(ids) == case["exactly"], case["name"]


@pytest.mark.parametrize("profile", ["light", "full"])
@pytest.mark.parametrize(
    ("text", "query"),
    [("Vendo piso.", "vender"), ("Hay casas.", "casa"), ("LA POLICIA LLEGO", "llegar policía"),
     ("Fue a pedírselo.", "pidió"),
     ("Ganó Peñarol.", "PEÑAROL"), ("Los tuiteros zorbáticos.", "zorbatico"), ("Un pacto franco-alemán.", "alemanes")],
)  # fmt: skip
def test_a_word_finds_its_other_forms(build, profile, text, query):
    assert [hit.id for hit in build({"a": text, **FILLER}, profile=profile).search(query).hits] == ["a"]


def test_variants_outrank_the_same_words_in_other_roles(build):
    texts = {"a": "Quieren ampliar el puerto del norte.", "b": "Quieren ampliar el muelle del puerto.", **FILLER}
    hit = build(texts, profile="full").search("ampliación del puerto", explain=True).hits[0]
    assert hit.id == "a"
    assert [reason.matched for reason in hit.explanation if reason.layer == "pair"] == [("ampliar el puerto",)]


def test_synonyms_and_anaphors_match_below_the_word_and_are_explained(build):
    texts = {
        "a": "Compró un coche nuevo.",
        "b": "Compró un automóvil nuevo.",
        "c": "La alcaldesa llegó. Después dimitió.",
    }
    searcher = build({**texts, **FILLER}, profile="full")
    exact, synonym = searcher.search("coche", explain=True).hits
    assert (exact.id, synonym.id, marked(synonym), synonym.marks[0].layer) == ("a", "b", ["automóvil"], "sense")
    (hit,) = searcher.search("dimisión de la alcaldesa", explain=True).hits
    assert [reason.matched for reason in hit.explanation if reason.layer == "pair"] == [("dimitió → alcaldesa",)]
    without = searcher.explain("dimisión de la alcaldesa", "c", ranking=Ranking(weights={"anaphor": 0}))
    assert "pair" not in {reason.layer for reason in without}


@pytest.mark.parametrize("profile", ["light", "full"])
def test_a_query_searches_the_other_language(build, profile):
    texts = {"río": "La contaminación del río mató a los peces de Soria.", **FILLER}
    assert [hit.id for hit in build(texts, profile=profile).search("river pollution", query_lang="en").hits] == ["río"]
    mixed = build({**texts, "river": "The fish died in the river.", "cat": "The cat is asleep."}, "auto", profile)
    for query in "peces del río", "fish of the river":
        assert {hit.id for hit in mixed.search(query).hits} == {"río", "river"}


def test_terms_are_listed_with_their_variants(build):
    texts = {
        "a": "La compra de la empresa fracasó.",
        "b": "Quieren comprar la empresa.",
        "c": "Hubo compras de empresas.",
    }
    (term,) = build(texts, profile="full").terms(least=3)
    assert (term.count, term.documents) == (3, 3)
    assert set(term.variants) == {"compra de la empresa", "comprar la empresa", "compras de empresas"}
    assert term.text.startswith("compra") and "comprar" not in term.text


def test_a_request_weighs_nothing(build):
    searcher = build({"a": "Interest in articles of clothing.", "b": "Volcanoes erupt.", "c": "Cats sleep."}, "en")
    asked = searcher.search("I am interested in articles on volcanoes")
    assert [(hit.id, hit.score) for hit in asked.hits] == [("b", searcher.search("volcanoes").hits[0].score)]


@pytest.mark.parametrize("profile", ["light", "full"])
def test_snippets_mark_the_words_as_written(build, profile):
    written = unicodedata.normalize("NFD", "CAMIONES")
    text = "Vino sin más. " * 2000 + f"Los\n\t{written} \x1b[31mvolcaron <b>ayer</b>. " + "Otra cosa. " * 40
    (hit,) = build({"a": text}, profile=profile).search("camión volcar ayer").hits
    assert marked(hit) == [written, "ayer"]
    assert hit.snippet.startswith("… Los CAMIONES") and hit.snippet.endswith(" …") and "\x1b" not in hit.snippet


def test_did_you_mean(build):
    searcher = build({"a": "La economía crece.", "b": "La ecología y la economía."})
    assert searcher.search("la Ecnomía crecía").suggestion == "la economía crecía"
    assert searcher.search("economías").suggestion is None


@pytest.mark.parametrize("ranking", [None, "tfidf", "bim", "ql", "dfr", Ranking("ql", steps=["lsi", "feedback"])])
def test_explanations_add_up_and_every_path_agrees(themes, ranking):
    query = "the captain of a cargo ship"
    results = themes.search(query, 12, ranking=ranking, explain=True)
    for hit in results.hits:
        assert sum(reason.score for reason in hit.explanation) == pytest.approx(hit.score, abs=1e-9)
    assert themes.explain(query, results.hits[-1].id, ranking=ranking) == results.hits[-1].explanation
    whole = dict(themes.run({"other": "goat harvest", "q": query}, ranking=ranking))["q"]
    assert [(hit.id, hit.score) for hit in results.hits] == list(whole.items())[:12]
    assert [hit.id for hit in themes.search(query, 4, offset=8, ranking=ranking).hits] == list(whole)[8:12]
    assert results.total == len(whole)


def test_feedback_finds_documents_without_the_word(themes):
    plain, widened = (dict(themes.run({"q": "anchor"}, ranking=ranking))["q"] for ranking in ("bm25", None))
    assert plain.keys() < widened.keys()
    assert all(name.startswith("sea") for name in widened)


def test_lsi_prefers_the_theme_of_the_query(themes):
    hits = themes.search("anchor tide goat", 300, ranking=Ranking("bm25", steps=["lsi"]), explain=True).hits
    points = {theme: [] for theme in ("sea", "far")}
    for hit in hits[:200]:
        points[hit.id[:3]].append(sum(reason.score for reason in hit.explanation if reason.layer == "lsi"))
    assert max(points["sea"]) > max(points["far"]) > 0


@pytest.mark.parametrize("model", ["tfidf", "bm25"])
def test_judgements_steer_the_ranking(themes, model):
    for theme, name, other in ("sea", "sea0", "farm200"), ("farm", "farm200", "sea0"):
        hits = themes.search("anchor goat", ranking=model, relevant=[name], nonrelevant=[other]).hits
        assert all(hit.id.startswith(theme) for hit in hits)


def test_more_like_this(themes):
    ids = [hit.id for hit in themes.search("", like=["farm250"]).hits]
    assert len(ids) == 10 and "farm250" not in ids and all(name.startswith("farm") for name in ids)
    with pytest.raises(PesquisaError, match="no-document"):
        themes.search("", like=["nothing"])


def test_proximity_prefers_words_that_stand_together(build):
    far, near = "sol " + "tren " * 30 + "luna", "tren " * 30 + "sol luna"
    hits = build({"a": near, "b": far}).search("sol luna", ranking=Ranking("bm25", steps=["proximity"])).hits
    assert [hit.id for hit in hits] == ["a", "b"]


def test_threads_share_a_searcher(themes):
    queries = ["ship", "goat barn", "island voyage", "wheat"] * 4
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(themes.search, queries)) == [themes.search(query) for query in queries]


def test_fusion():
    runs = [{"q": {"a": 3.0, "b": 2.0, "c": 1.0}}, {"q": {"b": 9.0, "d": 1.0}, "r": {"e": 1.0}}]
    assert fuse(runs, "sum") == {"q": {"b": 1.5, "a": 1.0, "d": 0.0, "c": 0.0}, "r": {"e": 1.0}}
    assert fuse(runs, "mnz", k=1)["q"] == {"b": 3.0}
    assert fuse(runs, weights=[1, 2])["q"]["b"] == pytest.approx(60 / 62 + 2 * 60 / 61, abs=1e-6)
