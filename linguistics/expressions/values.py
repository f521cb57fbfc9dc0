"""Writes the normalised value of an amount from the values of its words."""

from datetime import date

from .numerals import number, written

Parts = dict[str, list[str]]

# The classes whose words give a match its value.
ROLES = frozenset((
    "number", "unit", "currency", "cents", "day", "month", "year", "weekday", "decade", "century", "direction",
    "period", "offset", "hour", "minute", "second", "minutes-to", "meridiem",
))  # fmt: skip
# What a rule must have: one role of each group.
NEEDS = {
    "NUMBER": [("number",)],
    "PERCENT": [("number",)],
    "MONEY": [("number",), ("currency",)],
    "QUANTITY": [("number",), ("unit",)],
    "TIME": [("hour",)],
    "DATE": [("day", "month", "year", "weekday", "decade", "century", "period", "offset")],
}
_CHOICES = {"direction": ("<", ">"), "period": ("D", "W", "M", "Y"), "meridiem": ("am", "pm", "night")}
_FIRST_SHORT_YEAR = 40  # `3 JAN 40` is in 1940, and `3 JAN 39` in 2039
_LEAP_YEAR = 2000


def fits(role: str, value: str) -> bool:
    """Whether a word in that role can have that value."""
    if role in _CHOICES:
        return value in _CHOICES[role]
    if role in ("unit", "currency", "offset") or value in ("/", "."):
        return True
    return value.lstrip("x+").replace("e", "", 1).replace(".", "", 1).isdecimal() and len(value) < 20


def normalised(label: str, parts: Parts) -> str:
    """Empty if there is no such thing, as with the 30th of February."""
    try:
        if label == "DATE":
            return _date(parts)
        if label == "TIME":
            return _time(parts)
        return _amount(label, parts)
    except (ArithmeticError, LookupError, ValueError):
        return ""


def _amount(label: str, parts: Parts) -> str:
    values = parts["number"]
    if len(values) == 1 and values[0].isdigit() and "cents" not in parts:
        size = values[0].lstrip("0") or "0"
    else:
        size = written(number(values) + number(parts.get("cents", ())) / 100)
    if label == "NUMBER":
        return size
    return f"{size}%" if label == "PERCENT" else f"{size} {parts['currency' if label == 'MONEY' else 'unit'][-1]}"


def _whole(parts: Parts, role: str) -> int | None:
    if role not in parts:
        return None
    values = parts[role]
    return int(values[0]) if len(values) == 1 and values[0].isdigit() else int(number(values))


def _year(parts: Parts, role: str) -> int | None:
    year = _whole(parts, role)
    if year is not None and year < 100:
        return year + (1900 if year >= _FIRST_SHORT_YEAR or role == "decade" else 2000)
    return year


def _date(parts: Parts) -> str:
    direction = parts.get("direction", [""])[-1]
    if "offset" in parts:
        return parts["offset"][-1]
    if "period" in parts:
        count = written(number(parts.get("number", ["1"]))) if direction else "0"
        return f"{'-' * (direction == '<')}P{count}{parts['period'][-1]}"
    if century := _whole(parts, "century"):
        return f"{century - 1:02}XX"
    if decade := _year(parts, "decade"):
        return f"{decade // 10:03}X" if decade % 10 == 0 else ""
    year, month, day = _year(parts, "year"), _whole(parts, "month"), _whole(parts, "day")
    if year is None and month is None and day is None:
        return f"{direction}XXXX-WXX-{parts['weekday'][-1]}"
    date(_LEAP_YEAR if year is None else year, 1 if month is None else month, 1 if day is None else day)
    fields = [f"{year:04}" if year else f"{direction}XXXX", f"{month:02}" if month else "XX", f"{day or 0:02}"]
    return "-".join(fields[: 3 if day else 2 if month else 1])


def _time(parts: Parts) -> str:
    hour, minute, second = int(number(parts["hour"])), _whole(parts, "minute") or 0, _whole(parts, "second")
    if hour >= 100 or len(parts["hour"][0]) == 4:  # 0630
        hour, minute = divmod(hour, 100)
    if hour > 24 or minute > 59:
        return ""
    meridiem = parts.get("meridiem", [""])[-1]
    if meridiem == "night":
        meridiem = "pm" if 6 <= hour < 12 else "am"
    if meridiem and hour <= 12:
        hour = hour % 12 + 12 * (meridiem == "pm")
    hour, minute = divmod((60 * hour + minute - (_whole(parts, "minutes-to") or 0)) % (24 * 60), 60)
    return f"{hour:02}:{minute:02}" + ("" if second is None else f":{second:02}")
