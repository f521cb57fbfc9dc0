import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from enum import StrEnum
from functools import partial
from itertools import islice
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from ...linguistics.errors import PesquisaError, PesquisaWarning, place
from ..options import typed
from ..progress import progress

if TYPE_CHECKING:
    from ...linguistics.parsing import Forest, Tree


class Format(StrEnum):
    brackets = "brackets"
    conllu = "conllu"
    svg = "svg"
    meaning = "meaning"
    derivation = "derivation"
    json = "json"


def _sentences(file: Path | None, text: str | None) -> list[tuple[str, str]]:
    from ...linguistics.textfiles import read_text

    if (file is None) == (text is None):
        raise PesquisaError("bad-option", "there must be either a file or a text to parse", "Give FILE or --text")
    lines = (read_text(file) if file else typed(text or "")).rstrip().split("\n")
    name = "--text" if file is None else "standard input" if str(file) == "-" else file
    return [(place(name, number), line) for number, line in enumerate(lines, 1)] if any(lines) else []


def _parsed(
    parse: "Callable[[str], Forest]", sentence: str, where: str, counting: bool, listing: bool
) -> "tuple[Forest, float | None]":
    """The forest, and its number of trees unless some were dropped. What went wrong is told with the line's place."""
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always", PesquisaWarning)
        forest = parse(sentence)
        total = forest.count() if counting or listing or forest.complete else None
    messages = [str(warning.message) for warning in told]
    if sentence.strip() and not (forest or messages or counting):
        messages = [f"{forest.failure}."]
    sys.stderr.writelines(f"warning: {where}: {message}\n" for message in messages)
    if listing and not counting and total == inf:
        raise PesquisaError("too-large", "a cycle gives this sentence endless trees", "Ask for some with -k")
    return forest, total


def _written(trees: Iterable["Tree"], format: Format, number: int) -> Iterator[str]:
    """A line for each tree, and then a blank one."""
    for rank, tree in enumerate(trees, 1):
        if format == Format.conllu:
            score = "" if tree.log_probability is None else f"# log_probability = {tree.log_probability:.6g}\n"
            yield f"# sent_id = {number}{f'-{rank}' * (rank > 1)}\n{score}{tree.conllu()}"
            continue
        shown = (
            tree if format == Format.brackets else tree.derivation if format == Format.derivation else tree.meaning()
        )
        if shown is None:
            remedy = (
                "Use a tree adjoining grammar" if format == Format.derivation else "Give the sentence a feature SEM"
            )
            raise PesquisaError("bad-option", f"the tree of line {number} has no {format}", remedy)
        yield f"{shown}\n" if tree.log_probability is None else f"{shown}\t{tree.log_probability:.6g}\n"
    yield "\n" * (format != Format.conllu)


def _json(forest: "Forest", trees: Iterable["Tree"], sentence: str, total: float | None) -> str:
    import json

    def finite(number: float | None) -> float | str | None:
        return str(number) if number in (inf, -inf) else number

    def facts(tree: "Tree") -> dict[str, object]:
        derivation = tree.derivation and str(tree.derivation)
        more = {"log_probability": finite(tree.log_probability), "meaning": tree.meaning(), "derivation": derivation}
        return {"tree": str(tree), **{name: value for name, value in more.items() if value is not None}}

    found = {
        "sentence": sentence,
        "count": finite(total),
        "trees": list(map(facts, trees)),
        "failure": forest.failure or None,
    }
    return json.dumps(found, ensure_ascii=False)


def main(
    grammar: Annotated[Path, Option(metavar="FILE", help="A .cfg, .pcfg, .fcfg, .patr, .dcg, .tag or .tig file.")],
    file: Annotated[Path | None, Argument(metavar="FILE", help="A sentence a line, or -.")] = None,
    text: Annotated[str | None, Option(help="A sentence to parse, instead of a file.")] = None,
    algorithm: Annotated[
        str | None,
        Option(help="earley, cyk, glr... `pesquisa grammar show` lists a grammar's.", show_default="its first"),
    ] = None,
    count: Annotated[bool, Option("--count", help="Print only each sentence's number of trees.")] = False,
    k: Annotated[int, Option("-k", min=0, help="Trees to print for each sentence, the best first; 0 for all.")] = 1,
    format: Annotated[Format, Option(help="How to print them.")] = Format.brackets,
    lang: Annotated[str | None, Option(help="es or en: analyse each line, instead of splitting it at spaces.")] = None,
    resources: Annotated[Path | None, Option(metavar="DIR", help="Your own word lists and models.")] = None,
    combinations: Annotated[bool, Option("--combinations", help="Rank the trees by word combinations too.")] = False,
    max_words: Annotated[int, Option(min=1, help="The longest sentence to try.")] = 150,
) -> None:
    """Parse sentences with your own grammar."""
    from ...linguistics import parsing

    if not lang and (combinations or resources):
        raise PesquisaError(
            "bad-option", "--combinations and --resources need a language", "Add --lang es or --lang en"
        )
    sentences, parser = _sentences(file, text), parsing.Grammar.load(grammar)
    algorithm = parser._algorithm(algorithm)
    weights = parsing.Combinations.of(lang, resources=resources) if lang and combinations else None
    parse = partial(parser.parse, algorithm=algorithm, lang=lang, resources=resources, max_words=max_words)
    drawn, status = [], 0
    with progress("Parsing", len(sentences)) as advance:
        for number, (where, sentence) in enumerate(sentences, 1):
            try:
                forest, total = _parsed(parse, sentence, where, count, not k)
            except PesquisaError as error:
                if error.code != "too-large":
                    raise
                print(f"error: {where}: {error}", file=sys.stderr)
                forest, total, status = parser._refusal(error), None, 2
            trees = forest.best(k or int(total or 0), combinations=weights) if weights else islice(forest, k or None)
            if count:
                print("?" if total is None else total)
            elif format == Format.svg:
                drawn += trees
            elif format == Format.json:
                print(_json(forest, trees, sentence, total))
            else:
                sys.stdout.writelines(_written(trees, format, number))
            advance(1)
    if format == Format.svg and not count:
        sys.stdout.write(parsing.to_svg(drawn))
    raise Exit(status)
