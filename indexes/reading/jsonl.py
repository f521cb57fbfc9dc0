"""JSON Lines, and JSON files that hold a list of records or a single one."""

import json
from collections.abc import Iterator
from itertools import chain
from typing import Any, TextIO

import orjson

from ..document import Document
from .records import Context, roles, to_document

_MOST_SHAPES = 1000


def _leniently(text: str) -> Any:
    """Python and pandas write NaN, and text cut inside an emoji leaves half of it; strict JSON has neither."""
    value = json.loads(
        text, parse_constant=lambda _: None, parse_int=lambda n: int(n) if len(n) < 19 else n, strict=False
    )
    return orjson.loads(json.dumps(value, ensure_ascii=False).encode(errors="replace"))


def records(file: TextIO, context: Context) -> Iterator[tuple[int | None, Any]]:
    lines = context.lines(file)
    first = next(((number, line) for number, line in lines if line.strip()), None)
    if first is None:
        return
    if first[1].lstrip().startswith("[") or first[1].strip() == "{":
        try:
            value = _leniently("\n" * (first[0] - 1) + first[1] + context.whole(file))
        except (ValueError, RecursionError) as error:
            problem = f"this is not JSON: {getattr(error, 'msg', 'it is nested too deep')}"
            context.bad(getattr(error, "lineno", None), problem, "Mend it; JSON Lines has one object on each line")
            return
        yield from ((None, record) for record in (value if isinstance(value, list) else [value]))
        return
    for number, line in chain([first], lines):
        try:
            record = orjson.loads(line)
            if type(record) is dict and type(record.get("id", record.get("_id"))) is float:
                record = _leniently(line)  # an id too long for a machine integer keeps its digits
        except ValueError:
            if not line.strip(" \t\n\x1a\ufeff"):
                continue
            try:
                record = _leniently(line.lstrip("\ufeff"))
            except (ValueError, RecursionError) as error:
                reason = (
                    f"{error.msg} at column {error.colno}" if isinstance(error, json.JSONDecodeError) else "too deep"
                )
                context.bad(number, f"the line is not JSON ({reason})", "Mend it")
                continue
        yield number, record


def read(file: TextIO, context: Context) -> Iterator[Document]:
    shapes: dict[tuple[str, ...], Any] = {}
    for line, record in records(file, context):
        if type(record) is not dict:
            context.bad(line, "the record is not a JSON object", 'Write it like {"id": "1", "text": "…"}')
            continue
        if (names := shapes.get(shape := tuple(record))) is None:
            names = roles(shape)
            if len(shapes) < _MOST_SHAPES:
                shapes[shape] = names
        if document := to_document(record, names, context, line):
            yield document
