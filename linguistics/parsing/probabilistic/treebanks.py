"""Reads constituent treebanks: labelled brackets, as in the Penn Treebank, and AnCora's XML."""

import io
import re
import tarfile
import tomllib
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import count
from os import PathLike
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from ...errors import PesquisaError, place
from ...textfiles import Stream, broken, open_stream
from ..notation import Scanner
from ..trees import Leaf, Tree

ROOT = "ROOT"
_REMEDY = "Write each tree as (S (NP (N dogs)) (VP (V bark)))"
Child = tuple[Tree | Leaf, str, bool]  # with its role, and whether it is marked as the head


def _node(label: str, children: list[Child]) -> Tree:
    nodes, roles, marks = zip(*children, strict=True)
    same = [isinstance(node, Tree) and node.label == label for node in nodes]
    head = next((flags.index(True) for flags in (marks, same) if True in flags), 0)
    return Tree(label, nodes, head, roles if any(roles) else ())


def _bracketed(text: str, name: str) -> Iterator[Tree]:
    """`NP-SBJ-1` is an NP with the role SBJ, and `@VP` a head. Empty elements are dropped."""
    source, numbers = Scanner(text, name, r"\s*"), count()
    stack: list[tuple[str, int, list[Child]]] = []
    while source:
        at = source.at
        if opening := source.take(r"\(\s*([^\s()]*)"):
            stack.append((opening[1] or ROOT, at, []))
        elif not stack:
            if not source.take(r"#[^\n]*"):
                raise PesquisaError("bad-treebank", "this is outside any tree", _REMEDY, source.place())
        elif word := source.take(r"[^\s()]+"):
            if stack[-1][0] != "-NONE-":
                form, start = word[0].replace("-LRB-", "(").replace("-RRB-", ")"), next(numbers)
                stack[-1][2].append((Leaf(form, start, start + 1), "", False))
        else:
            source.take(r"\)")
            label, _, children = stack.pop()
            parts = re.fullmatch(r"(@(?=.))?(-.*|.[^-=]*)(?:-([^\W\d]+))?.*", label)
            if children and parts:
                tree = _node(parts[2], children)
                if stack:
                    stack[-1][2].append((tree, parts[3] or "", bool(parts[1])))
                else:
                    yield tree
            numbers = numbers if stack else count()
    if stack:
        raise PesquisaError("bad-treebank", "this bracket is never closed", _REMEDY, source.place(stack[0][1]))


@cache
def _ancora() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("ancora.toml").read_text("utf-8"))


def _constituent(element: ElementTree.Element, numbers: Iterator[int]) -> Tree | None:
    if form := element.get("wd"):
        tag, start = element.get("pos") or element.tag, next(numbers)
        leaf = Leaf("_".join(form.split()), start, start + 1, element.get("lem", ""))
        return Tree(tag[: _ancora()["letters"].get(tag[0], 1)], (leaf,))
    children = [(child, tree) for child in element if (tree := _constituent(child, numbers))]
    if not children:
        return None
    free = [("" if child.get("func") else child.tag) for child, _ in children]
    head = next((free.index(tag) for tag in _ancora()["heads"] if tag in free), 0)
    return _node(element.tag, [(tree, child.get("func", ""), at == head) for at, (child, tree) in enumerate(children)])


def _trees(stream: Stream) -> Iterator[Tree]:
    stream = stream.decompressed()
    if stream.head[257:262] == b"ustar":
        try:
            with tarfile.open(fileobj=io.BufferedReader(stream), mode="r|") as archive:
                for member in archive:
                    if not Path(member.name).name.startswith(".") and member.isfile():
                        yield from _trees(
                            Stream(archive.extractfile(member) or io.BytesIO(), f"{stream.name}/{member.name}")
                        )
        except tarfile.TarError as error:
            raise broken(stream.name, error) from None
        return
    with stream.text() as file:
        text = file.read().rstrip("\x1a")
    if not text.lstrip().startswith("<"):
        yield from _bracketed(text, stream.name)
        return
    try:
        sentences = ElementTree.fromstring(text.lstrip()).iter("sentence")
        yield from filter(None, (_constituent(sentence, count()) for sentence in sentences))
    except (ElementTree.ParseError, RecursionError) as error:
        where = place(stream.name, getattr(error, "position", [None])[0])
        raise PesquisaError("bad-treebank", f"this XML is malformed ({error})", "Correct it", where) from None


def read_trees(sources: str | PathLike[str] | Iterable[str | PathLike[str]]) -> Iterator[Tree]:
    """The trees of files, folders and tar archives, which may be compressed."""
    for source in [sources] if isinstance(sources, str | PathLike) else sources:
        inside = (path for path in Path(source).rglob("[!.]*") if path.is_file())
        found = False
        for path in sorted(inside) if Path(source).is_dir() else [source]:
            with open_stream(path) as stream:
                for tree in _trees(stream):
                    found = True
                    yield tree
        if not found:
            raise PesquisaError("bad-treebank", "there are no trees here", _REMEDY, str(source))
