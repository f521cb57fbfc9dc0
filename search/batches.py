"""Answers many topics, a batch at a time."""

from collections.abc import Callable, Iterator, Mapping

from ..linguistics.errors import PesquisaError
from .engine import Engine, Judgements
from .ranking import settle
from .scoring import UNIT

# A batch decodes each of its terms' lists once. Its size keeps those lists, and its hits, within memory.
_LARGEST_BATCH = 20_000
_BATCH_WORDS = 3_000_000  # of the index; in a larger one the batches shrink
_BATCH_HITS = 500_000


def run_topics(
    engine: Engine,
    topics: Mapping[str, str],
    feedback: Mapping[str, Judgements] | None,
    progress: Callable[[int], None] | None,
) -> Iterator[tuple[str, dict[str, float]]]:
    snapshot, request, names = engine.snapshot, engine.request, list(topics)
    steps = [settle(request.ranking, lang, snapshot.manifest.profile).weights for lang in engine.languages]
    depth = max(request.k, 1000 if any("lsi" in used or "feedback" in used for used in steps) else 25)
    size = min(
        _LARGEST_BATCH * _BATCH_WORDS**2 // (1 + snapshot.total_length) ** 2,
        _BATCH_HITS // min(depth, snapshot.count + 1),
    )
    size = 1 if request.parsed else min(max(size, 1), _LARGEST_BATCH)
    for start in range(0, len(names), size):
        part = names[start : start + size]
        judged = [feedback.get(name, {}) for name in part] if feedback else None
        try:
            ranked = engine.answer([topics[name] for name in part], judged)[0]
        except PesquisaError as error:
            if error.code != "bad-query":
                raise
            raise PesquisaError(error.code, error.problem, error.remedy, f"topic {part[0]}, {error.place}") from None
        ids, scores, offsets = snapshot.ids(ranked.docs), (ranked.scores / UNIT).tolist(), ranked.offsets.tolist()
        for name, first, last in zip(part, offsets, offsets[1:], strict=False):
            yield name, dict(zip(ids[first:last], scores[first:last], strict=True))
        if progress:
            progress(len(part))
