import numpy as np
import pandas as pd
import pytest

from pesquisa.app.interop.pandas import Retriever, from_frame, qrels_of, run_of, to_frame
from pesquisa.eval import evaluate
from pesquisa.indexes import Document, Index
from pesquisa.linguistics import PesquisaError

TOPICS = pd.DataFrame({"qid": [1, 2, 3], "query": ["soles", "zzzz", "luna y tigres"], "by": list("abc")}, [9, 8, 8])


def test_documents_in_and_out(build):
    frame = pd.DataFrame(
        {
            "docno": [7.0, 8.0],
            "Text": ["sol", None],
            "title": [np.nan, "Luna"],
            "id": pd.array([1, None], "Int64"),
            "day": pd.to_datetime(["2020-05-01", None]),
            "tags": [np.array([1, 2]), []],
        }
    )
    documents = [
        Document("7", "sol", "", {"id": 1, "day": "2020-05-01T00:00:00", "tags": [1, 2]}),
        Document("8", "", "Luna", {"tags": []}),
    ]
    index = Index(build(from_frame(frame)).path)
    assert list(index) == documents == list(from_frame(to_frame(index)))
    assert list(to_frame([])) == ["docno", "title", "text"]


def test_results_are_those_of_a_run(build, random_texts):
    searcher = build(random_texts(40))
    results = Retriever(searcher, 5, ranking="ql")(TOPICS)
    assert list(results) == ["qid", "query", "by", "docno", "score", "rank"]
    assert list(results["rank"]) == [*range(5)] * 2 and "".join(results["by"]) == "aaaaaccccc"
    assert run_of(results) == dict(searcher.run({"1": "soles", "3": "luna y tigres"}, 5, ranking="ql"))
    assert list(Retriever(searcher.path)(TOPICS[:0])) == list(results)


def test_it_is_a_stage_of_a_pyterrier_experiment(build, random_texts):
    pt = pytest.importorskip("pyterrier")
    retriever, topics = Retriever(build(random_texts(40))), TOPICS.iloc[[0, 2]].astype(str)
    qrels = pd.DataFrame([(q, f"d{n}", n % 2) for q in "13" for n in range(20)], columns=["qid", "docno", "label"])
    stage = pt.apply.generic(retriever)
    table = pt.Experiment([stage], topics, qrels, ["map"])
    assert table["map"][0] == pytest.approx(evaluate(qrels_of(qrels), run_of(retriever(topics)), "map").summary["map"])
    assert len((stage % 3).search("sol")) == 3


@pytest.mark.parametrize(
    ("read", "columns", "problem"),
    [
        (from_frame, {"text": ["a"]}, "one column 'docno'"),
        (from_frame, {"docno": ["a"], "words": ["a"]}, "one column 'text'"),
        (from_frame, {"docno": ["a", None], "text": ["a", "b"]}, "row 1: its docno is missing"),
        (qrels_of, {"qid": [1], "docno": ["a"], "label": ["yes"]}, "not a label"),
        (run_of, {"qid": [1, 1], "docno": ["a", "a"], "score": [1, 2]}, "twice"),
    ],
)
def test_doubtful_frames_are_refused(read, columns, problem):
    with pytest.raises(PesquisaError, match=problem):
        list(read(pd.DataFrame(columns)))
