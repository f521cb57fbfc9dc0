"""Topics, judgements and runs, and the measures, tests and experiments that compare rankings."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .comparison import Comparison, compare
from .evaluation import Evaluation, evaluate
from .experiment import Experiment, run_experiment
from .judgements import read_qrels, read_run, write_run
from .topics import read_topics
from .tuning import Tuning, tune

if TYPE_CHECKING:
    from .templates import score_templates
    from .templates_keys import read_keys
    from .templates_scores import TemplateScores
    from .templates_training import train_filters

__all__ = [
    "Comparison",
    "Evaluation",
    "Experiment",
    "TemplateScores",
    "Tuning",
    "compare",
    "evaluate",
    "read_keys",
    "read_qrels",
    "read_run",
    "read_topics",
    "run_experiment",
    "score_templates",
    "train_filters",
    "tune",
    "write_run",
]
_HOMES = {
    "TemplateScores": ".templates_scores",
    "read_keys": ".templates_keys",
    "score_templates": ".templates",
    "train_filters": ".templates_training",
}


def __getattr__(name: str) -> Any:
    """Measuring a ranking does not wait for template scoring to load."""
    if name in _HOMES:
        return getattr(import_module(_HOMES[name], __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
