"""Latent semantic indexing: a projection of terms, fitted on a sample of a language's documents.

Only the projection is stored. A document's vector is worked out from its terms when a query needs it, so documents
added since the fit have one too.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..linguistics.language import LANGUAGES
from .layers import SEQUENCE_LAYER
from .postings import Keys
from .snapshot import Snapshot

DIMENSIONS = 150
FITTED_UNASKED = ("en",)  # the languages whose default ranking uses it
FEWEST_DOCUMENTS = 300  # below this the dimensions are noise
_SAMPLE = 30_000
_SAMPLE_TERMS = 4_000_000
_MOST_TERMS = 30_000
_DRIFT = 0.2


def bags(offsets: NDArray[Any], columns: NDArray[Any], width: int) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """Row, column and count of each distinct term of each sequence. Terms of column -1 are left out."""
    rows = np.arange(len(offsets) - 1).repeat(np.diff(offsets))
    cells, counts = np.unique((rows * width + columns)[columns >= 0], return_counts=True)
    return cells // width, cells % width, counts


def is_due(snapshot: Snapshot, lang: str) -> int:
    """The dimensions to fit now, or 0: a projection is fitted again when its language has grown or shrunk."""
    count = snapshot.manifest.languages().get(lang, 0)
    if name := snapshot.manifest.latent.get(lang):
        meta = snapshot.tables[name].meta
        return meta["asked"] if abs(count - meta["documents"]) > _DRIFT * meta["documents"] else 0
    wanted = lang in FITTED_UNASKED and snapshot.manifest.profile == "full" and count >= FEWEST_DOCUMENTS
    return DIMENSIONS if wanted else 0


def fit(snapshot: Snapshot, lang: str, dimensions: int) -> tuple[dict[str, NDArray[Any]], dict[str, Any]] | None:
    """The arrays and description of a projection, or None if too few terms recur."""
    from scipy.sparse import csr_array
    from sklearn.preprocessing import normalize
    from sklearn.utils.extmath import randomized_svd

    docs = np.flatnonzero(snapshot.live & (snapshot.languages == LANGUAGES.index(lang)))
    # Taken in the order of the ids' keys, so that the fit does not depend on how the documents were added.
    names = np.empty(snapshot.size, np.uint64)
    for base, segment in zip(snapshot.bases, snapshot.segments, strict=False):
        names[base + segment["id.docs"].whole().astype(np.int64)] = segment["id.keys"].whole()
    sample = docs[names[docs].argsort()[:_SAMPLE]]
    sample = sample[: max(np.cumsum(snapshot.lengths[sample]).searchsorted(_SAMPLE_TERMS), FEWEST_DOCUMENTS)]
    offsets, sequence, _ = snapshot.sequences(SEQUENCE_LAYER[snapshot.manifest.profile], sample)
    keys, columns = np.unique(sequence, return_inverse=True)
    rows, columns, counts = bags(offsets, columns, len(keys))
    df = np.bincount(columns, minlength=len(keys))
    kept = np.sort(np.argsort(-df, kind="stable")[: min(_MOST_TERMS, np.count_nonzero(df > 1))])
    rank = min(dimensions, len(sample) // 2, len(kept) // 2)
    if rank < 1:
        return None
    idf = np.log((len(sample) + 1) / df).astype(np.float32)
    weights = (1 + np.log(counts, dtype=np.float32)) * idf[columns]
    matrix = normalize(csr_array((weights, (rows, columns)), (len(sample), len(keys)))[:, kept])
    vectors = randomized_svd(matrix, rank, n_iter=5, random_state=0)[2].T  # pyright: ignore[reportArgumentType]
    vectors = vectors * idf[kept, None]
    scales = np.maximum(np.abs(vectors).max(axis=1), 1e-12) / 127
    arrays = {"keys": keys[kept], "scales": scales, "vectors": np.rint(vectors / scales[:, None]).astype(np.int8)}
    return arrays, {"documents": len(docs), "asked": dimensions}


class Projection:
    def __init__(self, snapshot: Snapshot, lang: str) -> None:
        tables = snapshot.verified(snapshot.manifest.latent[lang])
        self._keys: Keys = tables["keys"]
        self.vectors = tables["vectors"].astype(np.float32) * tables["scales"].astype(np.float32)[:, None]

    def rows(self, keys: Keys) -> NDArray[np.int32]:
        """Each term's row in `vectors`, or -1."""
        rows = self._keys.searchsorted(keys)
        return np.where(self._keys.take(rows, mode="clip") == keys, rows, -1).astype(np.int32)
