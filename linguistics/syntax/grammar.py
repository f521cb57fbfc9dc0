"""Finds a language's grammar: compiled at install time, unless the user has rules of their own."""

from ..analyzer import STAGES
from ..cascade import Cascade
from ..language import Language
from ..tables import Tables

RULES = "grammar/clauses.rules"
COMPILED = "compiled/grammar"
CHUNK_PHASE = "groups"
READS = STAGES["syntax"]


def load_grammar(language: Language) -> Cascade:
    if language.own("grammar") or not language.shipped(COMPILED).exists():
        return Cascade.load(language.file(RULES), language, stages=READS)
    tables = Tables(language.shipped(COMPILED), "Install Pesquisa again")
    return Cascade({name: tables[name] for name in tables.meta["arrays"]}, tables.meta, language)
