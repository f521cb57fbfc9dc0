"""How cost grows with the collection: python benchmarks/growth.py DATA [light|full]

The large collection is ten copies of the laws, in each of which the rarer words are spelt anew, so that the vocabulary
keeps growing as a real one does. Needs a system that reports its children's memory.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from speed import passages, seconds

from pesquisa.indexes import Document, Index
from pesquisa.search import Searcher

COMMITS = 10_000
WORD = re.compile(r"[^\W\d]{5,}")


def write_copies(texts: list[str], copies: int, path: Path) -> None:
    counts = Counter(word for text in texts for word in WORD.findall(text))
    with path.open("w") as file:
        for copy in range(copies):
            changed = {word: f"{'bcdfgjlmnp'[copy]}u{word.lower()}" for word, n in counts.items() if copy and n < 4}
            for number, text in enumerate(texts):
                spelt = WORD.sub(lambda match, changed=changed: changed.get(match[0], match[0]), text)
                file.write(json.dumps({"id": f"{copy}-{number}", "text": spelt}) + "\n")


def measured(*arguments: object) -> tuple[float, float]:
    """Seconds, and the most megabytes that any one process of the command held."""
    start = time.perf_counter()
    command = [Path(sys.executable).parent / "pesquisa", *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = status
    if status:
        raise SystemExit(f"pesquisa {arguments[0]} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def main(data: Path, profile: str, folder: Path) -> None:
    texts, options = passages(data), ("--lang", "es", "--profile", profile)
    print(
        "| passages | forms | index s | peak MB | merge s | peak MB | open ms | query ms | MB on disk |\n"
        + "|---" * 9
        + "|"
    )
    for copies in 1, 10:
        source, path = folder / f"{copies}.jsonl", folder / str(copies)
        write_copies(texts, copies, source)
        building = measured("index", source, "--index", path, *options, "--workers", 1)
        opening = seconds(lambda path=path: Searcher(path), 9)
        merging, about, searcher = measured("merge", "--index", path), Index(path).statistics(), Searcher(path)
        query = seconds(lambda searcher=searcher: dict(searcher.run({"q": "contratos de obra pública"}, 10)), 5)
        cells = [about["documents"], about["terms"]["form"], *building, *merging, 1e3 * opening, 1e3 * query]
        print("| " + " | ".join(f"{cell:,.{0 if cell > 99 else 1}f}" for cell in [*cells, about["bytes"] / 1e6]) + " |")
    one, two = (
        measured("index", folder / "1.jsonl", "-i", folder / f"w{n}", *options, "--workers", n)[0] for n in (1, 2)
    )
    print(f"\nTwo workers index {one / two:.2f} times as fast as one.")
    index, most, start = Index(folder / "commits", profile=profile), 0, time.perf_counter()
    for number, text in enumerate(texts[:COMMITS]):
        index.add([Document(str(number), text)], lang="es")
        most = max(most, len(list(index.path.glob("*.seg"))))
    each = 1e3 * (time.perf_counter() - start) / COMMITS
    print(f"{COMMITS:,} commits of one document take {each:.0f} ms each, and never leave over {most} segments.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), sys.argv[2] if len(sys.argv) > 2 else "full", Path(scratch))
