"""Places a partial or relative date on the calendar."""

import re
from calendar import monthrange
from datetime import date, timedelta

_OFFSET = re.compile(r"(-?)P(\d+(?:\.\d+)?)([DWMY])")
_PARTIAL = re.compile(r"([<>]?)XXXX-(?:WXX-([1-7])|(XX|\d\d)(?:-(\d\d))?)")
_LEAP_GAP = 8  # the most years between one 29th of February and the next


def resolve_date(value: str, reference: date, *, future: bool | None = None) -> str:
    """The DATE value as an ISO 8601 day, week, month or year, in a text written on `reference`.

    A date such as `Tuesday` or `30 December` is the nearest one, unless its own words or `future` say on which side
    it lies. A value that is complete, or cannot be placed, comes back as it is.
    """
    try:
        if offset := _OFFSET.fullmatch(value):
            return _moved(reference, float(offset[1] + offset[2]), offset[3])
        if partial := _PARTIAL.fullmatch(value):
            return _nearest(reference, future, *partial.groups())
    except (OverflowError, ValueError):
        pass
    return value


def _moved(reference: date, count: float, period: str) -> str:
    if period == "D":
        return (reference + timedelta(days=round(count))).isoformat()
    if period == "W":
        year, week, _ = (reference + timedelta(weeks=count)).isocalendar()
        return f"{year:04}-W{week:02}"
    year, month = divmod(12 * reference.year + reference.month - 1 + round(count * (12 if period == "Y" else 1)), 12)
    return date(year, month + 1, 1).isoformat()[: 4 if period == "Y" else 7]


def _nearest(today: date, future: bool | None, side: str, weekday: str | None, month: str, day: str | None) -> str:
    if weekday:
        days = [today + timedelta(days=shift) for shift in range(-7, 8)]
        found = [each for each in days if each.isoweekday() == int(weekday)]
    else:
        if day is None:
            today = today.replace(day=1)
        years = range(today.year - _LEAP_GAP, today.year + _LEAP_GAP + 1)
        months = range(1, 13) if month == "XX" else [int(month)]
        number = int(day or 1)
        found = [date(y, m, number) for y in years for m in months if number <= monthrange(y, m)[1]]
    if side:
        found = [each for each in found if (each < today if side == "<" else each > today)]
    elif future is not None:
        found = [each for each in found if (each >= today if future else each <= today)]
    return min(found, key=lambda each: abs(each - today)).isoformat()[: 10 if weekday or day else 7]
