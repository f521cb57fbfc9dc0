"""Reads the TOML file that describes an experiment. docs/experiments.md has its format."""

import itertools
import os
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..linguistics.errors import PesquisaError
from ..linguistics.textfiles import read_text
from ..search import Ranking

_RANKING_KEYS = ("model", "layers", "steps", "parameters", "weights")


@dataclass(frozen=True)
class Collection:
    name: str
    topics: Path
    qrels: Path
    documents: list[Path] = field(default_factory=list)
    index: Path | None = None
    lang: str = "auto"
    profile: str | None = None
    fields: list[str] = field(default_factory=lambda: ["title"])
    query_lang: str | None = None
    renumber: bool = False


@dataclass(frozen=True)
class System:
    name: str
    ranking: Ranking
    against: str | None  # the system that it is tested against


@dataclass(frozen=True)
class Design:
    collections: list[Collection]
    systems: list[System]
    measures: list[str] = field(default_factory=lambda: ["ndcg_cut_10"])
    k: int = 1000
    test: str = "t"
    correction: str = "holm"


_TYPES: dict[str, Any] = {"k": int, "renumber": bool, "grid": dict, "parameters": dict, "weights": dict}
_TYPES |= dict.fromkeys(("collections", "systems", "measures", "fields", "layers", "steps"), list)
_TYPES["documents"] = list | str


def _checked(table: Any, what: str, required: tuple[str, ...], optional: tuple[str, ...]) -> dict[str, Any]:
    if not isinstance(table, dict):
        raise PesquisaError("bad-experiment", f"{what} is not a table", "Write it under [[…]], as key = value lines")
    for key in (key for key in required if key not in table):
        raise PesquisaError("bad-experiment", f"{what} has no {key}", "Add it")
    for key, value in table.items():
        if key not in required + optional:
            raise PesquisaError(
                "bad-experiment", f"{what} cannot have '{key}'", f"Use {', '.join(required + optional)}"
            )
        items = value if isinstance(value, list) and key not in ("collections", "systems") else []
        if not isinstance(value, _TYPES.get(key, str)) or not all(isinstance(item, str) for item in items):
            raise PesquisaError("bad-experiment", f"the {key} of {what} cannot be {value!r}", "See docs/experiments.md")
    return table


def _collection(table: Any, home: Path) -> Collection:
    optional = ("documents", "index", "lang", "profile", "fields", "query_lang", "renumber")
    given = dict(_checked(table, "a collection", ("name", "topics", "qrels"), optional))
    if ("documents" in given) == ("index" in given):
        raise PesquisaError("bad-experiment", f"{given['name']} needs either documents or an index", "Give one of them")

    def located(path: str) -> Path:
        return home / os.path.expanduser(os.path.expandvars(path))

    given |= {key: located(given[key]) for key in ("topics", "qrels", "index") if key in given}
    documents = given.pop("documents", [])
    return Collection(**given, documents=[*map(located, [documents] if isinstance(documents, str) else documents)])


def _grid(grid: dict[str, Any]) -> list[dict[str, Any]]:
    """A system for every combination. An axis is model, layers, steps or a parameter."""
    if not all(isinstance(values, list) and values for values in grid.values()):
        raise PesquisaError(
            "bad-experiment", "an axis of the grid is not a list", 'Write it like model = ["bm25", "ql"]'
        )
    systems = []
    for values in itertools.product(*grid.values()) if grid else ():
        chosen = dict(zip(grid, values, strict=True))
        labels = [
            ("+".join(map(str, value)) or f"no {key}")
            if isinstance(value, list)
            else value
            if key == "model"
            else f"{key}={value}"
            for key, value in chosen.items()
        ]
        parameters = {key: chosen.pop(key) for key in grid if key not in _RANKING_KEYS}
        systems.append({"name": " ".join(map(str, labels)), "parameters": parameters, **chosen})
    return systems


def _design(data: dict[str, Any], home: Path) -> Design:
    given = dict(
        _checked(data, "the experiment", ("collections",), ("systems", "grid", "measures", "k", "test", "correction"))
    )
    systems: list[System] = []
    for table in [*given.pop("systems", []), *_grid(given.pop("grid", {}))]:
        table = dict(_checked(table, "a system", ("name",), ("against", *_RANKING_KEYS)))
        name, against = table.pop("name"), table.pop("against", systems[0].name if systems else None)
        if against is not None and against not in [system.name for system in systems]:
            raise PesquisaError("bad-experiment", f"there is no system '{against}' before '{name}'", "Check its name")
        systems.append(System(name, Ranking(**table), against))
    collections = [_collection(table, home) for table in given.pop("collections")]
    for kind, names in ("system", [s.name for s in systems]), ("collection", [c.name for c in collections]):
        if not names or len(set(names)) < len(names):
            raise PesquisaError(
                "bad-experiment", f"there is no {kind}, or two have one name", f"Name each {kind} apart"
            )
    return Design(collections, systems, **given)


def read_design(path: Path) -> Design:
    text = read_text(path)
    try:
        return _design(tomllib.loads(text), path.parent)
    except tomllib.TOMLDecodeError as error:
        raise PesquisaError("bad-experiment", f"this is not TOML: {error}", "Mend that line", str(path)) from None
    except PesquisaError as error:
        raise PesquisaError(error.code, error.problem, error.remedy, str(path)) from None
