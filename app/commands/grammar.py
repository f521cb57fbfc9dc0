from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...linguistics.errors import PesquisaError
from ..progress import progress


class Action(StrEnum):
    show = "show"
    estimate = "estimate"
    reestimate = "reestimate"
    score = "score"


_HELP = (
    "show GRAMMAR: what it is. estimate TREEBANK...: a probabilistic grammar. "
    "reestimate GRAMMAR SENTENCES...: its probabilities, by inside-outside. score GRAMMAR TREEBANK...: bracket F1."
)


def _check(action: Action, files: list[Path], output: Path | None) -> None:
    if action != Action.estimate and (len(files) == 1) != (action == Action.show):
        remedy = "Give only the grammar" if action == Action.show else "Give the grammar, and then the other files"
        raise PesquisaError("bad-option", f"{action} cannot take {len(files)} file(s)", remedy)
    if action in (Action.estimate, Action.reestimate):
        if output is None or not output.absolute().parent.is_dir():
            raise PesquisaError(
                "bad-option", "there is nowhere to write", "Give --output a file in a folder that exists"
            )
        if output.resolve() in map(Path.resolve, files):
            raise PesquisaError("output-exists", "this is one of the inputs", "Give --output another name", str(output))


def main(
    action: Annotated[Action, Argument(help=_HELP)],
    files: Annotated[list[Path], Argument(metavar="FILE...")],
    output: Annotated[Path | None, Option(metavar="FILE", help="Where to write the grammar.")] = None,
    plain: Annotated[bool, Option("--plain", help="estimate: keep the treebank's own rules and categories.")] = False,
    rare: Annotated[int, Option(min=0, help="estimate: words seen this often at most stand for unknown ones.")] = 1,
    rounds: Annotated[int, Option(min=1, help="reestimate: rounds to run.")] = 10,
    lang: Annotated[str | None, Option(help="reestimate: analyse each line, instead of splitting it.")] = None,
    max_words: Annotated[int, Option(min=1, help="score: the longest sentence to try.")] = 150,
) -> None:
    """Describe a grammar, learn a probabilistic one, or score one against a treebank."""
    from ...linguistics import parsing
    from ...linguistics.textfiles import read_text

    _check(action, files, output)
    if action == Action.show:
        print(parsing.Grammar.load(files[0]).describe())
    elif action == Action.score:
        grammar, trees = parsing.Grammar.load(files[0]), list(parsing.read_trees(files[1:]))
        with progress("Parsing", len(trees)) as advance:
            scores = parsing.score_brackets(grammar, trees, max_words=max_words, progress=advance)
        for name, value in scores.items():
            print(f"{name}\t{value if isinstance(value, int) else f'{value:.4f}'}")
    elif output:
        if action == Action.estimate:
            with progress("Reading trees") as advance:
                learned = parsing.estimate_grammar(parsing.read_trees(files), plain=plain, rare=rare, progress=advance)
        else:
            grammar = parsing.Grammar.load(files[0])
            lines = [line for file in files[1:] for line in read_text(file).split("\n") if line.strip()]
            with progress("Learning", rounds * len(lines)) as advance:
                learned = parsing.reestimate_grammar(grammar, lines, rounds=rounds, lang=lang, progress=advance)
        learned.save(output)
        print(f"Wrote {output}")
