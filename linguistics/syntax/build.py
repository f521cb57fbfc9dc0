"""Compiles the shipped grammar, so that a search does not have to."""

from pathlib import Path

from ..cascade.compiler import compile_grammar
from ..cascade.grammar import Grammar
from ..language import Language
from ..tables import write_tables
from .grammar import COMPILED, READS, RULES


def build(language: Language) -> None:
    grammar = Grammar(language, READS)
    grammar.read(language.shipped(RULES))
    arrays, description = compile_grammar(grammar)
    description["rules"] = [(*rule, Path(place).name) for *rule, place in description["rules"]]
    write_tables(language.shipped(COMPILED), arrays, {**description, "arrays": list(arrays)})
