"""Shows how a grammar reads a text."""

from os import PathLike
from pathlib import Path

from .analyzer import Analyzer
from .cascade import Cascade
from .errors import PesquisaError
from .language import Language
from .lexicon import detect_languages
from .syntax.grammar import load_grammar


def trace(
    text: str,
    lang: str = "auto",
    *,
    rules: str | PathLike[str] | None = None,
    resources: str | PathLike[str] | None = None,
) -> list[str]:
    """Lines that say which rule built each phrase and each link: of the language's grammar, or of a rule file."""
    code = detect_languages([text])[0] if lang == "auto" else lang
    if code is None:
        raise PesquisaError("unknown-language", "the text does not show its language", "Give --lang es or --lang en")
    language = Language(code, None if resources is None else Path(resources))
    cascade = Cascade.load(Path(rules), language) if rules else load_grammar(language)
    return list(cascade.run(Analyzer(code, stages=cascade.needs, resources=resources).analyze(text)).trace())
