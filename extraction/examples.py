"""Runs the examples inside a pack as its tests."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from .pack import Example
from .templates import Template


class Failure(NamedTuple):
    place: str
    text: str
    slot: str
    expected: list[str]
    found: list[str]

    def __str__(self) -> str:
        expected, found = (", ".join(f'"{fill}"' for fill in fills) or "nothing" for fills in self[3:])
        return f"{self.place}: {self.slot} should be {expected}, and is {found}\n    {self.text}"


def failures(example: Example, templates: list[Template]) -> Iterator[Failure]:
    """Each slot that it lists must hold just those fills, over all templates. If it lists none, none may be filled."""
    found: dict[str, list[str]] = defaultdict(list)
    for template in templates:
        for slot, fill in template.fills():
            found[slot].append(fill.text)
    slots = list(example.fills or found)
    found["modality"] = [template.modality for template in templates]
    for slot in slots:
        if sorted(found[slot]) != sorted(expected := example.fills.get(slot, [])):
            yield Failure(example.place, example.text, slot, expected, found[slot])
