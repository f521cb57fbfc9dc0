import json
import random

import pytest

from pesquisa.eval import evaluate, read_run, run_experiment, tune
from pesquisa.linguistics import PesquisaError
from pesquisa.search import Ranking

DESIGN = """
measures = ["map", "P_5"]
[[collections]]
name = "toy"
documents = "docs.jsonl"
topics = "topics.tsv"
qrels = "qrels.txt"
lang = "es"
profile = "light"
[[systems]]
name = "forms"
model = "bm25"
layers = ["form"]
weights = { form = 1 }
[grid]
model = ["bm25", "ql"]
b = [0.3, 0.9]
"""


@pytest.fixture
def design(tmp_path):
    words = {
        "lápiz": "lápices",
        "árbol": "árboles",
        "tren": "trenes",
        "reloj": "relojes",
        "luz": "luces",
        "pez": "peces",
    }
    records = [{"id": form, "text": form} for pair in words.items() for form in pair]
    (tmp_path / "docs.jsonl").write_text("".join(json.dumps(record) + "\n" for record in records))
    (tmp_path / "topics.tsv").write_text("".join(f"{n}\t{word}\n" for n, word in enumerate(words)), "utf-8")
    (tmp_path / "qrels.txt").write_text(
        "".join(f"{n} 0 {f} 1\n" for n, p in enumerate(words.items()) for f in p), "utf-8"
    )
    (tmp_path / "design.toml").write_text(DESIGN)
    return tmp_path / "design.toml"


def test_an_experiment_runs_its_grid_and_keeps_the_runs(design, tmp_path):
    found = run_experiment(design, tmp_path / "out")
    scores = [score for score in found.scores if score.measure == "map"]
    assert [score.system for score in scores] == ["forms", "bm25 b=0.3", "bm25 b=0.9", "ql b=0.3", "ql b=0.9"]
    assert [score.mean for score in scores] == [0.5, 1, 1, 1, 1]
    assert all(score.against == "forms" and score.p_value < 0.05 for score in scores[1:])
    assert found.table().count("1.0000 ▲") == 4
    assert len(read_run(tmp_path / "out" / "toy.forms.run")) == 6


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [("topics =", "topic =", "no topics"), ('"ql"', '"lq"', "'lq' is not a model"), ("[grid]", "[grid", "line 15"),
     ("b = [0.3, 0.9]", "b = 0.3", "not a list"), ('model = "bm25"', 'against = "x"', "no system 'x'")],
)  # fmt: skip
def test_a_bad_design_names_its_fault(design, old, new, told):
    design.write_text(DESIGN.replace(old, new))
    with pytest.raises(PesquisaError, match=told) as raised:
        run_experiment(design)
    assert raised.value.place == str(design)


def test_tuning_learns_what_the_judgements_favour(build):
    """Here only the word exactly as asked is relevant, and a document that repeats its plural is not."""
    chance, texts, topics, qrels = random.Random(0), {}, {}, {}
    for number in range(30):
        word = "".join(chance.choices("bdfgkmptz", k=4)) + "amiento"
        texts |= {f"good{number}": f"{word} tren", f"bad{number}": f"{word}s {word}s"}
        topics[str(number)], qrels[str(number)] = word, {f"good{number}": 1}
    searcher, start = build(texts), Ranking("bm25", weights={"form": 0.05})
    found = tune(searcher, topics, qrels, ranking=start)
    assert found.before < 0.7 and found.after == 1 and found.p_value < 0.01 and len(found.folds) == 5
    assert evaluate(qrels, dict(searcher.run(topics, ranking=found.ranking)), "recip_rank").summary["recip_rank"] == 1
    with pytest.raises(PesquisaError, match="folds"):
        tune(searcher, topics, {})
