import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"


@pytest.fixture
def index(cli, tmp_path):
    made = cli("index", EXAMPLES / "documents.jsonl", "--index", tmp_path / "index")
    assert (made.status, made.out.split(".")[0]) == (0, "Added 22 documents")
    return tmp_path / "index"


def test_the_main_job(cli, index, tmp_path):
    found = json.loads(cli("search", "negociaciones entre ministros", "--index", index, "--json", "-k", 1).out)
    assert [hit["id"] for hit in found["hits"]] == ["es-ministros"]
    assert "[ministros] [negocian]" in cli("search", "negociaciones entre ministros", "--index", index).out
    for name, options in ("default", []), ("forms", ["--model", "bm25", "--layers", "form", "--param", "k1=0.9"]):
        assert cli("run", EXAMPLES / "topics.tsv", "--index", index, "--output", tmp_path / name, *options).status == 0
    assert re.fullmatch(r"1 Q0 es-puerto 1 \d+\.\d{6} pesquisa", (tmp_path / "default").read_text().splitlines()[0])
    assert cli("fuse", tmp_path / "default", tmp_path / "forms", "-o", tmp_path / "both").status == 0
    scores = {
        name: float(cli("eval", EXAMPLES / "qrels.txt", tmp_path / name, "-c", "-m", "recip_rank").out.split()[2])
        for name in ("default", "forms", "both")
    }
    assert scores["default"] > 0.8 > scores["forms"] and scores["both"] > scores["forms"]


def test_keeping_an_index(cli, index):
    assert cli("delete", "es-caso", "ES-CASAS", "--index", index).out == "Deleted 1 document; 1 not found.\n"
    assert json.loads(cli("stats", "--index", index, "--json").out)["deleted"] == 1
    for command in "merge", "reindex", "lsi", "check":
        assert cli(command, "--index", index).status == 0
    statistics = json.loads(cli("stats", "--index", index, "--json").out)
    assert (statistics["documents"], statistics["deleted"], statistics["lsi"]) == (21, 0, ["en", "es"])
    assert json.loads(cli("get", "en-mice", "--index", index).out)["year"] == 2024
    assert "pollut" in cli("terms", "--index", index, "--least", 1, "-k", 500).out


def test_tuning_and_experiments(cli, index, tmp_path):
    tuned = cli("tune", EXAMPLES / "topics.tsv", EXAMPLES / "qrels.txt", "--index", index, "-o", tmp_path / "r.json")
    assert "10 held-out topics" in tuned.out
    assert "es-puerto" in cli("search", "puertos", "--index", index, "--ranking", tmp_path / "r.json").out
    assert "| tfidf lemma+family+pair | bm25 form" in cli("experiment", EXAMPLES / "experiment.toml").out


def test_a_bad_record_stops_the_run_unless_skipped(cli, index, tmp_path):
    (tmp_path / "more.jsonl").write_text('{"id": "n", "text": "sol"}\n{"id": "m", "text": \n')
    stopped = cli("index", tmp_path / "more.jsonl", "--index", index)
    assert stopped.status == 2 and "more.jsonl:2" in stopped.err
    assert "22 documents" in cli("check", "--index", index).out
    assert "skipped 1 bad record" in cli("index", tmp_path / "more.jsonl", "--index", index, "--skip-bad").out


@pytest.mark.parametrize(
    "arguments",
    [["search", "a AND", "--syntax"], ["search", "a", "--model", "x"], ["search", "a", "--param", "k1"],
     ["search", "a", "--query-lang", "fr"], ["search", "a", "-k", "0"], ["search", "a", "--steps", "lsi"],
     ["get", "nobody"], ["index", "missing.jsonl"], ["index", EXAMPLES / "documents.jsonl", "--lang", "fr"],
     ["run", "missing", "-o", "-"]],
)  # fmt: skip
def test_bad_input_is_told_without_a_traceback(cli, index, arguments):
    outcome = cli(*arguments, "--index", index)
    assert outcome.status == 2 and outcome.err and not outcome.out


def test_searching_loads_no_heavy_library(index):
    heavy = {"scipy", "sklearn", "matplotlib", "whoosh", "filelock", "yaml", "charset_normalizer"}
    code = f"import sys; from pesquisa.app.cli import run; run(sys.argv[1:]); print({heavy} & set(sys.modules))"
    command = [sys.executable, "-c", code, "search", "contaminación del río", "--index", index]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout.endswith("set()\n")


def test_the_python_tour(tmp_path):
    environment = os.environ | {"PYTHONIOENCODING": "utf-8"}
    done = subprocess.run(
        [sys.executable, EXAMPLES / "tour.py"], capture_output=True, cwd=tmp_path, env=environment, check=True
    )
    assert done.stdout.startswith(b"es-ministros")


def test_every_error_code_is_documented():
    folders = "linguistics", "indexes", "search", "extraction", "eval", "app"
    source = "".join(path.read_text("utf-8") for name in folders for path in (ROOT / name).rglob("*.py"))
    documented = set(re.findall(r"^\| `([\w-]+)`", (ROOT / "docs" / "errors.md").read_text("utf-8"), re.MULTILINE))
    assert set(re.findall(r'PesquisaError\(\s*"([\w-]+)"', source)) <= documented
    assert [code for code in documented if f'"{code}"' not in source] == []
