from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def main(
    text: Annotated[str, Argument(help="A sentence or a few.")],
    rules: Annotated[Path | None, Option(metavar="FILE", help="A rule file.", show_default="the grammar")] = None,
    lang: Annotated[str, Option(help="es, en or auto.")] = "auto",
    resources: Annotated[Path | None, Option(metavar="DIR", help="Your own word lists, models and grammar.")] = None,
) -> None:
    """Show which rule builds each phrase and each link of a text."""
    from ...linguistics import trace

    for line in trace(text, lang, rules=rules, resources=resources):
        print(line)
