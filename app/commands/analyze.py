import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...linguistics.errors import PesquisaError
from .. import options
from ..progress import progress


def main(
    sources: Annotated[list[str] | None, Argument(metavar="SOURCE...", help="Files, folders, patterns, or -.")] = None,
    text: Annotated[str | None, Option(help="A text to analyse, instead of files.")] = None,
    lang: Annotated[str, Option(help="es, en, or auto: each document's own.")] = "auto",
    stages: Annotated[str | None, Option(help="Only these stages, such as tagging,names.")] = None,
    resources: Annotated[Path | None, Option(metavar="DIR", help="Your own word lists and models.")] = None,
    format: Annotated[str | None, Option(help="The files' format.", show_default="detected")] = None,
    encoding: Annotated[str | None, Option(help="The files' encoding.", show_default="detected")] = None,
) -> None:
    """Print the linguistic analysis of each document's text as CoNLL-U."""
    from functools import cache

    from ...indexes import Document, read_documents
    from ...linguistics import Analyzer
    from ...linguistics.analyzer import batched
    from ...linguistics.lexicon import detect_languages

    if bool(sources) == (text is not None):
        raise PesquisaError("bad-option", "there must be either files or a text to analyse", "Give SOURCE or --text")

    @cache
    def analyzer(code: str) -> Analyzer:
        return Analyzer(code, stages=options.names(stages) if stages else None, resources=resources)

    documents = read_documents(sources, format=format, encoding=encoding) if sources else [Document("1", text or "")]
    usual = "es"
    with progress("Analysing") as advance:
        for batch in batched(documents, lambda document: document.text):
            found = detect_languages([d.text for d in batch]) if lang == "auto" else [lang] * len(batch)
            codes = [usual := code or usual for code in found]
            written = {}
            for code in set(codes):
                rows = [row for row, own in enumerate(codes) if own == code]
                analysis = analyzer(code).analyze([batch[row].text for row in rows])
                written |= {row: analysis.conllu(at, batch[row].id) for at, row in enumerate(rows)}
            sys.stdout.writelines(written[row] for row in range(len(batch)))
            advance(len(batch))
