"""Many clients search while one adds documents; the service is then killed and started again.

    python benchmarks/service.py examples/documents.jsonl examples/topics.tsv

It fails if any request does, or if an acknowledged document is missing afterwards. All of it stays on loopback.
"""

import argparse
import itertools
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from http.client import HTTPConnection, HTTPException
from typing import Any
from urllib.parse import urlencode

from pesquisa.eval import read_topics
from pesquisa.indexes import Index, read_documents

BATCH = 5


@contextmanager
def service(index: str) -> Iterator[tuple["subprocess.Popen[str]", int]]:
    program = [sys.executable, "-P", "-c", "from pesquisa.app.cli import main; main()"]
    options = ["serve", "--index", index, "--port", "0", "--write"]
    environment = {name: value for name, value in os.environ.items() if name != "PESQUISA_TOKEN"}
    with subprocess.Popen([*program, *options], stderr=subprocess.PIPE, text=True, env=environment) as process:
        try:
            while not (found := re.search(r"http://127\.0\.0\.1:(\d+)", line := process.stderr.readline())):
                print(line or sys.exit("the service did not start"), end="", file=sys.stderr)
            threading.Thread(target=sys.stderr.writelines, args=(process.stderr,), daemon=True).start()
            yield process, int(found[1])
        finally:
            process.kill()


def ask(connection: HTTPConnection, path: str, body: Any = None) -> tuple[int, Any]:
    connection.request("POST" if body else "GET", path, body and json.dumps(body), {"Content-Type": "application/json"})
    response = connection.getresponse()
    return response.status, response.read()


class Load:
    def __init__(self, port: int) -> None:
        self.port = port
        self.killed = threading.Event()
        self.errors: list[str] = []
        self.searches: list[float] = []
        self.writes: list[float] = []
        self.acknowledged: dict[str, str] = {}

    def _send(self, requests: Iterator[tuple[str, Any]], times: list[float]) -> Iterator[Any]:
        """Yields the body of each request that succeeds, until the service is gone."""
        connection = HTTPConnection("127.0.0.1", self.port, timeout=60)
        for path, body in requests:
            started = time.perf_counter()
            try:
                status, answer = ask(connection, path, body)
            except (OSError, HTTPException) as error:
                self.errors += [repr(error)] * (not self.killed.is_set())
                return
            if status == 200:
                times.append(time.perf_counter() - started)
                yield body
            else:
                self.errors.append(f"{status} {answer[:200]}")

    def search(self, queries: list[str]) -> None:
        paths = (f"/api/search?{urlencode({'q': query})}" for query in itertools.cycle(queries))
        for _ in self._send(((path, None) for path in paths), self.searches):
            pass

    def write(self, texts: list[str]) -> None:
        documents = ({"id": f"added-{number}", "text": text} for number, text in enumerate(itertools.cycle(texts)))
        bodies = ({"documents": list(itertools.islice(documents, BATCH))} for _ in itertools.count())
        for body in self._send((("/api/documents", body) for body in bodies), self.writes):
            self.acknowledged |= {document["id"]: document["text"] for document in body["documents"]}


def latencies(times: list[float]) -> str:
    cuts = statistics.quantiles(times, n=100, method="inclusive") if len(times) > 1 else [float("nan")] * 99
    return f"median {1000 * cuts[49]:.0f} ms, 99th percentile {1000 * cuts[98]:.0f} ms"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("documents")
    parser.add_argument("topics")
    parser.add_argument("--clients", type=int, default=32)
    parser.add_argument("--seconds", type=float, default=60)
    asked = parser.parse_args()
    queries = list(read_topics(asked.topics).values())
    texts = [document.text for document in itertools.islice(read_documents(asked.documents), 1000)]

    with tempfile.TemporaryDirectory() as index:
        Index(index).add_files(asked.documents)
        with service(index) as (process, port):
            load = Load(port)
            starts = [number * len(queries) // asked.clients for number in range(asked.clients)]
            threads = [threading.Thread(target=load.search, args=(queries[at:] + queries[:at],)) for at in starts]
            threads.append(threading.Thread(target=load.write, args=(texts,)))
            for thread in threads:
                thread.start()
            time.sleep(asked.seconds)
            load.killed.set()
            process.kill()  # while requests, a write among them, are under way
            for thread in threads:
                thread.join()
        with service(index) as (_, port):
            connection = HTTPConnection("127.0.0.1", port, timeout=60)
            stored = {name: json.loads(ask(connection, f"/api/documents/{name}")[1]) for name in load.acknowledged}
            lost = [name for name, text in load.acknowledged.items() if stored[name].get("text") != text]
            status, _ = ask(connection, "/api/documents", {"documents": [{"id": "afterwards", "text": texts[0]}]})
            load.errors += [f"{status} on writing after the restart"] * (status != 200)
        Index(index).check()

    print(f"searches  {len(load.searches):,} ({len(load.searches) / asked.seconds:.0f}/s); {latencies(load.searches)}")
    print(f"added     {len(load.acknowledged):,} documents, {BATCH} at a time; {latencies(load.writes)}")
    print(f"errors    {len(load.errors)}", *load.errors[:5], sep="\n  ")
    print(f"lost      {len(lost)}")
    sys.exit(bool(load.errors or lost or not load.searches or not load.writes))


if __name__ == "__main__":
    main()
