"""Runs a pack over any number of documents: streamed, in parallel, and able to resume."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor, Future
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import dataclass, replace
from itertools import chain, islice
from os import PathLike
from pathlib import Path
from typing import Any

import orjson

from ..linguistics.errors import PesquisaError
from ..linguistics.parallel import start_workers
from .jobs_batches import Recipe, Text, Worker, batches_of, extract_elsewhere, languages_for
from .jobs_journal import Journal, journal_for, workshop_of
from .outputs import open_output, output_format
from .pack import find_pack
from .templates import Template

_WORTH_WORKERS = 3  # batches


@dataclass
class Extracted:
    """What a run did. `resumed` counts the documents whose templates an interrupted run had already found."""

    documents: int = 0
    with_templates: int = 0
    templates: int = 0
    resumed: int = 0


def run_extraction(
    documents: Iterable[Any],
    pack: str | PathLike[str],
    lang: str,
    output: str | PathLike[str],
    *,
    format: str | None = None,
    resources: str | PathLike[str] | None = None,
    filters: str | PathLike[str] | None = None,
    workers: int = 1,
    executor: Executor | None = None,
    restart: bool = False,
    progress: Callable[[int], None] | None = None,
) -> Extracted:
    """Writes the templates of `documents`, or of strings, in their order. `lang` may be "auto", and `output` "-".

    `format` is jsonl, csv, sqlite or html; by default, the ending of `output` tells. The file appears only when it is
    whole. Unless `restart` is set, the work of an interrupted run to the same output is used wherever the documents
    and the rules are unchanged. An `executor` replaces our own processes; `workers` then says how many it has.
    """
    if workers < 1:
        raise PesquisaError("bad-option", "there must be at least one worker", "Raise the number, or leave it out")
    format, folder, target = output_format(output, format), find_pack(pack), Path(os.path.realpath(output))
    if target.is_dir():
        raise PesquisaError("bad-option", "the output is a folder", "Name a file in it", str(output))
    resources, filters = (None if path is None else Path(path).absolute() for path in (resources, filters))
    worker = Worker(Recipe(folder, languages_for(folder, lang), resources, filters))
    recipe = replace(worker.recipe, state=worker.state([target, workshop_of(target)]))
    is_stream = str(output) == "-" or (os.path.exists(output) and not os.path.isfile(output))
    place: AbstractContextManager[tuple[Journal, Any]]
    place = nullcontext((Journal(), output)) if is_stream else journal_for(target, restart)
    with place as (journal, draft), open_output(draft, format) as write:
        run = _Run(recipe, journal, progress or (lambda _: None))
        with closing(run.results(batches_of(documents), worker, workers, executor)) as results:
            for batch, found in results:
                for text, records in zip(batch, orjson.loads(found), strict=True):
                    run.totals.documents += 1
                    run.totals.templates += len(records)
                    if records:
                        run.totals.with_templates += 1
                        write(text, [Template.from_json(record) for record in records])
    return run.totals


class _Run:
    def __init__(self, recipe: Recipe, journal: Journal, progress: Callable[[int], None]) -> None:
        self._recipe, self._journal, self._progress = recipe, journal, progress
        self.totals = Extracted()

    def results(
        self, batches: Iterator[list[Text]], worker: Worker, workers: int, executor: Executor | None
    ) -> Generator[tuple[list[Text], bytes], None, None]:
        head = list(islice(batches, _WORTH_WORKERS if workers > 1 else 0))
        if executor is not None or len(head) == _WORTH_WORKERS:
            yield from self._in_parallel(chain(head, batches), workers, executor)
            return
        for batch in chain(head, batches):
            name, found = self._recalled(batch)
            if found is None:
                self._journal.put(name, found := worker.extract(batch))
                self._progress(len(batch))
            yield batch, found

    def _recalled(self, batch: list[Text]) -> tuple[str, bytes | None]:
        name = self._recipe.name_of(batch)
        if (found := self._journal.get(name)) is not None:
            self.totals.resumed += len(batch)
            self._progress(len(batch))
        return name, found

    def _in_parallel(
        self, batches: Iterator[list[Text]], count: int, executor: Executor | None
    ) -> Iterator[tuple[list[Text], bytes]]:
        with start_workers(count, self._progress, executor) as workers:
            waiting: deque[tuple[list[Text], str, bytes | Future[bytes]]] = deque()

            def finish() -> tuple[list[Text], bytes]:
                batch, name, found = waiting.popleft()
                if not isinstance(found, bytes):
                    self._journal.put(name, found := workers.result(found, len(batch)))
                return batch, found

            for batch in batches:
                name, found = self._recalled(batch)
                waiting.append((batch, name, found or workers.submit(extract_elsewhere, self._recipe, batch)))
                if len(waiting) > 2 * count:
                    yield finish()
            while waiting:
                yield finish()
