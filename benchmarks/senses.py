"""Accuracy, calibration and speed of each method of sense disambiguation.

python benchmarks/senses.py DATA
"""

import sys
import time
from pathlib import Path

from pesquisa.linguistics.senses import Disambiguator
from pesquisa.linguistics.senses.disambiguation.disambiguator import METHODS


def main(data: Path) -> None:
    print(
        "| Language | Method | F1 | Mean confidence | Right when 0.8 or more | CPU seconds |",
        "|---" * 6 + "|",
        sep="\n",
    )
    for lang in "en", "es":
        rows = map(str.split, (data / "senses" / f"{lang}.eval.key").read_text("utf-8").splitlines())
        gold = {row[0]: row[1:] for row in rows}
        for method in METHODS:
            start = time.process_time()
            choices = Disambiguator(lang, method).tag_files([data / "senses" / f"{lang}.eval.xml"])
            seconds = time.process_time() - start
            marks = [(choice.key in gold.get(choice.instance, ()), choice.confidence) for choice in choices]
            f1 = 200 * sum(right for right, _ in marks) / (len(marks) + len(gold))
            mean = sum(confidence for _, confidence in marks) / len(marks)
            sure = [right for right, confidence in marks if confidence >= 0.8]
            print(f"| {lang} | {method} | {f1:.1f} | {mean:.2f} | {sum(sure) / len(sure):.0%} | {seconds:.1f} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
