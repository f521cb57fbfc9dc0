"""What extraction yields: templates, whose slots hold fills or other templates."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, slots=True)
class Fill:
    """`start:end` are offsets into the document's text, and `sentence` is the text of the sentence around them.

    `text` is that stretch with its white space collapsed, except in a slot of fixed choices, where it is the choice
    and the offsets are those of the word that implied it. `value` is normalised: an ISO date, `120000000 EUR`, a
    full name. `confidence` is 1 unless the pack has learned weights.
    """

    text: str
    start: int
    end: int
    rule: str = ""
    sentence: str = ""
    value: str = ""
    confidence: float = 1.0

    def to_json(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__slots__}


@dataclass(slots=True)
class Template:
    """One event. Empty slots are left out. `modality` is `asserted`, `negated`, `denied` or `hypothetical`."""

    doc: str
    template: str
    slots: dict[str, list["Fill | Template"]] = field(default_factory=dict)
    modality: str = "asserted"

    def fills(self) -> Iterator[tuple[str, Fill]]:
        """Each fill after its slot's name; those of a nested template are named `outer.inner`."""
        for slot, items in self.slots.items():
            for item in items:
                if isinstance(item, Fill):
                    yield slot, item
                else:
                    yield from ((f"{slot}.{inner}", fill) for inner, fill in item.fills())

    def to_json(self) -> dict[str, Any]:
        slots = {slot: [item.to_json() for item in items] for slot, items in self.slots.items()}
        return {"doc": self.doc, "template": self.template, "modality": self.modality, "slots": slots}

    @classmethod
    def from_json(cls, record: Mapping[str, Any]) -> "Template":
        slots: dict[str, list[Fill | Template]] = {
            slot: [cls.from_json(item) if "slots" in item else Fill(**item) for item in items]
            for slot, items in record["slots"].items()
        }
        return cls(record["doc"], record["template"], slots, record.get("modality", "asserted"))
