from concurrent.futures import ThreadPoolExecutor

import pytest

from pesquisa.indexes import Document, Index
from pesquisa.linguistics import PesquisaError
from pesquisa.search import Ranking, Searcher, shards


@pytest.fixture(scope="module")
def folder(tmp_path_factory, random_texts):
    index = Index(tmp_path_factory.mktemp("shards") / "index")
    for seed in range(4):
        texts = {**random_texts(40, seed), "x": "La alcaldesa compró un tren. Después lo vendió."}
        index.add([Document(f"{seed}{name}", text, fields={"seed": seed}) for name, text in texts.items()], lang="es")
    index.delete(["0d1", "2d7"])
    index.fit_lsi(4)
    return index.path


@pytest.mark.parametrize(
    "options",
    [{"ranking": model} for model in (None, "tfidf", "bim", "ql", "dfr", Ranking(steps=["lsi", "feedback"]))]
    + [
        {"filters": ["seed>0"], "facets": ["seed"]},
        {"relevant": ["1d3", "3d4"]},
        {"syntax": True},
        {"query_lang": "en"},
    ],
)
def test_shards_give_what_one_index_gives(folder, options):
    with ThreadPoolExecutor(2) as executor:
        for count in 3, 6:
            sharded = Searcher(folder, executor=executor, shards=count)
            for query in "tigre OR queso OR vol*", "alcaldesa tren train", "jirafa":
                assert sharded.search(query, explain=True, **options) == Searcher(folder).search(
                    query, explain=True, **options
                )


def test_a_missing_shard_is_an_error(folder, monkeypatch):
    with ThreadPoolExecutor(2) as executor:
        searcher = Searcher(folder, executor=executor)
        monkeypatch.setattr(shards, "_opened", {})
        lost = next(folder.glob("*.seg"))
        away = lost.rename(lost.with_name("away"))
        try:
            with pytest.raises(PesquisaError, match=f"{lost.name}.*missing-shard"):
                searcher.search("sol")
        finally:
            away.rename(lost)
