"""The value of a number, in figures or in words."""

import re
from collections.abc import Sequence
from decimal import Decimal

_GROUPED = re.compile(r"([1-9]\d{0,2}(?:([.,])\d{3})(?:\2\d{3})*)(?:(?:(?!\2)[.,]|\2(?=\d\d$))(\d+))?", re.ASCII)
_DECIMAL = re.compile(r"\d+[.,]\d+", re.ASCII)
_PLACES = Decimal("1e-6")


def plain_figures(word: str, decimal_mark: str) -> str:
    """`1.200,5` or `1,200.5` as `1200.5`; empty if the word is no numeral.

    Both conventions are met in both languages, so the language's own decides only cases such as `1,200`.
    """
    if not (word[:1].isdigit() and word.isascii()):
        return ""
    if word.isdigit():
        return word
    grouped, decimal = _GROUPED.fullmatch(word), _DECIMAL.fullmatch(word)
    if grouped and not (decimal and decimal_mark in word):
        return grouped[1].replace(grouped[2], "") + (f".{grouped[3]}" if grouped[3] else "")
    return word.replace(",", ".") if decimal else ""


def number(values: Sequence[str]) -> Decimal:
    """The sum of the values, where `x1000` multiplies what is smaller before it, `+0.5` adds that share of the last
    multiplier, `/` divides, and `.` starts the decimals."""
    terms: list[tuple[Decimal, Decimal]] = []  # each with its last multiplier
    one, operator, places = Decimal(1), "", 0
    for value in values:
        if value in ("/", "."):
            operator, places = value, 0
        elif value[0] == "x":
            scale, total, operator = Decimal(value[1:]), None, ""
            while terms and terms[-1][1] < scale:
                total = terms.pop()[0] + (total or 0)
            terms.append((scale if total is None else total * scale, scale))
        elif value[0] == "+":
            terms.append((Decimal(value) * (terms[-1][1] if terms else one), one))
        elif operator == "/":
            terms.append(((terms.pop()[0] / Decimal(value)).quantize(_PLACES), one))
        elif operator == ".":
            # `veinte` takes two places, and the `cinco` of `treinta y cinco` shares the second.
            places += 0 if places and terms[-1][0].scaleb(places) % 10 == 0 and terms[-1][0] else len(value)
            terms.append((Decimal(value).scaleb(-places), one))
        else:
            terms.append((Decimal(value), one))
    return sum((term for term, _ in terms), Decimal(0))


def written(value: Decimal) -> str:
    """Without an exponent or needless zeros."""
    text = f"{value:f}"
    return text.rstrip("0").rstrip(".") if "." in text else text
