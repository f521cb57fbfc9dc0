"""Compiles a parsing schema, as the `.schemata` files write it, into the function that runs it.

    schema NAME [from OTHER]
    Step: premise, premise... ⊢ Item(values) [as label]

A premise is an antecedent `Item(variables)`, a binding `x := value`, a choice `x in values`, or a test. Values are
Python, over the step's variables and the names that the grammar supplies. Antecedents join on the variables that they
share. They become the consequent's children in the forest, in order, except one marked `given`, which only has to
exist. A consequent marked `once` keeps its first derivation alone. A step replaces an inherited one of the same name.
Only the package's own files are compiled; nothing of a user's grammar ever becomes code.

Each antecedent is filed in a hash table under the variables that it shares, so no step ever searches the chart.
"""

import ast
import builtins
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

_STEP = re.compile(r"(\w+):(.*)⊢\s*(once )?(.*?)(?: as (.*))?")
_ENGINE = """
def run(_items, _edges, _most, {names}):
    _numbers = {{_item: _number for _number, _item in enumerate(_items)}}
    _steps = 0
{start}
    for _number, _item in enumerate(_items):  # the agenda is the part of the chart not yet reached
        if _steps > _most:
            break
        _kind = _item[0]
{triggers}
    return _steps, _numbers
"""
_CONCLUDE = """_steps += 1
_new = {item}
_old = _numbers.get(_new)
if _old is None:
    _numbers[_new] = len(_items)
    _items.append(_new)
    _edges.append([{edge}])"""
_PACK = """
else:
    _edges[_old].append({edge})"""


def _names(*nodes: ast.AST) -> set[str]:
    return {found.id for node in nodes for found in ast.walk(node) if isinstance(found, ast.Name)}


def _tuple(parts: Iterable[str]) -> str:
    return f"({''.join(f'{part}, ' for part in parts)})"


@dataclass
class _Block:
    """Nested loops and tests, each with whether what follows goes inside it, and the variables that they bind."""

    bound: set[str] = field(default_factory=set)
    lines: list[tuple[str, bool]] = field(default_factory=list)

    def add(self, premise: ast.expr) -> None:
        match premise:
            case ast.NamedExpr(target, value):
                self.lines.append((f"{target.id} = {ast.unparse(value)}", False))
                self.bound.add(target.id)
            case ast.Compare(target, [ast.In()], [values]) if not _names(target) & self.bound:
                self.lines.append((f"for {ast.unparse(target)} in {ast.unparse(values)}:", True))
                self.bound |= _names(target) - {"_"}
            case _:
                self.lines.append((f"if {ast.unparse(premise)}:", True))

    def around(self, *inner: str) -> str:
        text = "\n".join(inner)
        for line, opens in reversed(self.lines):
            text = f"{line}\n{_indented(text, opens)}"
        return text


class _Antecedent(_Block):
    """An item's pattern, and the premises after it that need no other antecedent."""

    def __init__(self, kind: str, arguments: list[str], given: bool) -> None:
        super().__init__()
        self.kind, self.given = kind, given
        targets, tests = ["_"], []
        for place, argument in enumerate(arguments):
            if argument == "_" or (argument.isidentifier() and argument not in ("None", "True", "False", *self.bound)):
                targets.append(argument)
                self.bound |= {argument} - {"_"}
            else:
                targets.append(f"_field{place}")
                tests.append((f"if _field{place} == {argument}:", True))
        self.lines += [(f"{_tuple(targets)} = _item", False), *tests]


def _indented(text: str, levels: int) -> str:
    return re.sub(r"(?m)^", "    " * levels, text)


def _as_item(node: ast.expr) -> tuple[str, list[str], bool] | None:
    call = node.operand if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Invert) else node
    if isinstance(call, ast.Call) and isinstance(call.func, ast.Name) and call.func.id[0].isupper():
        return call.func.id, [ast.unparse(argument) for argument in call.args], call is not node
    return None


def _inputs(premise: ast.expr) -> set[str]:
    match premise:
        case ast.NamedExpr(_, value) | ast.Compare(_, [ast.In()], [value]):
            return _names(value)
    return _names(premise)


class _Compiler:
    def __init__(self) -> None:
        self.start: list[str] = []
        self.triggers: dict[str, list[str]] = defaultdict(list)
        self.supplied: set[str] = set()

    def step(self, name: str, text: str, once: str | None, consequent: str, label: str | None) -> None:
        listed = ast.parse(f"[{text.replace('given ', '~')}]", mode="eval").body
        conclusion = ast.parse(consequent, mode="eval").body
        assert isinstance(listed, ast.List) and isinstance(conclusion, ast.Call)
        premises, ending = listed.elts, [*conclusion.args, ast.parse(label or "None", mode="eval")]
        variables = set()
        for premise in premises:
            is_item = _as_item(premise)
            variables |= {*is_item[1]} & _names(premise) if is_item else _names(premise) - _inputs(premise)
        self.supplied |= {found for found in _names(*premises, *ending) - variables if found[0].islower()}

        sides: list[_Antecedent] = []
        rest = _Block()
        for place, premise in enumerate(premises):
            if item := _as_item(premise):
                if len(sides) == 2:  # the first two are joined into an item that keeps what is still needed
                    kept = sorted(rest.bound & _names(*premises[place:], *ending))
                    self._join(partial := f"{name}{place}", sides, rest, [repr(partial), *kept], None, False)
                    sides, rest = [_Antecedent(partial, kept, all(side.given for side in sides))], _Block()
                sides.append(_Antecedent(*item))
            elif sides and not rest.lines and _inputs(premise) & variables <= sides[-1].bound:
                sides[-1].add(premise)
            else:
                rest.add(premise)
            rest.bound.update(*(side.bound for side in sides))
        values = [repr(ast.unparse(conclusion.func)), *map(ast.unparse, conclusion.args)]
        self._join(name, sides, rest, values, label, bool(once))

    def _join(
        self, name: str, sides: list[_Antecedent], rest: _Block, values: list[str], label: str | None, once: bool
    ) -> None:
        def concluded(*numbers: str) -> str:
            children = [number for number, side in zip(numbers, sides, strict=True) if not side.given]
            edge = _tuple([label or "None", *children])
            return rest.around((_CONCLUDE + _PACK * (not once)).format(item=_tuple(values), edge=edge))

        if not sides:
            self.start.append(concluded())
        elif len(sides) == 1:
            self.triggers[sides[0].kind].append(sides[0].around(concluded("_number")))
        else:
            shared = sides[0].bound & sides[1].bound
            own = [sorted(side.bound - shared) for side in sides]
            self.start.insert(0, f"_{name}0, _{name}1 = _defaultdict(list), _defaultdict(list)")
            for this, other in (0, 1), (1, 0):
                code = sides[this].around(
                    f"_key = {_tuple(sorted(shared))}",
                    f"_{name}{this}[_key].append({_tuple(['_number', *own[this]])})",
                    f"for {_tuple(['_other', *own[other]])} in _{name}{other}.get(_key, ()):",
                    _indented(concluded(*(("_number", "_other") if this == 0 else ("_other", "_number"))), 1),
                )
                self.triggers[sides[this].kind].append(code)

    def _branches(self) -> Iterator[str]:
        for number, (kind, blocks) in enumerate(self.triggers.items()):
            yield f"{'elif' if number else 'if'} _kind == {kind!r}:"
            yield from (_indented(block, 1) for block in blocks)

    def finish(self, title: str) -> tuple[Callable[..., Any], list[str]]:
        names = sorted(self.supplied - set(vars(builtins)))
        start, triggers = _indented("\n".join(self.start), 1), _indented("\n".join(self._branches()), 2)
        made: dict[str, Any] = {"_defaultdict": defaultdict}
        exec(compile(_ENGINE.format(names=", ".join(names), start=start, triggers=triggers), title, "exec"), made)
        return made["run"], names


@cache
def load_schema(path: Path, name: str) -> tuple[Callable[..., Any], list[str]]:
    """The schema's function, and the names that it needs after the chart's items, their edges and the most steps."""
    schemata: dict[str, dict[str, tuple[Any, ...]]] = {}
    steps = {}
    for line in re.sub(r"\n +", " ", re.sub(r"#.*", "", path.read_text("utf-8"))).splitlines():
        if line.startswith("schema "):
            _, title, *origin = line.split()
            steps = schemata[title] = dict(schemata[origin[1]]) if origin else {}
        elif line.strip():
            step = _STEP.fullmatch(line.strip())
            assert step, line
            steps[step[1]] = step.groups()
    compiler = _Compiler()
    for step in schemata[name].values():
        compiler.step(*step)
    return compiler.finish(f"<schema {name}>")
