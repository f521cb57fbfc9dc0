"""The packs that requests may use by name, and the rules that they may send instead."""

import re
from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from ...extraction.declarations import line_of
from ...extraction.pack import find_pack, shipped_packs
from ...linguistics.cascade.reader import Statement, Token, statements
from ...linguistics.language import Language
from ...linguistics.textfiles import read_text

_EXAMPLE = Path(__file__).parent / "appointments"


def offered_packs(own: Iterable[str | PathLike[str]]) -> dict[str, Path]:
    """By name, the user's first. Requests choose among these names, and never give a path."""
    folders: dict[str, Path] = {}
    for folder in map(find_pack, [*own, _EXAMPLE, *shipped_packs()]):
        folders.setdefault(folder.name, folder)
    return folders


def _file_named(source: Statement) -> Token | None:
    if source.sees("include"):
        return source.peek(1)
    return source.peek(3) if source.sees("list") and source.sees("from", ahead=2) else None


def refuse_files(rules: str, lang: str) -> None:
    """Only the shipped grammar's parts may be included. The refusal is the same whether or not a file exists."""
    shipped = {path.name for path in Language(lang).shipped("grammar").iterdir()}
    for source in statements(rules, "rules"):
        if source.peek().text == "grammar":
            raise source.peek().error("rules sent to the service cannot name a grammar", "Serve its pack with --rules")
        if (token := _file_named(source)) and token.text not in shipped:
            raise token.error("rules sent to the service cannot name a file", "Paste its content here instead")


def as_one_text(path: Path, seen: set[Path] | None = None) -> str:
    """A rule file with the files beside it written in, so that it can be edited and sent back."""
    seen = set() if seen is None else seen
    if path.resolve() in seen:
        return ""
    seen.add(path.resolve())
    lines = (text := read_text(path)).split("\n")
    for source in statements(text, path.name):
        if not (token := _file_named(source)) or not (named := path.parent / token.text).is_file():
            continue
        if source.sees("include"):
            written = as_one_text(named, seen).strip()
        else:
            entries = (line.strip() for line in read_text(named).split("\n"))
            quoted = (re.sub(r'["\\]', r"\\\g<0>", entry) for entry in entries if entry and entry[0] != "#")
            written = f"list {source.peek(1).text} =" + "".join(f'\n    "{entry}"' for entry in quoted)
        first, last = line_of(source.peek()), line_of(token)
        lines[first - 1 : last] = [written, *[""] * (last - first)]
    return "\n".join(lines)


def example_in(rules: str) -> str:
    """The text of the first `example` statement."""
    parts: list[str] = []
    for source in statements(rules, "rules"):
        if not parts and source.accept("example"):
            while source.peek().quoted:
                parts.append(source.next().text)
    return " ".join(parts)
