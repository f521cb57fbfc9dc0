"""Training the models on one's own annotated text. Each function returns the path of the model that it wrote."""

from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path

from .language import Language

Place = str | PathLike[str]
Progress = Callable[[int], None] | None


def _language(lang: str, resources: Path) -> Language:
    """The word lists that are already in the folder will be there when the model is used, so it learns with them."""
    return Language(lang, resources if (resources / lang).is_dir() else None)


def train_tagger(
    files: Sequence[Place],
    lang: str,
    resources: Place,
    *,
    algorithm: str = "perceptron",
    untagged: Sequence[str] = (),
    progress: Progress = None,
) -> Path:
    """From CoNLL-U, into the folder `resources`. "hmm" also learns from `untagged` texts; the third kind is "brill"."""
    from .tagging.training import train

    return train(files, _language(lang, Path(resources)), resources, progress, algorithm=algorithm, untagged=untagged)


def train_names(files: Sequence[Place], lang: str, resources: Place, *, progress: Progress = None) -> Path:
    """From CoNLL-U or IOB columns, into the folder `resources`."""
    from .names.training import train

    return train(files, _language(lang, Path(resources)), resources, progress)


def train_senses(files: Sequence[Place], lang: str, model: Place, *, progress: Progress = None) -> Path:
    """From English all-words XML with its keys, into the file `model`."""
    from .senses.disambiguation.training import train

    train(files, Language(lang), model, progress)
    return Path(model)
