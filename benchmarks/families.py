"""Pair precision and recall of the families and of Snowball's stems: python benchmarks/families.py DATA

No rule or link was learned from either gold set, so all their families are unseen.
"""

import sys
from collections import Counter
from collections.abc import Hashable, Iterable
from pathlib import Path

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from pesquisa.linguistics.families import Families
from pesquisa.linguistics.families.families import stemmer
from pesquisa.linguistics.language import Language
from pesquisa.linguistics.textfiles import read_text


def gold_links(folder: Path, lang: str) -> list[tuple[str, str]]:
    if lang == "es":
        rows = [line.lower().split("\t") for line in read_text(folder / "spa.derivations.gz").splitlines()]
        return [(row[0], row[1]) for row in rows if len(row) == 4]
    lines = read_text(folder / "catvar21.signed.gz", "latin-1").splitlines()
    clusters = [[entry.partition("_")[0].lower() for entry in line.strip().split("#")] for line in lines]
    return [(cluster[0], word) for cluster in clusters for word in cluster]


def pairs(labels: Iterable[Hashable]) -> int:
    return sum(size * (size - 1) // 2 for size in Counter(labels).values())


def main(data: Path) -> None:
    print("| language | words | system | precision | recall | F1 |\n|---|---|---|---|---|---|")
    for lang in "es", "en":
        links = [link for link in gold_links(data / "morphology", lang) if all(map(str.isalpha, link))]
        words, ends = np.unique(links, return_inverse=True)
        ends = ends.reshape(-1, 2)
        gold = connected_components(coo_array((np.ones(len(ends)), ends.T), (len(words),) * 2), directed=False)[1]
        language = Language(lang)
        systems = {
            "Pesquisa": Families(language).of(words.tolist()),
            "Snowball": stemmer(language).stemWords(words.tolist()),
        }
        for name, given in systems.items():
            right = pairs(zip(gold, given, strict=True))
            precision, recall = 100 * right / pairs(given), 100 * right / pairs(gold)
            f1 = 2 * precision * recall / (precision + recall)
            print(f"| {lang} | {len(words):,} | {name} | {precision:.1f} | {recall:.1f} | {f1:.1f} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
