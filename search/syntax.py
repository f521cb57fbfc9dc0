"""Whoosh's query syntax, read by Whoosh's parser into a small tree of our own.

That parser never refuses a query: it drops or misreads what it cannot place, and crashes on a few. So its tokens
are checked between its two passes, which is also where their columns are still known.
"""

import dataclasses
from functools import cache
from typing import Any

from whoosh import qparser
from whoosh.qparser import plugins, syntax

from ..linguistics.errors import PesquisaError

DEEPEST = 50
MOST_TOKENS = 2_000
_OPERATORS = ("AND", "OR", "NOT", "ANDNOT", "ANDMAYBE", "REQUIRE")
_GROUPS = {
    syntax.AndGroup: "and",
    syntax.OrGroup: "or",
    syntax.NotGroup: "not",
    syntax.AndNotGroup: "andnot",
    syntax.AndMaybeGroup: "andmaybe",
    syntax.RequireGroup: "require",
}


@dataclasses.dataclass
class Node:
    """`kind` is that of a group, or word, phrase, wildcard, fuzzy, range or every."""

    kind: str
    column: int = 0  # from 1
    text: str = ""
    field: str = ""
    boost: float = 1.0
    options: tuple[Any, ...] = ()  # a phrase's slop; edits and fixed prefix; a range's ends and whether each is open
    children: list["Node"] = dataclasses.field(default_factory=list)


def query_error(query: str, column: int, problem: str, remedy: str) -> PesquisaError:
    near = " ".join(query[column - 1 : column + 19].split())
    return PesquisaError("bad-query", problem, remedy, f"query, column {column} («{near}»)")


@cache
def _parser() -> Any:
    parser = qparser.QueryParser("", None)
    # An operator is one beside a bracket or a quotation mark too; a time or an address names no field.
    words = {name: rf'(?<![^\s()"]){name}(?![^\s()"])' for name in _OPERATORS}
    parser.replace_plugin(
        plugins.OperatorsPlugin(
            And=words["AND"],
            Or=words["OR"],
            Not=words["NOT"],
            AndNot=words["ANDNOT"],
            AndMaybe=words["ANDMAYBE"],
            Require=words["REQUIRE"],
        )
    )
    parser.replace_plugin(plugins.FieldsPlugin(r'(?<![^\s("])(?P<text>[^\W\d][\w.-]*):(?!//)'))
    parser.add_plugins([plugins.FuzzyTermPlugin(), plugins.GtLtPlugin()])
    return parser


def _checked(query: str, tokens: Any) -> list[Any]:
    """The tokens without double negations, which Whoosh misreads."""
    kept: list[Any] = []
    opened: list[Any] = []
    waiting = None  # the operator, field or bracket that still needs its operand
    last = None

    def refuse(token: Any, problem: str, remedy: str) -> PesquisaError:
        return query_error(query, (token.startchar or 0) + 1, problem, remedy)

    def unfinished(token: Any) -> PesquisaError:
        written = query[token.startchar : token.endchar].strip()
        return refuse(token, f"nothing to search for follows {written}", "Add a word after it, or remove it")

    for token in tokens:
        if token.is_ws():
            if isinstance(last, syntax.FieldnameNode | plugins.GtLtPlugin.GtLtNode):
                raise refuse(last, "a space follows the field", "Remove the space, or put the text in quotation marks")
            kept.append(token)
            continue
        if isinstance(token, plugins.GroupPlugin.CloseBracket):
            if not opened:
                raise refuse(token, "this bracket closes nothing", "Remove it, or open one before it")
            if waiting is not None:
                raise unfinished(waiting)
            opened.pop()
        elif isinstance(token, syntax.InfixOperator):
            if waiting is not None or last is None:
                raise refuse(token, f"nothing to search for comes before {token.text}", "Add a word, or remove it")
            waiting = token
        elif isinstance(token, syntax.PrefixOperator) and isinstance(last, syntax.PrefixOperator):
            del kept[kept.index(last) :]
            waiting, last = token, syntax.MarkerNode()
            continue
        elif isinstance(token, plugins.GroupPlugin.OpenBracket):
            opened.append(waiting := token)
            if len(opened) > DEEPEST:
                raise refuse(token, f"brackets are nested more than {DEEPEST} deep", "Simplify the query")
        elif isinstance(token, syntax.PrefixOperator | syntax.FieldnameNode | plugins.GtLtPlugin.GtLtNode):
            waiting = token
        elif isinstance(token, syntax.WordNode) and '"' in token.text and query[token.startchar] != "'":
            column = query.index('"', token.startchar) + 1
            raise query_error(query, column, "this quotation mark is never closed", "Close the phrase, or remove it")
        else:
            waiting = None
        kept.append(last := token)
    if waiting is not None:
        raise unfinished(waiting)
    if opened:
        raise refuse(opened[-1], "this bracket is never closed", "Close it, or remove it")
    return kept


def _convert(query: str, node: Any, depth: int) -> Node:
    column = (getattr(node, "startchar", None) or 0) + 1
    made = Node("word", column, getattr(node, "text", ""), getattr(node, "fieldname", None) or "")
    if depth > 4 * DEEPEST:
        raise query_error(query, column, "the operators are nested too deep", "Simplify the query")
    if type(node) in _GROUPS:
        # Whoosh has already handed a group's boost and field down to its members.
        made.kind, made.children = _GROUPS[type(node)], [_convert(query, child, depth + 1) for child in node]
        if not made.children:
            raise query_error(query, column, "an operator lacks its operand", "Add brackets to show what is meant")
        return made
    made.boost = getattr(node, "boost", 1.0)
    if isinstance(node, plugins.PhrasePlugin.PhraseNode):
        made.kind, made.options = "phrase", (node.slop,)
    elif isinstance(node, plugins.WildcardPlugin.WildcardNode):
        made.kind = "wildcard"
    elif isinstance(node, plugins.PrefixPlugin.PrefixNode):
        made.kind, made.text = "wildcard", f"{node.text}*"
    elif isinstance(node, plugins.FuzzyTermPlugin.FuzzyTermNode):
        made.kind, made.options = "fuzzy", (node.maxdist, node.prefixlength)
    elif isinstance(node, syntax.RangeNode):
        made.kind, made.options = "range", (node.start, node.end, node.startexcl, node.endexcl)
    elif isinstance(node, plugins.EveryPlugin.EveryNode):
        made.kind = "every"
    elif not isinstance(node, syntax.WordNode):
        raise query_error(
            query, column, "this sign does not belong here", "Remove it, or put the text in quotation marks"
        )
    return made


def parse(query: str) -> Node | None:
    """The tree of a query, or None if it is blank."""
    parser = _parser()
    if len(query.split()) > MOST_TOKENS or len(query) > 10 * MOST_TOKENS:
        remedy = "Shorten it, or search for it as free text"
        raise PesquisaError("too-large", f"the query has over {MOST_TOKENS:,} words and operators", remedy)
    try:
        tokens = _checked(query, parser.tag(query))
        if all(token.is_ws() for token in tokens):
            return None
        return _convert(query, parser.filterize(parser.group(tokens)), 0)
    except PesquisaError:
        raise
    except Exception:  # whatever the parser trips over is a query that it cannot read
        raise query_error(
            query, 1, "the query cannot be read", "Add brackets, or put odd signs in quotation marks"
        ) from None
