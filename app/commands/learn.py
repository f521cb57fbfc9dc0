from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...linguistics.errors import PesquisaError
from .. import options
from ..progress import progress


def main(
    sources: Annotated[list[str], Argument(metavar="SOURCE...", help="The texts that the keys are about.")],
    rules: options.Pack,
    lang: Annotated[str, Option(help="es or en.")],
    keys: Annotated[Path, Option(metavar="FILE", help="The texts' answer keys.")],
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="The filters, as JSON.")],
    match: Annotated[str, Option(help="exact, or head: the head word is enough.")] = "exact",
    pooled: Annotated[bool, Option("--pooled", help="Score each document's templates as one.")] = False,
    rename: options.Renames = None,
    resources: Annotated[Path | None, Option(metavar="DIR", help="Your own word lists and models.")] = None,
) -> None:
    """Train filters that drop a pack's doubtful sentences and fills."""
    from ...eval import read_keys
    from ...eval.templates_training import STEPS, train_filters
    from ...extraction import Extractor
    from ...indexes import read_documents

    if output.exists() and any(Path(given).exists() and output.samefile(given) for given in (*sources, keys)):
        raise PesquisaError("bad-option", "the output is also an input", "Give it another name", str(output))
    extractor, answers = Extractor(rules, lang, resources=resources), read_keys(keys, rename=options.settings(rename))
    with progress("Training", STEPS) as advance:
        trained = train_filters(
            extractor, read_documents(sources), answers, match=match, pooled=pooled, progress=advance
        )
    trained.filters.save(output)
    for name, part in ("Sentences", trained.filters.sentences), ("Fills", trained.filters.fills):
        print(
            f"{name}: "
            + (f"kept from a probability of {part.threshold}" if part.threshold else "a filter does not help")
        )
    print(f"F1 on held-out texts: {100 * trained.before:.1f} without the filters, {100 * trained.after:.1f} with them.")
    print(f"Wrote {output}. Use it with `pesquisa extract --learned {output}`")
