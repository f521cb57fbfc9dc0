"""A collection's multiword terms, with the different ways in which its documents word them."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..indexes.document import searched_text
from ..indexes.snapshot import Snapshot
from ..indexes.terms import Batch
from ..linguistics.errors import PesquisaError
from ..linguistics.language import LANGUAGES
from ..linguistics.tags import UPOS_NUMBER
from .engine import Readers

_SPARE = 3  # candidates for each term wanted: a pair that is only ever a clause is no term
_LONGEST_VARIANT = 8  # tokens; in a longer one the middle is left out
_BATCH = 1000


@dataclass(frozen=True)
class Term:
    """`text` is the commonest variant that is a noun phrase. `variants` counts every wording, commonest first."""

    text: str
    count: int
    documents: int
    variants: dict[str, int]


def _wording(batch: Batch, text: str, head: int, dependent: int) -> str:
    first, last, tokens = min(head, dependent), max(head, dependent), batch.tokens
    if last - first >= _LONGEST_VARIANT:
        return f"{batch.strings[batch.lower[first]]} … {batch.strings[batch.lower[last]]}"
    return " ".join(text[tokens.start[first] : tokens.end[last]].lower().split())


def multiword_terms(
    snapshot: Snapshot, readers: Readers, k: int, least: int, progress: Callable[[int], None] | None
) -> list[Term]:
    """The pair layer says which pairs are in most documents; those documents are read again for their wordings."""
    if snapshot.manifest.profile != "full":
        remedy = "Run `pesquisa reindex --profile full`"
        raise PesquisaError("bad-option", "a light index has no pairs", remedy, str(snapshot.folder))
    keys = snapshot.keys("pair")
    df = np.concatenate([snapshot.frequencies("pair", part) for part in snapshot.stretches("pair", keys)])
    chosen = np.sort(np.argsort(-df, kind="stable")[: min(_SPARE * k + 20, np.count_nonzero(df >= least))])
    keys, df = keys[chosen], df[chosen]
    docs = np.unique(snapshot.postings("pair", keys).docs)
    variants: dict[int, Counter[str]] = defaultdict(Counter)
    nominal: dict[int, Counter[str]] = defaultdict(Counter)
    for code, lang in enumerate(LANGUAGES):
        own = docs[snapshot.languages[docs] == code]
        for start in range(0, len(own), _BATCH):
            texts = [searched_text(document) for document in snapshot.documents(own[start : start + _BATCH])]
            batch = readers.get(snapshot, lang).parsed(texts)
            pairs, owners = batch.pair, batch.tokens.owners()
            slots = keys.searchsorted(pairs.key)
            is_noun = np.isin(
                batch.analysis.upos[batch.word_of[pairs.token]], [UPOS_NUMBER["NOUN"], UPOS_NUMBER["PROPN"]]
            )
            assert pairs.partner is not None
            for at in np.flatnonzero(keys.take(slots, mode="clip") == pairs.key).tolist():
                wording = _wording(batch, texts[owners[pairs.token[at]]], pairs.token[at], pairs.partner[at])
                variants[int(slots[at])][wording] += 1
                if is_noun[at]:
                    nominal[int(slots[at])][wording] += 1
            if progress:
                progress(len(texts))
    terms = [
        Term(wordings.most_common(1)[0][0], variants[slot].total(), int(df[slot]), dict(variants[slot].most_common()))
        for slot, wordings in nominal.items()
    ]
    return sorted(terms, key=lambda term: (-term.documents, -term.count, term.text))[:k]
