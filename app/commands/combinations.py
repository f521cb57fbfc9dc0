import sys
from collections.abc import Iterable
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...linguistics.errors import PesquisaError
from .. import options
from ..progress import progress


class Action(StrEnum):
    learn = "learn"
    list = "list"
    rank = "rank"


_USAGE = {"learn": "SOURCE... --lang L --resources DIR", "list": "[HEAD] --lang L", "rank": '"SENTENCE" --lang L'}


def _report(error: PesquisaError) -> None:
    print(f"skipped: {error}", file=sys.stderr)


def _learn(texts: Iterable[str], lang: str, resources: Path, grammar: Path | None) -> None:
    from ...linguistics import parsing
    from ...linguistics.language import Language
    from ...linguistics.parsing.combinations.table import FILE

    path = resources / Language(lang).code / FILE
    rules = parsing.Grammar.load(grammar) if grammar else None
    own = resources if (resources / lang).is_dir() else None
    path.parent.mkdir(parents=True, exist_ok=True)  # a folder that cannot be written is told before the long work
    with progress("Learning") as advance:
        combinations = parsing.Combinations.learn(texts, lang, grammar=rules, resources=own, progress=advance)
    combinations.save(path)
    print(f"Wrote {path}. Use it with --resources {resources}")


def main(
    action: Annotated[Action, Argument(help="Learn weights; list the strongest; rank a sentence's attachments.")],
    lang: Annotated[str, Option(help="es or en.")],
    words: Annotated[
        list[str] | None, Argument(metavar="[SOURCE... | HEAD | SENTENCE]", help="For learn; for list; for rank.")
    ] = None,
    resources: Annotated[
        Path | None, Option(metavar="DIR", help="Your own word lists and models; learn writes the weights there.")
    ] = None,
    grammar: Annotated[Path | None, Option(metavar="FILE", help="learn: take the variants from its parses.")] = None,
    k: Annotated[int | None, Option("-k", min=1, help="How many to print.", show_default="list 20, rank 5")] = None,
    format: Annotated[str | None, Option(help="learn: the files' format.", show_default="detected")] = None,
    encoding: Annotated[str | None, Option(help="learn: the files' encoding.", show_default="detected")] = None,
    skip_bad: Annotated[bool, Option("--skip-bad", help="learn: report and skip bad records.")] = False,
) -> None:
    """Learn which heads go with which prepositions and nouns, from untagged text, and rank attachments by that."""
    from ...linguistics.parsing import Combinations
    from ...linguistics.vocabulary import lower

    if grammar and action is not Action.learn:
        raise PesquisaError("bad-option", "--grammar is for learn", "Leave it out")
    text = options.typed(" ".join(words or ()))
    if action is Action.learn and words and resources:
        from ...indexes import read_documents

        documents = read_documents(words, format=format, encoding=encoding, on_bad=_report if skip_bad else None)
        _learn((part for each in documents for part in (each.title, each.text) if part), lang, resources, grammar)
    elif action is Action.list:
        found = Combinations.of(lang, resources=resources).strongest(k or 20, head=lower(text) or None)
        for *triple, weight, count in found:
            print(f"{weight:6.2f}{count:9.1f}  {options.plain(' '.join(map(str, triple)))}")
        if not found:
            print("No whole combination has been seen often enough.")
    elif action is Action.rank and text:
        variants = Combinations.of(lang, resources=resources).rank(text, lang, k or 5, resources=resources)
        for share, attachments in variants:
            links = (f"{head or '?'} → {preposition} {noun}" for head, preposition, noun in attachments)
            print(f"{share:6.1%}  {options.plain('; '.join(links))}")
        if not variants:
            print("There is no prepositional group to attach.")
    else:
        remedy = f"Write: pesquisa combinations {action} {_USAGE[action]}"
        raise PesquisaError("bad-option", "an argument is missing", remedy)
