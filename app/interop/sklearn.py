"""A scikit-learn transformer from texts to counts of their terms."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, pairwise
from os import PathLike
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.utils.validation import check_is_fitted

from ...linguistics.analyzer import STAGES
from ...linguistics.errors import PesquisaError
from .terms import checked_layers, term_maker

_BATCH = 1000
# The stages that each layer is made from, besides those that they need in turn.
_STAGES = {
    "form": (),
    "lemma": ("tagging",),
    "family": ("tagging",),
    "pair": ("attachment",),
    "name": ("names",),
    "sense": ("senses",),
}


class TermVectorizer(TransformerMixin, BaseEstimator):
    """Takes the place of `CountVectorizer`, with the terms of these `layers` as its features, such as `lemma:tener`.

    `min_df`, `max_df`, `max_features` and `binary` mean what they mean there.
    """

    def __init__(
        self,
        lang: str = "es",
        layers: Sequence[str] = ("lemma", "family"),
        *,
        min_df: float = 1,
        max_df: float = 1.0,
        max_features: int | None = None,
        binary: bool = False,
        resources: str | PathLike[str] | None = None,
    ) -> None:
        self.lang = lang
        self.layers = layers
        self.min_df = min_df
        self.max_df = max_df
        self.max_features = max_features
        self.binary = binary
        self.resources = resources

    def fit(self, X: Iterable[str], y: Any = None) -> Self:
        self.fit_transform(X)
        return self

    def fit_transform(self, X: Iterable[str], y: Any = None, **_: Any) -> Any:
        limits: dict[str, Any] = {name: getattr(self, name) for name in ("min_df", "max_df", "max_features", "binary")}
        counter = CountVectorizer(analyzer=list, **limits)  # pyright: ignore[reportArgumentType]
        counts = counter.fit_transform(self._terms(X))
        self.counter_, self.vocabulary_ = counter, counter.vocabulary_
        return counts

    def transform(self, X: Iterable[str]) -> Any:
        """A sparse matrix with a row for each text."""
        check_is_fitted(self)
        return self.counter_.transform(self._terms(X))

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        check_is_fitted(self)
        return self.counter_.get_feature_names_out()

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.string, tags.input_tags.two_d_array = True, False
        return tags

    def _terms(self, texts: Any) -> Iterator[list[str]]:
        layers = checked_layers(self.lang, self.layers, list(_STAGES))
        if isinstance(texts, str) or getattr(texts, "ndim", 1) != 1:  # a frame would yield its columns' names
            raise PesquisaError("bad-document", "this is not a sequence of texts", "Give a list, or a single column")
        needed = {name for layer in layers for stage in _STAGES[layer] for name in (stage, *STAGES[stage])}
        maker, remaining = term_maker(self.lang, "full", self.resources), iter(texts)
        while part := list(islice(remaining, _BATCH)):
            if strays := [text for text in part if not isinstance(text, str)]:
                raise PesquisaError("bad-document", f"{strays[0]!r:.60} is not a text", "Fill missing ones with ''")
            batch = maker.read([str(text) for text in part], without=STAGES.keys() - needed)
            rows: list[list[str]] = [[] for _ in part]
            for layer in layers:
                terms = batch.layer(layer)
                spelt = [f"{layer}:{term}" for term in terms.spell(np.arange(len(terms.key)), batch.strings)]
                order = batch.tokens.owners()[terms.token].searchsorted(np.arange(len(part) + 1))
                for row, (first, last) in zip(rows, pairwise(order.tolist()), strict=True):
                    row += spelt[first:last]
            yield from rows
