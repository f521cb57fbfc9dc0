"""Did you mean: for a word that no document has, the nearest that some have."""

import numpy as np

from ..indexes._postings import keys_of
from ..indexes.snapshot import Snapshot
from ..indexes.terms import Batch
from ._top import edit_distances

_MOST_CORRECTIONS = 5


def suggest(snapshot: Snapshot, batch: Batch) -> str | None:
    """The batch's one text with its unknown words corrected, or None if there is nothing to correct."""
    forms = batch.form.select(batch.is_content[batch.form.token])
    lemmas = batch.plausible_lemmas(forms.token)[0]
    known = set(lemmas.token[snapshot.frequencies("lemma", lemmas.key) > 0].tolist())
    unknown = [
        (token, batch.strings[form])
        for token, form, df in zip(forms.token, forms.first, snapshot.frequencies("form", forms.key), strict=True)
        if not df and token not in known and len(batch.strings[form]) > 3 and batch.strings[form].isalpha()
    ]
    if not unknown:
        return None
    words = [word for _, segment in snapshot.holding("form") for word in segment.words("form")]
    text = original = batch.analysis.texts[0]
    for token, word in reversed(unknown[:_MOST_CORRECTIONS]):
        # A real word that the collection lacks is seldom a slip, so it must be nearer.
        limit = 1 if len(word) < 6 or word in batch.types.lexicon else 2
        distances = edit_distances(word, words, limit)
        near = np.flatnonzero(distances <= limit).tolist()
        counts = snapshot.frequencies("form", keys_of([words[at] for at in near])).tolist()
        if choices := [(distances[at], -df, words[at]) for at, df in zip(near, counts, strict=True) if df]:
            better = batch.types.lexicon.restore(min(choices)[2])
            text = text[: batch.tokens.start[token]] + better + text[batch.tokens.end[token] :]
    return None if text == original else text
