"""The result of scoring templates."""

from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True)
class Tally:
    """Counts, and the measures made of them. A measure is None where it would divide by zero."""

    correct: int = 0
    spurious: int = 0
    missing: int = 0
    false_alarms: int = 0  # of the `irrelevant` documents, those for which the system gave something
    irrelevant: int = 0  # documents whose key has nothing here

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(*(mine + theirs for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True)))

    @property
    def precision(self) -> float | None:
        return _share(self.correct, self.correct + self.spurious)

    @property
    def recall(self) -> float | None:
        return _share(self.correct, self.correct + self.missing)

    @property
    def fallout(self) -> float | None:
        return _share(self.false_alarms, self.irrelevant)

    def f(self, beta: float = 1.0) -> float | None:
        """Recall weighs `beta` times as much as precision."""
        gained = (1 + beta**2) * self.correct
        return _share(gained, gained + beta**2 * self.missing + self.spurious)


def _share(part: float, whole: float) -> float | None:
    return part / whole if whole else None


@dataclass(frozen=True)
class Mistake:
    """A fill that is "missing" or "spurious". Unless `aligned`, its whole template has no counterpart."""

    doc: str
    kind: str
    slot: str
    mentions: tuple[str, ...]
    aligned: bool
    rule: str = ""
    sentence: str = ""


@dataclass(frozen=True)
class TemplateScores:
    """`templates` counts aligned templates as correct, and `documents` those rightly found to have any."""

    slots: dict[str, Tally]
    templates: Tally
    documents: Tally
    mistakes: tuple[Mistake, ...]

    @property
    def overall(self) -> Tally:
        """Every fill counts the same, whatever its slot."""
        return sum(self.slots.values(), Tally())

    def to_json(self, beta: float = 1.0) -> dict[str, Any]:
        def row(tally: Tally) -> dict[str, Any]:
            return asdict(tally) | dict(
                zip(("precision", "recall", "f", "fallout"), _measures(tally, beta), strict=True)
            )

        totals = {name: row(getattr(self, name)) for name in ("overall", "templates", "documents")}
        return {"beta": beta, "slots": {name: row(tally) for name, tally in self.slots.items()}, **totals}

    def table(self, beta: float = 1.0) -> str:
        totals = [("ALL SLOTS", self.overall), ("TEMPLATES", self.templates), ("DOCUMENTS", self.documents)]
        rows = [["slot", "correct", "spurious", "missing", "precision", "recall", f"F{beta:g}", "fallout"]]
        for name, tally in [*self.slots.items(), *totals]:
            shares = ["-" if share is None else f"{100 * share:.1f}" for share in _measures(tally, beta)]
            rows.append([name, str(tally.correct), str(tally.spurious), str(tally.missing), *shares])
        width = max(len(row[0]) for row in rows)
        return "".join(row[0].ljust(width) + "".join(cell.rjust(10) for cell in row[1:]) + "\n" for row in rows)


def _measures(tally: Tally, beta: float) -> tuple[float | None, ...]:
    return tally.precision, tally.recall, tally.f(beta), tally.fallout
