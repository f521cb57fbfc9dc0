from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...linguistics.errors import PesquisaError
from ..progress import progress


def main(
    files: Annotated[list[Path], Argument(metavar="FILE.xml...", help="All-words XML, with lemmas and tags.")],
    lang: Annotated[str, Option(metavar="L", help="es or en.")],
    method: Annotated[str, Option(help="supervised, frequent, lesk or graph.")] = "supervised",
    seeds: Annotated[
        Path | None, Option(metavar="FILE", help="Keys of a few instances, to bootstrap their lemmas from.")
    ] = None,
    confidence: Annotated[bool, Option("--confidence", help="Print each choice's probability too.")] = False,
    resources: Annotated[Path | None, Option(metavar="DIR", help="Your own wordnets, synonyms and models.")] = None,
    train: Annotated[
        Path | None, Option(metavar="MODEL", help="Write a model for --lang, learned from English files with keys.")
    ] = None,
) -> None:
    """Choose the WordNet sense of each marked word, and print `instance-id key` lines."""
    from ...linguistics.language import Language
    from ...linguistics.senses import Disambiguator

    language = Language(lang, resources)
    if train:
        from ...linguistics.senses.disambiguation import training

        if seeds or confidence or method != "supervised":
            raise PesquisaError("bad-option", "--train tags nothing", "Leave out --method, --seeds and --confidence")
        with progress("training", 2 * training.PASSES) as advance:
            training.train(files, language, train, advance)
        return
    with progress("words") as advance:
        choices = Disambiguator(language, method).tag_files(files, seeds, advance)
    for choice in choices:
        print(choice.instance, choice.key, *[f"{choice.confidence:.3f}"] * confidence)
