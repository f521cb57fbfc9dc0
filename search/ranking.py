"""How to rank: a model, its parameters, and the layers and steps that count. Whatever is left out has a default."""

import json
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from ..indexes.layers import RANKED
from ..linguistics.errors import PesquisaError, place
from .models import MODELS

STEPS = ("proximity", "lsi", "feedback")
# Each parameter's default, and the least and most that a number may be.
_PARAMETERS: dict[str, tuple[Any, ...]] = {
    "k1": (1.2, 0, 1000),
    "b": (0.75, 0, 1),
    "mu": (1000.0, 1e-3, 1e9),
    "c": (1.0, 1e-3, 1e6),
    "smart": ("mtc.mtc",),
    "feedback_documents": (10, 1, 1000),
    "feedback_terms": (20, 0, 1000),
    "feedback_method": ("auto",),
    "beta": (0.75, 0, 100),
    "gamma": (0.15, 0, 100),
}


def _choose(kind: str, names: Collection[Any], known: Collection[str]) -> None:
    for name in names:
        if not isinstance(name, str) or name not in known:
            raise PesquisaError("bad-option", f"'{name}' is not a {kind}", f"Use one of {', '.join(known)}")


def _number(name: str, value: Any, least: float, most: float) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError):
        number = math.nan
    if not least <= number <= most:
        raise PesquisaError("bad-option", f"{name} cannot be '{value}'", f"Give a number from {least:g} to {most:g}")
    return number


@dataclass(frozen=True)
class Ranking:
    """`Ranking()` is the default ranking of the documents' language: BM25 over every layer, then that language's steps.

    Naming a `model` gives that model over the layers, with only the `steps` that are named too. `layers` keeps only
    those layers. `weights` replaces the weight of a layer or a step, and `parameters` sets k1, b, mu and the like.
    """

    model: str | None = None
    parameters: Mapping[str, float | str] = field(default_factory=dict)
    layers: Sequence[str] | None = None
    steps: Sequence[str] | None = None
    weights: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        _choose("model", [] if self.model is None else [self.model], ["boolean", *MODELS])
        _choose("layer", self.layers or (), RANKED["full"])
        _choose("step", self.steps or (), STEPS)
        _choose("layer or a step", self.weights, RANKED["full"] + STEPS)
        _choose("parameter", self.parameters, _PARAMETERS)
        parameters = {}
        for name, value in self.parameters.items():
            default, *bounds = _PARAMETERS[name]
            parameters[name] = type(default)(_number(name, value, *bounds) if bounds else value)
        _choose("feedback method", [parameters.get("feedback_method", "auto")], ("auto", "rocchio", "rsj"))
        object.__setattr__(self, "parameters", parameters)
        object.__setattr__(self, "weights", {name: _number(name, w, 0, 1000) for name, w in self.weights.items()})

    @classmethod
    def load(cls, path: str | PathLike[str]) -> "Ranking":
        """Reads the JSON file that `save` and `pesquisa tune` write."""
        from ..linguistics.textfiles import read_text

        remedy = "Give a JSON object with any of model, parameters, layers, steps and weights"
        text = read_text(Path(path))
        try:
            return cls(**json.loads(text))
        except json.JSONDecodeError as error:
            where = place(path, error.lineno, error.colno)
            raise PesquisaError("bad-option", f"this is not JSON: {error.msg}", remedy, where) from None
        except (TypeError, AttributeError):
            raise PesquisaError("bad-option", "this is not a ranking", remedy, str(path)) from None
        except PesquisaError as error:
            raise PesquisaError(error.code, error.problem, error.remedy, str(path)) from None

    def save(self, path: str | PathLike[str]) -> None:
        given = {name: value for name, value in asdict(self).items() if value not in (None, {})}
        Path(path).write_text(json.dumps(given, indent=2) + "\n", "utf-8")


class Settings(NamedTuple):
    """A ranking with its defaults filled in. `weights` has the layers and steps in use, and no others."""

    model: str
    parameters: dict[str, Any]
    weights: dict[str, float]
    asked: frozenset[str]  # the steps that are there by the user's wish rather than by default


@cache
def defaults() -> dict[str, Any]:
    return json.loads((Path(__file__).parent / "rankings.json").read_bytes())


def settle(ranking: Ranking, lang: str, profile: str) -> Settings:
    shipped = defaults()[lang][profile]
    if missing := [layer for layer in ranking.layers or () if layer not in RANKED[profile]]:
        remedy = "Leave it out, or run `pesquisa reindex --profile full`"
        raise PesquisaError("bad-option", f"a {profile} index has no {missing[0]} layer", remedy)
    layers = RANKED[profile] if ranking.layers is None else ranking.layers
    steps = ranking.steps
    usual = shipped["steps"] if steps is None and ranking.model is None else []
    if steps is None:
        steps = [step for step in STEPS if step in usual or step in ranking.weights]
    weights = {**shipped["weights"], **ranking.weights}
    parameters = {name: about[0] for name, about in _PARAMETERS.items()}
    parameters |= (shipped["parameters"] if ranking.model is None else {}) | dict(ranking.parameters)
    used = {name: weights[name] for name in (*layers, *steps) if weights[name] > 0}
    return Settings(ranking.model or "bm25", parameters, used, frozenset(steps).difference(usual))
