"""Measures the full parsers.

    python benchmarks/parsing.py large DATA    # counts and times on ATIS, CommandTalk and Alvey, beside NLTK on ATIS
    python benchmarks/parsing.py alvey DATA    # NLTK's counts where ours are not the published ones; five minutes
    python benchmarks/parsing.py mixed         # dVH-Mix against dVH as sentences grow

Times are CPU seconds.
"""

import inspect
import re
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import nltk

from pesquisa.linguistics import PesquisaWarning
from pesquisa.linguistics.parsing import Grammar
from pesquisa.linguistics.textfiles import read_text

MOSTLY_TIG = Path(__file__).parents[1] / "examples" / "parsing" / "mostly-tig.tag"


def timed(work: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    start = time.process_time()
    return work(*arguments), time.process_time() - start


def cases(path: Path) -> list[tuple[int, str]]:
    text = read_text(path.with_name(f"{path.name.partition('.')[0]}_sentences.txt"))
    return [(int(count), sentence) for count, sentence in re.findall(r"^(\d+) *: *(.*)", text, re.MULTILINE)]


def right_counts(grammar: Grammar, path: Path, algorithm: str) -> int:
    return sum(grammar.parse(sentence, algorithm).count() == count for count, sentence in cases(path))


def unhurried(parser: type, grammar: Any) -> Any:
    """Recent releases of NLTK give up on a sentence after five seconds, unless told not to."""
    return parser(grammar, **{"max_time": None} if "max_time" in inspect.signature(nltk.ChartParser).parameters else {})


def nltk_charts(grammar: nltk.CFG, path: Path) -> None:
    """It is spared counting, which it can do only by listing the trees."""
    parser = unhurried(nltk.LeftCornerChartParser, grammar)
    words = {symbol for rule in grammar.productions() for symbol in rule.rhs()}
    for _, sentence in cases(path):
        if words.issuperset(sentence.split()):
            parser.chart_parse(sentence.split())


def large(folder: Path) -> None:
    peer = timed(nltk_charts, nltk.CFG.fromstring(read_text(folder / "atis.cfg")), folder / "atis.cfg")[1]
    print(f"atis.cfg: NLTK {nltk.__version__} left-corner, charts only, {peer:.2f} s")
    for path in folder / "atis.cfg", folder / "commandtalk.cfg.gz", folder / "alvey.fcfg.gz":
        for algorithm in Grammar.load(path).algorithms[: 4 if "alvey" in path.name else None]:
            right, seconds = timed(right_counts, Grammar.load(path), path, algorithm)  # tables are built afresh
            ratio = f"  {peer / seconds:.1f} times as fast as NLTK" * (path.name == "atis.cfg")
            print(
                f"{path.name}: {algorithm:17}{right} of {len(cases(path))} counts  {seconds:6.2f} s{ratio}", flush=True
            )


def alvey(path: Path) -> None:
    ours = Grammar.load(path)
    theirs = unhurried(nltk.FeatureChartParser, nltk.grammar.FeatureGrammar.fromstring(read_text(path)))
    for count, sentence in cases(path):
        if (found := ours.parse(sentence).count()) != count:
            peer = sum(1 for _ in theirs.parse(sentence.split()))
            print(f"published {count}, ours {found}, NLTK's {peer}: {sentence}", flush=True)


def mixed() -> None:
    grammar = Grammar.load(MOSTLY_TIG)
    phrases = ["con un viejo telescopio", "en el parque grande", "de la niña feliz"] * 8
    print("sentence  words  dVH steps  Mix steps  ratio  dVH ms  Mix ms  ratio")
    for name, frame in ("TIG", "el buen perro ya ve {}"), ("wrapping", "el perro ni ve {} ni duerme"):
        for size in 0, 2, 4, 8, 14, 24:
            sentence = frame.format(" ".join(["la salchicha", *phrases[:size]]))
            runs = [[timed(grammar.parse, sentence, algorithm) for _ in range(3)] for algorithm in ("dvh", "dvh-mix")]
            (plain, slow), (mix, fast) = (min(some, key=lambda run: run[1]) for some in runs)
            assert plain.count() == mix.count() > 0
            steps = f"{plain.steps:11}{mix.steps:11}{plain.steps / mix.steps:7.1f}"
            print(f"{name:9}{len(sentence.split()):6}{steps}{slow * 1000:8.1f}{fast * 1000:8.1f}{slow / fast:7.1f}")


if __name__ == "__main__":
    warnings.simplefilter("ignore", PesquisaWarning)
    match sys.argv[1:]:
        case ["large", data]:
            large(Path(data, "grammars", "large"))
        case ["alvey", data]:
            alvey(Path(data, "grammars", "large", "alvey.fcfg.gz"))
        case ["mixed"]:
            mixed()
        case _:
            sys.exit(__doc__)
