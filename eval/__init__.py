"""Topics, judgements and runs, and the measures, tests and experiments that compare rankings and templates."""

from typing import TYPE_CHECKING

from ..linguistics.exports import lazily

if TYPE_CHECKING:
    from .comparison import Comparison, compare
    from .evaluation import Evaluation, evaluate
    from .experiment import Experiment, run_experiment
    from .judgements import read_qrels, read_run, write_run
    from .templates import score_templates
    from .templates_keys import read_keys
    from .templates_scores import TemplateScores
    from .templates_training import train_filters
    from .topics import read_topics
    from .tuning import Tuning, tune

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
__getattr__ = lazily(
    __name__,
    {
        "comparison": "Comparison compare",
        "evaluation": "Evaluation evaluate",
        "experiment": "Experiment run_experiment",
        "judgements": "read_qrels read_run write_run",
        "templates": "score_templates",
        "templates_keys": "read_keys",
        "templates_scores": "TemplateScores",
        "templates_training": "train_filters",
        "topics": "read_topics",
        "tuning": "Tuning tune",
    },
)
