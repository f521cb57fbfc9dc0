"""Whole values of fields: filters, ranges and facets."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from ..indexes._postings import keys_of
from ..indexes.fields import field_keys, field_name, value_text
from ..indexes.snapshot import Snapshot
from ..linguistics.errors import PesquisaError
from ..linguistics.language import LANGUAGES
from .models import Array

_FILTER = re.compile(r"(.+?)(!=|>=|<=|=|>|<)(.*)", re.DOTALL)


def field_names(snapshot: Snapshot) -> list[str]:
    """`id` and `lang` are there for every document, unless the collection has fields of those names."""
    return sorted({"id", "lang", "title", *snapshot.fields})


def _known(snapshot: Snapshot, name: str) -> str:
    name = field_name(name)
    if name not in field_names(snapshot):
        raise PesquisaError(
            "unknown-field", f"there is no field '{name}'", f"Use {', '.join(field_names(snapshot)[:40])}"
        )
    return name


def marked(snapshot: Snapshot, docs: Array) -> Array:
    mask = np.zeros(snapshot.size, bool)
    mask[docs] = True
    return mask


def values_of(snapshot: Snapshot, name: str) -> list[str]:
    if name not in snapshot.fields:
        return (
            list(LANGUAGES) if name == "lang" else snapshot.ids(np.flatnonzero(snapshot.live)) if name == "id" else []
        )
    start = f"{name} "
    words = (word for _, segment in snapshot.holding("value") for word in segment.words("value"))
    return sorted({word[len(start) :] for word in words if word.startswith(start)})


def having(snapshot: Snapshot, name: str, values: Sequence[str]) -> Array:
    """Marks the documents that have any of these values in the field."""
    if name == "lang" and name not in snapshot.fields:
        return snapshot.live & np.array([lang in values for lang in LANGUAGES])[snapshot.languages]
    if name == "id" and name not in snapshot.fields:
        docs = snapshot.locate(values)
        return marked(snapshot, docs[docs >= 0])
    return marked(snapshot, snapshot.postings("value", field_keys(name, keys_of(list(values)))).docs)


def _as_number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None


def between(values: Iterable[str], low: str | None, high: str | None, open_low: bool, open_high: bool) -> list[str]:
    """As numbers if the ends are numbers; otherwise as text, which also orders ISO dates.

    A value that is no number is compared by as much of it as the end is long, so 2020-05-01 is in [2019 TO 2020].
    """
    numeric = all(_as_number(end) is not None for end in (low, high) if end is not None)

    def inside(value: str, end: str | None, sign: int, is_open: bool) -> bool:
        if end is None:
            return True
        if numeric and (number := _as_number(value)) is not None:
            order = (number > float(end)) - (number < float(end))
        elif numeric and not value[:1].isdigit():
            return False
        else:
            order = (value[: len(end)] > end) - (value[: len(end)] < end)
        return order == sign or (order == 0 and not is_open)

    return [value for value in values if inside(value, low, 1, open_low) and inside(value, high, -1, open_high)]


def allowed_by(snapshot: Snapshot, filters: Sequence[str]) -> Array | None:
    """Marks the documents that pass every filter; of several `=` on one field, any. None without filters."""
    if not filters:
        return None
    allowed = snapshot.live.copy()
    equal: dict[str, list[str]] = {}
    for text in [filters] if isinstance(filters, str) else filters:
        if not (match := _FILTER.fullmatch(text)):
            raise PesquisaError("bad-option", f"'{text}' is not a filter", "Write it like type=law or year>=2010")
        name, sign, value = _known(snapshot, match[1]), match[2], value_text(match[3])
        if sign == "=":
            equal.setdefault(name, []).append(value)
        elif sign == "!=":
            allowed &= ~having(snapshot, name, [value])
        else:
            ends = (value, None) if sign[0] == ">" else (None, value)
            allowed &= having(snapshot, name, between(values_of(snapshot, name), *ends, sign == ">", sign == "<"))
    for name, values in equal.items():
        allowed &= having(snapshot, name, values)
    return allowed


def facet(snapshot: Snapshot, name: str, matching: Array, most: int = 20) -> dict[str, int]:
    """The field's commonest values among the matching documents, with their counts."""
    name = _known(snapshot, name)
    values = values_of(snapshot, name)
    if name in snapshot.fields:
        postings = snapshot.postings("value", field_keys(name, keys_of(values)))
        counts = postings.keep(matching[postings.docs]).counts
    elif name == "lang":
        counts = np.bincount(snapshot.languages[matching], minlength=len(values))
    else:
        counts = matching[snapshot.live].astype(int)[: len(values)]
    return {values[at]: int(counts[at]) for at in np.argsort(-counts, kind="stable")[:most] if counts[at]}
