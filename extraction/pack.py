"""What a pack declares, once its files have been read."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from ..linguistics.cascade import Cascade
from ..linguistics.errors import PesquisaError
from ..linguistics.language import LANGUAGES

MODALITIES = ("denied", "negated", "hypothetical")
_SHIPPED = Path(__file__).parent / "packs"


@dataclass
class Slot:
    """It holds mentions of `types`, or one of `choices`, or a `nested` template; failing all three, any words."""

    name: str
    types: list[str] = field(default_factory=list)
    choices: list[str] = field(default_factory=list)
    nested: str = ""
    vague: list[str] = field(default_factory=list)  # a choice, and then those that refine it
    one: bool = False  # the first fill stands
    first: bool = False  # the fills of the first report stand
    key: bool = False  # events that differ here are different events
    identifies: bool = False  # events that agree here are one event, though their keys differ
    anywhere: bool = False  # filled from the event's sentence, whatever its syntax


@dataclass
class Schema:
    name: str
    slots: dict[str, Slot] = field(default_factory=dict)
    needs: list[str] = field(default_factory=list)  # one of these slots must be filled
    omit: list[str] = field(default_factory=list)  # modalities
    apart: list[str] = field(default_factory=list)  # types whose mentions announce another event


@dataclass
class Event:
    """An `event` statement, or a `pattern` or a `grammar`, which have neither verbs, nouns nor roles."""

    name: str
    schema: Schema
    place: str
    verbs: list[tuple[str, ...]] = field(default_factory=list)  # a lemma, and the words that follow it
    nouns: list[tuple[str, ...]] = field(default_factory=list)
    roles: dict[str, list[str]] = field(default_factory=dict)  # the slots of `subject`, `object` or a preposition
    conditions: list[tuple[str, bool, list[str]]] = field(default_factory=list)  # a role is, or is not, of some types
    settings: dict[str, str] = field(default_factory=dict)
    needs: list[list[str]] = field(default_factory=list)  # one slot of each list must be filled
    given: list[str] = field(default_factory=list)  # slots in which it must agree with the event that it adds to
    detail: bool = False  # adds to an event, and starts none
    grammar: Path | None = None


@dataclass
class Example:
    text: str
    place: str
    fills: dict[str, list[str]] = field(default_factory=dict)


@dataclass
class Pack:
    folder: Path
    files: list[Path] = field(default_factory=list)
    schemas: dict[str, Schema] = field(default_factory=dict)
    events: dict[str, Event] = field(default_factory=dict)
    types: dict[str, bool] = field(default_factory=dict)  # whether the type is one of proper names
    anaphors: dict[str, set[str]] = field(default_factory=dict)  # by type, the nouns that refer back to one
    synonyms: dict[str, str] = field(default_factory=dict)
    zones: list[tuple[re.Pattern[str], bool]] = field(default_factory=list)  # and whether it is a dateline
    examples: list[Example] = field(default_factory=list)
    cascades: list[Cascade] = field(default_factory=list)  # one finds mentions; the next, patterns and clauses

    @property
    def name(self) -> str:
        return self.folder.name


def shipped_packs() -> Iterator[str]:
    return (folder.name for folder in sorted(_SHIPPED.iterdir()) if languages_of(folder))


def languages_of(folder: Path) -> list[str]:
    return [code for code in LANGUAGES if (folder / f"{code}.rules").is_file()]


def find_pack(pack: str | PathLike[str]) -> Path:
    """The pack's folder. A folder of the user's comes before a shipped pack of the same name."""
    path = Path(pack)
    if path.is_file() and path.stem in LANGUAGES:
        path = path.parent
    if languages_of(path):
        return path.absolute()
    if str(pack) in shipped_packs():
        return _SHIPPED / pack
    remedy = (
        f"Use {' or '.join(shipped_packs())}, or a folder with an en.rules or es.rules, as `pesquisa pack new` makes"
    )
    raise PesquisaError("unknown-pack", f"'{pack}' is not a pack", remedy)
