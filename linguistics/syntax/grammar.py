"""Finds a language's grammar: compiled at install time, unless the user has rules of their own."""

import re
from collections.abc import Callable

from ..analysis import Analysis
from ..analyzer import STAGES
from ..cascade import Cascade
from ..errors import PesquisaError
from ..language import Language
from ..tables import Tables

RULES = "grammar/clauses.rules"
COMPILED = "compiled/grammar"
CHUNK_PHASE = "groups"
READS = STAGES["syntax"]
_FULL = re.compile(r"parser\.([pf]?cfg|patr|dcg|t[ai]g)(\.gz)?")


def load_grammar(language: Language) -> Cascade:
    if language.own("grammar") or not language.shipped(COMPILED).exists():
        return Cascade.load(language.file(RULES), language, stages=READS)
    tables = Tables(language.shipped(COMPILED), "Install Pesquisa again")
    return Cascade({name: tables[name] for name in tables.meta["arrays"]}, tables.meta, language)


def full_grammar(language: Language) -> Callable[[Analysis], None] | None:
    """The user's `parser.cfg`, or one of another notation. Without it no parser is even imported."""
    folder = language.own(".")
    paths = sorted(path for path in folder.glob("parser.*") if _FULL.fullmatch(path.name)) if folder else []
    if len(paths) > 1:
        raise PesquisaError("bad-resources", f"{paths[0].name} is a grammar too", "Keep one of them", str(paths[1]))
    if not paths:
        return None
    from ..parsing.relations import OwnGrammar

    return OwnGrammar(paths[0], language)
