"""The pipeline from texts to their analysis."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import TypeVar

from .analysis import Analysis, Tokens
from .errors import PesquisaError
from .language import Language
from .vocabulary import Vocabulary

# In running order, each with the stages it reads. A stage is the `Stage` class of the module `<name>.stage`: it is
# made with a language and a vocabulary, and called with an analysis, whose columns it fills in.
STAGES: dict[str, tuple[str, ...]] = {
    "segmentation": (),
    "tagging": ("segmentation",),
    "expressions": ("segmentation", "tagging"),
    "names": ("segmentation", "tagging"),
    "families": ("segmentation", "tagging"),
    "syntax": ("segmentation", "tagging", "expressions", "names", "families"),
    "senses": ("segmentation", "tagging"),
    "anaphora": ("segmentation", "tagging", "expressions", "names", "families", "syntax"),
    "attachment": ("segmentation", "tagging", "expressions", "names", "families", "syntax"),
}
_HOMES = {"attachment": "parsing.combinations"}  # of the stages that are not in a package of their own name
PROFILES: dict[str, tuple[str, ...]] = {"full": tuple(STAGES), "light": ()}

# Past this many strings an analyser starts afresh, so that its memory does not grow with the collection.
_LARGEST_VOCABULARY = 600_000
_BATCH_CHARACTERS = 300_000
T = TypeVar("T")


def batched(items: Iterable[T], text_of: Callable[[T], str] = str) -> Iterator[list[T]]:
    """Batches of a size that suits an analyser. The last may be empty."""
    batch, size = [], 0
    for item in items:
        batch.append(item)
        if (size := size + len(text_of(item)) + 50) >= _BATCH_CHARACTERS:
            yield batch
            batch, size = [], 0
    yield batch


class Analyzer:
    """Analyses texts of one language. It remembers each word type, so keep one and give it batches of texts.

    `stages` runs only those stages, and the ones they need, instead of the profile's. `resources` is a folder of
    the user's own word lists and models. An analyser is for one thread at a time.
    """

    def __init__(
        self,
        lang: str,
        profile: str = "full",
        *,
        stages: Iterable[str] | None = None,
        resources: str | PathLike[str] | None = None,
    ) -> None:
        if profile not in PROFILES:
            raise PesquisaError("unknown-profile", f"'{profile}' is not a profile", f"Use {' or '.join(PROFILES)}")
        wanted = set(PROFILES[profile] if stages is None else stages)
        if unknown := sorted(wanted - set(STAGES)):
            raise PesquisaError("unknown-stage", f"'{unknown[0]}' is not a stage", f"Use any of {', '.join(STAGES)}")
        wanted.update(*(STAGES[name] for name in wanted))
        self.language = Language(lang, None if resources is None else Path(resources))
        self.stages = tuple(name for name in STAGES if name in wanted)
        self._start()
        for name in self.stages if resources else ():  # a mistake in the user's files is told at once
            self._stage(name)

    def _start(self) -> None:
        self._vocabulary = Vocabulary()
        self._made: dict[str, Callable[[Analysis], None]] = {}

    def analyze(self, texts: Sequence[str] | str) -> Analysis:
        """The analysis of a batch of texts, or of one."""
        return self._run([texts] if isinstance(texts, str) else texts, self.stages)

    def _run(self, texts: Sequence[str], stages: Iterable[str]) -> Analysis:
        """A stage is loaded when first run: a search needs fewer of them for its query than for its snippets."""
        if len(self._vocabulary) > _LARGEST_VOCABULARY:
            self._start()
        tokens = Tokens(*self._vocabulary.tokenize(texts))
        analysis = Analysis(self.language.code, texts, self._vocabulary, tokens, tokens)
        for name in stages:
            self._stage(name)(analysis)
            analysis.stages.append(name)
        return analysis

    def _stage(self, name: str) -> Callable[[Analysis], None]:
        if name not in self._made:
            module = import_module(f".{_HOMES.get(name, name)}.stage", __package__)
            self._made[name] = module.Stage(self.language, self._vocabulary)
        return self._made[name]
