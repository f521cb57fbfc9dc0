"""Answer keys, and a system's templates, which are read the same way."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from os import PathLike
from typing import Any

from ..linguistics.errors import PesquisaError, place
from ..linguistics.textfiles import open_text
from .templates_matching import conventions
from .templates_muc import SLOT, muc_records

_IDS = ("doc", "id", "_id", "docid")
_SHAPE = 'Write it like {"doc": "1", "slots": {"buyer": [["Acme Corp", "Acme"]]}}'
_BLANK = " \t\n\x1a\ufeff\xa0"


@dataclass(frozen=True)
class Answer:
    """One entity in a slot, which any of its `mentions` stands for. A system's answer has its rule and sentence."""

    mentions: tuple[str, ...]
    optional: bool = False
    rule: str = ""
    sentence: str = ""


@dataclass(frozen=True)
class Key:
    """One template's answers. An empty slot says that it has none, and a key with no answers that there is no event."""

    slots: Mapping[str, tuple[Answer, ...]]
    optional: bool = False
    template: str = ""


Keys = Mapping[str, list[Key]]


class _MalformedError(Exception):
    """A record's problem, before its place is known."""


def read_keys(path: str | PathLike[str], *, rename: Mapping[str, str] | None = None) -> dict[str, list[Key]]:
    """Each document's templates, from JSON Lines or MUC's format. `rename` gives the file's slots other names."""
    with open_text(path) as file:
        lines = ((number, line) for number, line in enumerate(file, 1) if line.strip(_BLANK))
        first = next((pair for pair in lines if not pair[1].lstrip().startswith((";", "#"))), None)
        if first is None:
            return {}
        reader = muc_records if SLOT.match(first[1]) else _json_records
        return keys_of(reader(chain([first], lines), str(path)), rename or {}, str(path))


def _json_records(lines: Iterator[tuple[int, str]], path: str) -> Iterator[tuple[int, Any]]:
    for number, line in lines:
        if line.lstrip().startswith("#"):
            continue
        if line.strip() in ("[", "{"):  # not JSON Lines but one indented value
            line += "".join(rest for _, rest in lines)
        try:
            value = json.loads(line.strip(_BLANK), strict=False, parse_constant=lambda _: None, parse_float=str)
        except (ValueError, RecursionError) as error:
            problem = f"this is neither JSON ({getattr(error, 'msg', 'it is too deep')}) nor a MUC template"
            raise PesquisaError("bad-keys", problem, _SHAPE, place(path, number)) from None
        yield from ((number, record) for record in (value if isinstance(value, list) else [value]))


def keys_of(records: Iterable[tuple[int, Any]], rename: Mapping[str, str], source: str) -> dict[str, list[Key]]:
    """Groups numbered records by document."""
    keys: dict[str, list[Key]] = {}
    for number, record in records:
        try:
            _add(record, rename, keys)
        except (_MalformedError, RecursionError) as error:
            raise PesquisaError("bad-keys", str(error), _SHAPE, place(source, number)) from None
    return keys


def _add(record: Any, rename: Mapping[str, str], keys: dict[str, list[Key]]) -> None:
    if not isinstance(record, Mapping):
        raise _MalformedError("the record is not a JSON object")
    doc = next((record[name] for name in _IDS if name in record), None)
    if type(doc) not in (str, int) or doc == "":
        raise _MalformedError("the record does not say which document it is about")
    templates = record.get("templates", [record] if "slots" in record else None)
    if not isinstance(templates, list) or not all(isinstance(template, Mapping) for template in templates):
        raise _MalformedError("the record has neither `slots` nor a list of `templates`")
    found = [_key(template, rename) for template in templates]
    # Du et al. dropped the slots that told some of a document's templates apart, and count such twins once.
    keys.setdefault(str(doc).strip(), []).extend(
        key for at, key in enumerate(found) if "slots" in templates[at] or key not in found[:at]
    )


def _key(template: Mapping[str, Any], rename: Mapping[str, str]) -> Key:
    if "slots" not in template:
        slots = {name: [fills.split(" / ")] if isinstance(fills, str) else fills for name, fills in template.items()}
        template = {"slots": slots}
    answers: dict[str, list[Answer]] = {}
    slots = template["slots"] or {}
    _gather(slots, "", answers)
    names = next((table for table in conventions()["names"] if next(iter(table)) in slots), {})
    renamed: dict[str, tuple[Answer, ...]] = {}
    for slot, found in answers.items():
        name = rename.get(slot) or rename.get(usual := names.get(slot, slot), usual)
        renamed[name] = (*renamed.get(name, ()), *found)
    kind = str(template.get("template") or "")  # a number would only count the document's templates, as in MUC
    return Key(renamed, template.get("optional") is True, "" if kind.isdigit() else kind)


def _gather(slots: Any, prefix: str, answers: dict[str, list[Answer]]) -> None:
    """The slots of a nested template are named like `victim.name`."""
    if not isinstance(slots, Mapping):
        raise _MalformedError("`slots` is not an object")
    for slot, fills in slots.items():
        found = answers.setdefault(name := prefix + slot.strip(), [])
        for fill in fills if isinstance(fills, list | tuple) else [fills]:
            if isinstance(fill, Mapping) and "slots" in fill:
                _gather(fill["slots"], f"{name}.", answers)
            if (answer := _answer(fill, name)).mentions:
                found.append(answer)


def _answer(fill: Any, slot: str) -> Answer:
    if not isinstance(fill, Mapping):
        return Answer(_mentions(fill, slot))
    if "text" not in fill and "slots" not in fill:
        raise _MalformedError(f"a fill of '{slot}' has no `text`")
    value = fill.get("value") if isinstance(fill.get("value"), str) else None
    mentions = _mentions(fill.get("text"), slot) + _mentions(fill.get("alternatives"), slot) + _mentions(value, slot)
    rule, sentence = (text if isinstance(text := fill.get(name), str) else "" for name in ("rule", "sentence"))
    return Answer(tuple(dict.fromkeys(mentions)), fill.get("optional") is True, rule, sentence)


def _mentions(value: Any, slot: str) -> tuple[str, ...]:
    """A string, or a list of strings, each of which may be paired with its offset."""
    items = value if isinstance(value, list | tuple) else [value]
    texts = [item[0] if isinstance(item, list | tuple) and item else item for item in items if item is not None]
    if any(type(text) not in (str, int, float) for text in texts):
        raise _MalformedError(f"a fill of '{slot}' is neither a string nor a list of strings")
    return tuple(mention for text in texts if (mention := " ".join(str(text).split())))
