"""Sets a text's headers and datelines aside, and reads the day on which it was written."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from ..linguistics import Analyzer
from .pack import Pack

_DAY = re.compile(r"\d{4}-\d\d-\d\d")


def zoned(text: str, pack: Pack) -> tuple[str, str]:
    """The text with its zones blanked, which keeps its offsets; and its dateline."""
    dateline = ""
    for zone, is_dateline in pack.zones:
        if is_dateline and not dateline and (found := zone.search(text)):
            dateline = found[0]
        text = zone.sub(lambda match: " " * len(match[0]), text)
    return text, dateline


def _first_day(values: Sequence[str]) -> date | None:
    for value in values:
        if day := _DAY.match(value):
            try:
                return date.fromisoformat(day[0])
            except ValueError:
                continue
    return None


def days_written(
    fields: Sequence[Mapping[str, Any]], datelines: Sequence[str], analyzer: Analyzer
) -> list[date | None]:
    """Each document's `date` field or, failing that, the date in its dateline."""
    stated = [str(own.get("date") or "")[:100] for own in fields]
    analysis = analyzer.analyze([f"{given}\n\n{line}" for given, line in zip(stated, datelines, strict=True)])
    values = [[given] for given in stated]
    owners = analysis.words.owners()[analysis.amounts.start].tolist()
    for owner, value in zip(owners, analysis.amounts.value.tolist(), strict=True):
        values[owner].append(analysis.vocabulary.strings[value])
    return [_first_day(found) for found in values]
