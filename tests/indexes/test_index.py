import os
import random

import pytest

from pesquisa.indexes import Changes, Document, Index
from pesquisa.linguistics import PesquisaError, PesquisaWarning
from pesquisa.search import Searcher
from pesquisa.search.models import MODELS


def documents(texts):
    return [Document(name, text) for name, text in texts.items()]


def answers(path, nouns):
    searcher = Searcher(path)
    topics = {str(n): " ".join(nouns[n : n + 3]) for n in range(len(nouns))}
    found = [dict(searcher.run(topics, ranking=model)) for model in (None, *MODELS)]
    queries = {"a": '"sol luna"', "b": "NOT sol", "c": "size:[3 TO 30] t*", "d": "title:luna"}
    return [*found, dict(searcher.run(queries, syntax=True)) if "size" in Index(path).statistics()["fields"] else {}]


@pytest.mark.parametrize(("seed", "profile"), [(0, "light"), (1, "light"), (2, "light"), (3, "full")])
def test_any_history_scores_as_a_fresh_build(tmp_path, random_texts, nouns, seed, profile):
    chance, held = random.Random(seed), {}
    index, texts = Index(tmp_path / "lived", profile=profile), list(random_texts(300, seed).values())
    for step in range(24):
        names = [f"d{number}" for number in chance.sample(range(50), chance.randint(1, 12))]
        action = chance.choice(["add", "add", "add", "delete", "delete", "merge"]) if step % 23 else "add"
        if action == "add":
            new = [Document(n, t := chance.choice(texts), chance.choice(["", "luna"]), {"size": len(t)}) for n in names]
            replaced = len(held.keys() & names)
            assert index.add(new, lang="es") == Changes(len(new) - replaced, replaced)
            held |= {document.id: document for document in new}
        elif action == "delete":
            assert index.delete(names) == sum(held.pop(name, None) is not None for name in names)
        else:
            index.merge()
        assert {document.id: document for document in index} == held
    Index(tmp_path / "fresh", profile=profile).add(held.values(), lang="es")
    assert answers(index.path, nouns) == answers(tmp_path / "fresh", nouns)
    index.check()


def test_workers_and_a_small_budget_change_nothing(tmp_path, random_texts, nouns):
    made = documents(random_texts(4000, longest=20))
    made.append(Document("d7", "tigre tigre"))
    done = []
    with pytest.warns(PesquisaWarning, match="'d7'"):
        Index(tmp_path / "one", profile="light").add(made, lang="es")
    with pytest.warns(PesquisaWarning, match="'d7'"):
        Index(tmp_path / "many", profile="light", workers=2, memory=1).add(made, lang="es", progress=done.append)
    assert Index(tmp_path / "many").statistics()["segments"] > 1
    assert sum(done) == len(made)
    assert answers(tmp_path / "one", nouns) == answers(tmp_path / "many", nouns)


def test_ids_are_never_analysed(tmp_path):
    index = Index(tmp_path / "i", profile="light")
    index.add(documents(dict.fromkeys(["Casas 1", "casas 1", "casa", "ñ/é"], "sol")), lang="es")
    assert index.delete(["casas", "Casas 1", "Casas 1"]) == 1
    assert index.get("ñ/é") == Document("ñ/é", "sol") and index.get("Casas 1") is None and len(index) == 3


def test_a_searcher_keeps_its_snapshot(tmp_path):
    index = Index(tmp_path / "i", profile="light")
    index.add(documents({"a": "sol", "b": "sol"}), lang="es")
    searcher = Searcher(index.path)
    index.delete(["a", "b"])
    assert searcher.search("sol").total == 2
    assert searcher.refresh() and not searcher.refresh()
    assert searcher.search("sol").hits == ()


def test_small_commits_leave_few_segments(tmp_path):
    index = Index(tmp_path / "i", profile="light")
    for number in range(70):
        index.add([Document(str(number), "sol")], lang="es")
    assert index.statistics()["segments"] < 8 and len(index) == 70
    assert len(list(index.path.glob("*.seg"))) == index.statistics()["segments"]


def test_each_document_is_read_in_its_language(tmp_path):
    index = Index(tmp_path / "i", profile="light")
    index.add(
        documents(
            {"a": "The mice ran away from the cat.", "b": "Ellos tuvieron mucha suerte.", "c": "Fue un día largo."}
        )
    )
    assert index.statistics()["languages"] == {"es": 2, "en": 1}
    assert [hit.id for hit in Searcher(index.path).search("mouse OR tener", ranking="boolean").hits] == ["b", "a"]


@pytest.mark.parametrize(
    "bad", [Document("", "x"), Document("a\nb", "x"), Document(1, "x"), Document("a", None), Document("a", "\ud800"),
            Document("a", "x", fields={"f": object()}), "text"],
)  # fmt: skip
def test_a_bad_document_changes_nothing(tmp_path, bad):
    with pytest.raises(PesquisaError, match="bad-document"):
        Index(tmp_path / "i", profile="light").add([Document("z", "sol"), bad], lang="es")
    assert not (tmp_path / "i").exists()


def test_a_folder_of_other_files_is_left_alone(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(PesquisaError, match="other files"):
        Index(tmp_path).add([Document("a", "sol")])
    assert os.listdir(tmp_path) == ["notes.txt"]


def test_indexing_a_folder_again_reads_only_what_changed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder = tmp_path / "docs"
    folder.mkdir()
    for name in "abc":
        (folder / f"{name}.txt").write_text("sol")
    (folder / "d.jsonl").write_text('{"id": "1", "text": "sol"}\n{"id": "2", "text": "sol"}\n')
    index = Index("index", profile="light")
    index.add([Document("own", "sol")], lang="es")
    assert index.add_files("docs", lang="es") == Changes(added=5)
    (folder / "a.txt").write_text("luna llena")
    (folder / "b.txt").unlink()
    (folder / "d.jsonl").write_text('{"id": "1", "text": "luna"}\n')
    assert index.add_files("docs", lang="es", prune=True) == Changes(replaced=2, deleted=2, unchanged=1)
    assert sorted(document.id for document in index) == ["1", "docs/a.txt", "docs/c.txt", "own"]
    index.delete("docs/c.txt")
    assert index.add_files("docs", lang="es") == Changes(added=1, unchanged=2)


def test_the_index_keeps_the_users_resources(tmp_path):
    (tmp_path / "own" / "es").mkdir(parents=True)
    (tmp_path / "own" / "es" / "words.txt").write_text("NOUN: bondi=autobús\n", "utf-8")
    Index(tmp_path / "i", profile="light", resources=tmp_path / "own").add(
        [Document("a", "Tomé el autobús.")], lang="es"
    )
    (tmp_path / "own" / "es" / "words.txt").write_text("")
    assert Searcher((tmp_path / "i").rename(tmp_path / "moved")).search("bondi").total == 1
    with pytest.raises(PesquisaError, match="other-analysis"):
        Index(tmp_path / "moved", resources=tmp_path / "own").add([])


def test_reindexing_changes_the_profile_and_keeps_the_documents(tmp_path):
    made = [Document("a", "Los ministros negocian.", "Título", {"n": [1, 2]}), Document("b", "Llueve.")]
    Index(tmp_path / "i", profile="light").add(made, lang="es")
    with pytest.raises(PesquisaError, match="other-analysis"):
        Index(tmp_path / "i", profile="full").add(made)
    assert Index(tmp_path / "i", profile="full").reindex() == 2
    assert list(Index(tmp_path / "i")) == made
    assert Searcher(tmp_path / "i").search("negociación").total == 1


def test_an_index_built_with_other_models_says_so(tmp_path, monkeypatch):
    index = Index(tmp_path / "i", profile="light")
    with monkeypatch.context() as patch:
        patch.setattr("pesquisa.indexes.transaction.fingerprint", lambda lang: f"{lang}-0-old")
        index.add([Document("a", "sol")], lang="es")
    with pytest.warns(PesquisaWarning, match="reindex"):
        Searcher(index.path)
    index.reindex()
    assert not index.statistics()["outdated"]
