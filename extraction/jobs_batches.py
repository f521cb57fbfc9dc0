"""The unit of a run's work: a batch of texts, and how any process turns it into templates."""

import threading
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from hashlib import blake2b
from importlib import metadata
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import orjson

from .extractor import Extractor
from .filters import Filters
from .pack import languages_of

_BATCH_CHARACTERS = 300_000
_MOST_FILES = 10_000  # that are watched for changes, should a pack's folder hold a collection too
_local = threading.local()


class Text(NamedTuple):
    """What extraction needs of a document."""

    id: str
    text: str
    title: str
    fields: dict[str, str]


def _encodable(text: Any) -> str:
    """Half a surrogate pair becomes one question mark, which keeps the offsets."""
    return str(text).encode(errors="replace").decode()


def texts_of(documents: Iterable[Any]) -> Iterator[Text]:
    """A string's id is its position from 1."""
    for number, document in enumerate([documents] if isinstance(documents, str) else documents, 1):
        if isinstance(document, str):
            yield Text(str(number), _encodable(document), "", {})
        else:
            fields = {"date": _encodable(date)} if (date := document.fields.get("date")) else {}
            yield Text(_encodable(document.id), _encodable(document.text), _encodable(document.title), fields)


def batches_of(documents: Iterable[Any]) -> Iterator[list[Text]]:
    """The same documents give the same batches, however many workers there are: resuming relies on it."""
    batch, size = [], 0
    for text in texts_of(documents):
        batch.append(text)
        if (size := size + len(text.text) + 50) >= _BATCH_CHARACTERS:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


@dataclass(frozen=True)
class Recipe:
    """What a worker needs to make its extractors. `state` changes whenever the results might."""

    pack: Path
    languages: tuple[str, ...]
    resources: Path | None
    filters: Path | None
    state: str = ""

    def name_of(self, batch: list[Text]) -> str:
        return blake2b(orjson.dumps([self.state, *map(tuple, batch)]), digest_size=20).hexdigest()


class Worker:
    def __init__(self, recipe: Recipe) -> None:
        self.recipe = recipe
        self._extractors = {lang: self._extractor(lang) for lang in recipe.languages}

    def _extractor(self, lang: str) -> Extractor:
        extractor = Extractor(self.recipe.pack, lang, resources=self.recipe.resources)
        if self.recipe.filters:
            Filters.load(self.recipe.filters).attach(extractor)
        return extractor

    def state(self, ours: Iterable[Path]) -> str:
        """The release, and the size and age of each file that extraction may read, leaving out the run's own."""
        recipe, ours = self.recipe, list(ours)
        files = [file for extractor in self._extractors.values() for file in extractor.pack.files]
        files += [recipe.filters] if recipe.filters else []
        for folder in filter(None, (recipe.pack, recipe.resources)):
            found = islice(folder.resolve().rglob("*"), _MOST_FILES)
            files += [file for file in found if file.is_file() and not any(map(file.is_relative_to, ours))]
        states = sorted({(ascii(file), file.stat().st_size, file.stat().st_mtime_ns) for file in files})
        return blake2b(orjson.dumps([metadata.version("pesquisa"), recipe.languages, states])).hexdigest()

    def extract(self, batch: list[Text]) -> bytes:
        """Each text's templates as JSON, which is how they cross between processes and wait on disk."""
        found: list[Any] = [None] * len(batch)
        languages = self._languages(batch)
        for lang, extractor in self._extractors.items():
            rows = [row for row, own in enumerate(languages) if own == lang]
            for row, templates in zip(rows, extractor.extract([batch[row] for row in rows]), strict=True):
                found[row] = [template.to_json() for template in templates]
        return orjson.dumps(found)

    def _languages(self, batch: list[Text]) -> list[str]:
        known = self.recipe.languages
        if len(known) == 1:
            return [*known] * len(batch)
        from ..linguistics import detect_languages

        found = detect_languages([text.text for text in batch])
        usual = max(known, key=Counter(found).__getitem__)
        return [lang if lang in known else usual for lang in found]


def languages_for(pack: Path, lang: str) -> tuple[str, ...]:
    return tuple(languages_of(pack)) if lang == "auto" else (lang,)


def extract_elsewhere(recipe: Recipe, batch: list[Text]) -> bytes:
    """A worker's task."""
    from ..linguistics.parallel import advance

    if getattr(_local, "worker", None) is None or _local.worker.recipe != recipe:
        _local.worker = Worker(recipe)
    found = _local.worker.extract(batch)
    advance(len(batch))
    return found
