"""Feature structures as users see them: values that can be read, unified, compared and printed."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping

from .graphs import ARITY, JOIN, PENDING, SLASH, TUPLE, TYPE, Atom, Graph, freeze, subsumes, thaw, unify
from .logic import Formula

LIST, NIL = "[|]", "[]"


class _Writer:
    """A shared node is written once, with a number: `[a=(1)[b=c], d->(1)]`. Terms are written as in Prolog."""

    def __init__(self, graph: Graph) -> None:
        self._nodes = [dict(arcs) for arcs in graph]
        self._uses = Counter([0, *(value for arcs in graph for _, value in arcs if isinstance(value, int))])
        self._variables: dict[int, str] = {}
        self._tags: dict[int, int] = {}
        self._open: set[int] = set()

    def _variable(self, node: int) -> str:
        number = len(self._variables)
        return self._variables.setdefault(node, f"{'xyz'[number % 3]}{number // 3 or ''}")

    def parts(self, node: int) -> list[int | Atom]:
        return [self._nodes[node][str(at + 1)] for at in range(int(str(self._nodes[node][ARITY])))]

    def formula(self, value: int | Atom) -> Atom:
        if not isinstance(value, int):
            return value
        how = self._nodes[value].get(PENDING)
        if not isinstance(how, Formula):
            return self.value(value) if self._nodes[value] else f"?{self._variable(value)}"
        return how.filled({str(at): self.formula(part) for at, part in enumerate(self.parts(value), 1)})

    def term(self, value: int | Atom) -> str:
        if not isinstance(value, int):
            is_plain = re.fullmatch(r"-?\d+(\.\d+)?|\[\]", text := str(value)) or (
                text[:1].islower() and text.isidentifier()
            )
            return text if is_plain else "'" + text.replace("'", "''") + "'"
        if not self._nodes[value]:
            return self._variable(value).upper()
        if value in self._open:
            return "..."
        self._open.add(value)
        name, parts = self._nodes[value][TYPE], list(map(self.term, self.parts(value)))
        self._open.remove(value)
        if name == LIST:
            rest = "]" if parts[1] == NIL else f",{parts[1][1:]}" if parts[1][0] == "[" else f"|{parts[1]}]"
            return f"[{parts[0]}{rest}"
        if len(parts) == 2 and re.fullmatch(r"[^\w\s]+", str(name)):
            return f"({parts[0]}{name}{parts[1]})"
        return self.term(name) + (f"({','.join(parts)})" if parts else "")

    def value(self, value: int | Atom) -> str:
        if not isinstance(value, int):
            return (
                f"<{value}>" if isinstance(value, Formula) else value if re.fullmatch(r"\w+", value) else _quoted(value)
            )
        arcs = self._nodes[value]
        if not arcs:
            return f"?{self._variable(value)}" if self._uses[value] > 1 and value else "[]"
        if isinstance(arcs.get(PENDING), Formula):
            return f"<{self.formula(value)}>"
        if arcs.get(PENDING) == JOIN or arcs.get(TYPE) == TUPLE:
            return f"({(' + ' if PENDING in arcs else ', ').join(map(self.value, self.parts(value))) or '/'})"
        if ARITY in arcs:
            return self.term(value)
        if value in self._tags:
            return f"->({self._tags[value]})"
        tag = f"({self._tags.setdefault(value, len(self._tags) + 1)})" if self._uses[value] > 1 else ""
        kind = arcs.get(TYPE, "")
        label = f"?{self._variable(kind)}" if isinstance(kind, int) else str(kind)
        features = ", ".join(self._feature(name, part) for name, part in arcs.items() if name not in (TYPE, SLASH))
        slash = f"/{self.value(arcs[SLASH]).removesuffix('[]')}" if arcs.get(SLASH, "-") != "-" else ""
        is_bare = label and not features and (slash or not value)
        return f"{tag}{label}{'' if is_bare else f'[{features}]'}{slash.removesuffix('/')}"

    def _feature(self, name: str, value: int | Atom) -> str:
        if value in ("+", "-"):
            return f"{value}{name}"
        text = self.value(value)
        return name + text if text.startswith("->") else f"{name}={text}"


def _quoted(text: str) -> str:
    return f'"{text}"' if "'" in text else f"'{text}'"


class FeatureStructure(Mapping[str, "str | FeatureStructure"]):
    """An immutable graph of features, read from NLTK's notation: `[agr=(1)[num=sg], subj=[agr->(1)], +fin]`.

    An atom or a formula is read back as a string, `+fin` as "+", and a variable as an empty structure.
    """

    def __init__(self, text: str = "[]") -> None:
        from .notation import read_structure

        self._graph = read_structure(text)

    @classmethod
    def _of(cls, graph: Graph) -> "FeatureStructure":
        made = cls.__new__(cls)
        made._graph = graph
        return made

    def unify(self, other: "FeatureStructure") -> "FeatureStructure | None":
        """The least structure that has the information of both, or None if they conflict."""
        root = thaw(self._graph)
        return self._of(freeze(root)) if unify(root, thaw(other._graph)) else None

    def subsumes(self, other: "FeatureStructure") -> bool:
        """Whether the other has all this one's information, re-entrancy included."""
        return subsumes(self._graph, other._graph)

    def _meaning(self) -> str | None:
        writer, arcs = _Writer(self._graph), dict(self._graph[0])
        if ARITY in arcs:
            return ", ".join(map(writer.term, writer.parts(0))) or None
        value = next((value for name, value in arcs.items() if name.lower() == "sem"), None)
        if isinstance(value, int) and (TYPE, TUPLE) in self._graph[value]:
            return " ".join(filter(None, (str(writer.formula(part)) for part in writer.parts(value))))
        return None if value is None else str(writer.formula(value))

    def __getitem__(self, name: str) -> "str | FeatureStructure":
        value = dict(self._graph[0])[name]
        if isinstance(value, int) and not isinstance(dict(self._graph[value]).get(PENDING), Formula):
            return self._of(freeze(thaw(self._graph, value)))
        return str(_Writer(self._graph).formula(value))

    def __iter__(self) -> Iterator[str]:
        return (name for name, _ in self._graph[0] if not name.startswith("*"))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FeatureStructure) and self._graph == other._graph

    def __hash__(self) -> int:
        return hash(self._graph)

    def __str__(self) -> str:
        return _Writer(self._graph).value(0)

    def __repr__(self) -> str:
        return f"FeatureStructure({str(self)!r})"
