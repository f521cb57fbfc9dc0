from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from ...linguistics.errors import PesquisaError
from .. import options
from ..progress import progress


class Action(StrEnum):
    new = "new"
    test = "test"
    why = "why"
    train = "train"


def _test(pack: str, lang: str | None, resources: Path | None) -> None:
    from ...extraction import Extractor
    from ...extraction.pack import find_pack, languages_of

    failed = False
    for code in [lang] if lang else languages_of(find_pack(pack)):
        extractor = Extractor(pack, code, resources=resources)
        failures, count = extractor.test(), len(extractor.pack.examples)
        for failure in failures:
            print(failure)
        passed = count - len({failure.place for failure in failures})
        print(f"{code}: {passed} of {options.counted(count, 'example')} passed")
        failed |= bool(failures)
    if failed:
        raise Exit(1)


def _train(
    pack: str, lang: str, sources: list[str], keys: Path, rename: list[str] | None, resources: Path | None
) -> None:
    from ...eval import read_keys
    from ...extraction import Extractor, train_weights
    from ...indexes import read_documents

    extractor = Extractor(pack, lang, resources=resources, weighted=False)
    answers = read_keys(keys, rename=options.settings(rename))
    documents = [document for document in read_documents(sources) if document.id in answers]
    templates = [
        [{slot: [fill.mentions for fill in fills] for slot, fills in key.slots.items()} for key in answers[document.id]]
        for document in documents
    ]
    with progress("Training", len(documents)) as advance:
        trained = train_weights(extractor, documents, templates, advance)
    print(f"F1: {trained.before:.1f} with the rules alone, {trained.after:.1f} cross-validated with the weights.")
    if trained.after > trained.before:
        trained.weights.save(path := extractor.pack.folder / f"{lang}.weights")
        print(f"Wrote {path}. Delete it to use the rules alone.")
    else:
        print("Weights do not help, so none were written.")


def main(
    action: Annotated[Action, Argument(help="Start a pack; run its examples; trace a text; learn its weights.")],
    pack: Annotated[str, Argument(help="A folder, or the name of a shipped pack.")],
    texts: Annotated[list[str] | None, Argument(metavar="[TEXT | SOURCE...]", help="For why; for train.")] = None,
    lang: Annotated[str | None, Option(help="es or en.", show_default="test: all that the pack has")] = None,
    rule: Annotated[str | None, Option(help="why: only this event or pattern.")] = None,
    keys: Annotated[Path | None, Option(metavar="FILE", help="train: the texts' answer keys.")] = None,
    rename: options.Renames = None,
    resources: Annotated[Path | None, Option(metavar="DIR", help="Your own word lists and models.")] = None,
) -> None:
    """Write a pack of extraction rules: start it, test it, ask why a rule fired, train its weights."""
    from ...extraction import Extractor, new_pack

    if action is Action.new:
        print(*new_pack(pack), f"Run its examples with `pesquisa pack test {pack}`", sep="\n")
    elif action is Action.test:
        _test(pack, lang, resources)
    elif action is Action.why and lang and texts:
        trace = Extractor(pack, lang, resources=resources).explain(" ".join(texts), rule)
        print(*map(options.plain, trace.split("\n")), sep="\n")
    elif action is Action.train and lang and texts and keys:
        _train(pack, lang, texts, keys, rename, resources)
    else:
        usage = '"TEXT" --lang L' if action is Action.why else "SOURCE... --keys FILE --lang L"
        raise PesquisaError("bad-option", "an argument is missing", f"Write: pesquisa pack {action} PACK {usage}")
