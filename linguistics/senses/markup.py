"""XML as a stream of elements that know their line, for the wordnet and all-words readers."""

from collections.abc import Iterator
from dataclasses import dataclass
from os import PathLike
from xml.parsers import expat

from ..errors import PesquisaError, place
from ..textfiles import open_text


@dataclass(slots=True)
class Element:
    tag: str
    attributes: dict[str, str]
    path: str | PathLike[str]
    line: int
    code: str
    text: str = ""  # up to its first child

    def need(self, name: str) -> str:
        if not (value := self.attributes.get(name, "").strip()):
            raise self.error(f"<{self.tag}> has no {name}", f'Add {name}="…" to it')
        return value

    def error(self, problem: str, remedy: str) -> PesquisaError:
        return PesquisaError(self.code, problem, remedy, place(self.path, self.line))


def read_xml(path: str | PathLike[str], code: str) -> Iterator[Element]:
    """In the order of their start tags. Errors have this `code`. Nothing outside the file is read."""
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    pending: list[Element] = []
    inside = False

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal inside
        pending.append(Element(tag, attributes, path, parser.CurrentLineNumber, code))
        inside = True

    def end(_: str) -> None:
        nonlocal inside
        inside = False

    def text(data: str) -> None:
        if inside:
            pending[-1].text += data

    def entity(name: str, *_: object) -> None:
        where = place(path, parser.CurrentLineNumber)
        raise PesquisaError(code, f"it declares the entity '{name}'", "Write the entity's text out instead", where)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = text, entity
    try:
        with open_text(path) as file:
            chunk = file.read(1 << 16).lstrip()
            while chunk:
                parser.Parse(chunk)
                yield from pending[:-1]  # the last may have more text to come
                del pending[:-1]
                chunk = file.read(1 << 16)
        parser.Parse("", True)
    except expat.ExpatError as error:
        problem = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
        raise PesquisaError(code, problem, "Correct it there", place(path, error.lineno, error.offset + 1)) from None
    yield from pending
