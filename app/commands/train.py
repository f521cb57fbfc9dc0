from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...linguistics.errors import PesquisaError
from ..progress import progress


def main(
    files: Annotated[list[Path], Argument(metavar="FILE...", help="Treebanks in CoNLL-U.")],
    lang: Annotated[str, Option(help="es or en.")],
    output: Annotated[Path, Option(metavar="DIR", help="The folder to give as --resources afterwards.")],
    component: Annotated[str, Option(help="tagger or names.")] = "tagger",
    algorithm: Annotated[str | None, Option(help="perceptron, hmm or brill.", show_default="perceptron")] = None,
    untagged: Annotated[
        list[str] | None, Option(metavar="SOURCE", help="Documents for hmm to learn from too, by Baum-Welch.")
    ] = None,
) -> None:
    """Train a tagger, or a recogniser of names, on your own treebanks."""
    from ...indexes import read_documents
    from ...linguistics import train_names, train_tagger

    if component == "tagger":
        from ...linguistics.tagging.training import steps

        algorithm = algorithm or "perceptron"
        texts = [document.text for document in read_documents(untagged)] or [""] if untagged else []
        with progress("Training", steps(algorithm, bool(texts))) as advance:
            model = train_tagger(files, lang, output, algorithm=algorithm, untagged=texts, progress=advance)
    elif component == "names":
        from ...linguistics.names import training

        if algorithm or untagged:
            raise PesquisaError("bad-option", "--algorithm and --untagged are for the tagger", "Leave them out")
        with progress("Training", training.ROUNDS) as advance:
            model = train_names(files, lang, output, progress=advance)
    else:
        raise PesquisaError("bad-option", f"'{component}' is not a component", "Use tagger or names")
    print(f"Wrote {model}. Use it with --resources {output}")
