"""The format of MUC-3 and MUC-4: a numbered slot on each line, with further fills indented below it."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from ..linguistics.errors import PesquisaError, place

# A slot's name ends at a tab or two spaces; the longest names may leave only one space before a quoted fill.
SLOT = re.compile(r"\s*(\d+)\.\s+([^\W\d]\S*(?: [^\s\"?*-]\S*)*)\s*(.*)")
_FIRST_SLOT = re.compile(r"\s*0\.\s+(MESSAGE:? ID)\s*(.*)", re.IGNORECASE)
_PIECE = re.compile(r'"((?:[^"\\]|\\.)*)"|([/:])|([^"/:]+)')
_QUALIFIER = re.compile(r"\([^()]*\)")
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_DAY = re.compile(rf"(\d\d?) ({'|'.join(_MONTHS)}) (\d\d)")


def _alternatives(value: str, slot: str) -> list[str]:
    if slot.endswith("LOCATION") and '"' not in value:  # COUNTRY: TOWN (KIND) - OTHER TOWN (KIND)
        names = re.split(r"[:/]| - ", _QUALIFIER.sub("", re.sub(r"(^|/ )\(", r"\1", value)))
        return [name for part in reversed(names) if (name := part.strip(" ()"))]
    if (value.count('"') - value.count('\\"')) % 2:  # MUC's own keys have a few stray quotes
        value = value.replace('"', "")
    found = []
    for quoted, sign, bare in _PIECE.findall(value):
        if sign == ":":  # what follows only says which other fill this one is about
            break
        if text := re.sub(r"\\(.)", r"\1", quoted) or bare.strip(" \t()"):
            found.append(text)
            if day := _DAY.fullmatch(text):
                found.append(f"19{day[3]}-{_MONTHS.index(day[2]) + 1:02}-{int(day[1]):02}")
    return found


def muc_records(lines: Iterable[tuple[int, str]], path: str) -> Iterator[tuple[int, dict[str, Any]]]:
    """Each template's first line, and the template as JSON Lines keys would have it."""
    start, record, slot = 0, {}, ""
    for number, line in lines:
        if not (value := line.replace("\xa0", " ").strip(" \t\n\x1a\ufeff")) or value.startswith(";"):
            continue
        if (first := _FIRST_SLOT.match(value)) and first[2]:
            if record:
                yield start, record
            start, record, slot = number, {"doc": re.sub(r"\s+\(.*", "", first[2]), "slots": {}}, ""
            continue
        if record and (numbered := SLOT.match(value)):
            slot, value = numbered[2].upper(), numbered[3]
            if numbered[1] == "1":
                record["optional"], slot = "OPTIONAL" in value.upper(), ""
                continue
            record["slots"][slot] = []
        elif not slot or not line[0].isspace():
            remedy = "Start a template with `0.  MESSAGE: ID` and its id, and indent a slot's further fills"
            raise PesquisaError("bad-keys", "the line is neither a slot nor a fill", remedy, place(path, number))
        texts = _alternatives(value.lstrip("? "), slot)
        if filled := [text for text in texts if text not in ("-", "*")]:
            optional = value.startswith("?") or len(filled) < len(texts)
            record["slots"][slot].append({"text": filled[0], "alternatives": filled[1:], "optional": optional})
    if record:
        yield start, record
