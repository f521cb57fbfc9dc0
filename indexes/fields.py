"""The terms of a document's title and extra fields: words to search for, and whole values to filter by."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..linguistics.vocabulary import lower
from ._postings import joint_keys, keys_of
from .document import Document
from .layers import LONGEST_TERM, Terms
from .postings import Keys
from .terms import Batch


def field_name(name: str) -> str:
    """How a field is called in queries and filters: in lower case, with `_` for spaces."""
    return "_".join(lower(name).split())


def value_text(value: Any) -> str:
    """A value as filters and facets see it."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return " ".join(str(value).split())


def field_keys(name: str, keys: Keys) -> Keys:
    """The keys of these forms, lemmas or values inside a field."""
    return joint_keys(keys_of([name]).repeat(len(keys)), keys)


def _values(name: str, value: Any) -> Iterator[tuple[str, str]]:
    if isinstance(value, Mapping):
        for key, inner in value.items():
            yield from _values(f"{name}.{key}" if name else str(key), inner)
    elif isinstance(value, list | tuple):
        for inner in value:
            yield from _values(name, inner)
    elif value is not None and (text := value_text(value)):
        yield field_name(name), text


class FieldValues:
    """Every value of some documents' fields. Lists give a value each; nested objects give dotted names."""

    def __init__(self, documents: Sequence[Document]) -> None:
        rows = [
            (owner, name, text)
            for owner, document in enumerate(documents)
            if document.title or document.fields
            for name, text in (*_values("title", document.title), *_values("", document.fields))
        ]
        self.names = [name for _, name, _ in rows]
        self.texts = [text for _, _, text in rows]
        self._firsts = np.array([owner for owner, _, _ in rows]).searchsorted(np.arange(len(documents) + 1))

    def layers(self, batch: Batch) -> Iterator[tuple[str, Terms, NDArray[np.int64], NDArray[np.int64]]]:
        """From the batch of `texts`: each layer, its terms, and where each document and each value starts in them."""
        vocabulary = batch.analysis.vocabulary
        names = vocabulary.numbers(self.names)
        owners = batch.tokens.owners()
        for layer, terms in ("field_form", batch.form), ("field_lemma", batch.lemma):
            starts = batch.offsets(terms.token)
            yield layer, batch.terms(terms.token, names[owners[terms.token]], terms.first), starts[self._firsts], starts
        rows = np.flatnonzero([len(text) <= LONGEST_TERM for text in self.texts])
        values = vocabulary.numbers([self.texts[row] for row in rows])
        yield "value", batch.terms(rows, names[rows], values), rows.searchsorted(self._firsts), rows
