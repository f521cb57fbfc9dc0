from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def main(
    words: Annotated[list[str], Argument(metavar="WORD...", help="A word, or a reading such as gato+N+Masc+Pl.")],
    lang: Annotated[str, Option(help="es or en.")],
    resources: Annotated[Path | None, Option(metavar="DIR", help="Your own word lists and models.")] = None,
) -> None:
    """Print a word's readings and family, or a reading's forms."""
    from ...linguistics import Morphology

    morphology = Morphology(lang, resources=resources)
    for word in words:
        if "+" in word.rstrip("+"):
            print(f"{word}\t{' '.join(morphology.generate(word))}")
            continue
        for reading, probability in morphology.analyze(word).items():
            print(f"{word}\t{reading}\t{probability:.3f}")
        print(f"{word}\tfamily\t{' '.join(morphology.family(word))}")
