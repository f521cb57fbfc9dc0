from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...linguistics.errors import PesquisaError


def main(
    text: Annotated[str, Argument(help="A sentence or a few.")],
    rules: Annotated[Path | None, Option(metavar="FILE", help="A rule file.", show_default="the grammar")] = None,
    lang: Annotated[str, Option(help="es, en or auto.")] = "auto",
    resources: Annotated[Path | None, Option(metavar="DIR", help="Your own word lists, models and grammar.")] = None,
) -> None:
    """Show which rule builds each phrase and each link of a text."""
    from ...linguistics import Analyzer
    from ...linguistics.cascade import Cascade
    from ...linguistics.language import Language
    from ...linguistics.lexicon import detect_languages
    from ...linguistics.syntax.grammar import load_grammar

    code = detect_languages([text])[0] if lang == "auto" else lang
    if code is None:
        raise PesquisaError("unknown-language", "the text does not show its language", "Give --lang es or --lang en")
    language = Language(code, resources)
    cascade = Cascade.load(rules, language) if rules else load_grammar(language)
    analysis = Analyzer(code, stages=cascade.needs, resources=resources).analyze(text)
    for line in cascade.run(analysis).trace():
        print(line)
