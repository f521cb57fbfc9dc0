"""Topics, judgements and runs, and the measures and tests that compare rankings."""

from .comparison import Comparison, compare
from .evaluation import Evaluation, evaluate
from .judgements import read_qrels, read_run, write_run
from .topics import read_topics

__all__ = ["Comparison", "Evaluation", "compare", "evaluate", "read_qrels", "read_run", "read_topics", "write_run"]
