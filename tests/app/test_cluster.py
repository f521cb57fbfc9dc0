"""Against a real scheduler and two workers, all on the loopback address."""

import json
import subprocess
import sys
import time

import pytest
from fastapi.testclient import TestClient

from pesquisa.app import create_app
from pesquisa.app.cluster import cluster
from pesquisa.indexes import Index

distributed = pytest.importorskip("distributed")


@pytest.fixture
def dask(tmp_path):
    def start(*arguments):
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", "dask", *arguments, *local, "--scheduler-file", tmp_path / "scheduler.json"]
        return subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    processes = [start("scheduler", "--port", "0")]
    processes += [start("worker", "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path) for _ in range(2)]
    try:
        deadline = time.monotonic() + 90
        while not (tmp_path / "scheduler.json").exists():
            assert time.monotonic() < deadline and processes[0].poll() is None
            time.sleep(0.1)
        with distributed.Client(scheduler_file=str(tmp_path / "scheduler.json"), timeout=90) as client:
            client.wait_for_workers(2, timeout=90)
            address = client.scheduler.address
        assert address.startswith("tcp://127.0.0.1:")
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_gives_the_same_results_even_if_a_worker_dies(dask, cli, tmp_path, random_texts, nouns):
    address, workers = dask
    source, topics = tmp_path / "documents.jsonl", tmp_path / "topics.tsv"
    source.write_text("".join(json.dumps({"id": k, "text": t}) + "\n" for k, t in random_texts(9000).items()))
    topics.write_text("".join(f"{n}\t{' '.join(nouns[n : n + 3])}\n" for n in range(9)), "utf-8")
    options = ["--lang", "es", "--profile", "light", "--memory", 1]
    assert cli("index", source, "--index", tmp_path / "here", *options, "--workers", 1).status == 0
    assert cli("index", source, "--index", tmp_path / "there", *options, "--scheduler", address).status == 0
    expected = cli("run", topics, "--index", tmp_path / "here", "-o", "-", "-k", 20).out
    assert expected.count("\n") == 180
    assert (
        cli("run", topics, "--index", tmp_path / "there", "-o", "-", "-k", 20, "--scheduler", address).out == expected
    )

    news = tmp_path / "news.jsonl"
    news.write_text(
        "".join(
            json.dumps({"id": n, "text": f"Acme Corp bought Beta Inc for {n} mln dlrs."}) + "\n" for n in range(2, 9)
        )
    )
    extract = ["extract", news, "--rules", "acquisitions", "--lang", "en"]
    assert cli(*extract, "--scheduler", address).out == cli(*extract, "--workers", 1).out != ""

    with cluster(address) as (executor, count):
        index = Index(tmp_path / "hurt", profile="light", workers=count, memory=1, executor=executor)
        assert index.add_files(source, lang="es", progress=lambda _: workers[0].kill()).added == 9000
        assert workers[0].wait(10) != 0
        services = create_app(index.path, executor=executor, shards=count), create_app(tmp_path / "here")
        sharded, whole = (
            TestClient(app, "http://127.0.0.1").get("/api/search?q=tigre+queso").json() for app in services
        )
        assert sharded == whole and len(whole["hits"]) == 10
    index.check()
    assert {path.suffix for path in index.path.iterdir()} <= {".seg", ".src", ".json", ".lock"}
