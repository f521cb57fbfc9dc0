"""Topics in the dialects of TREC, CLEF, SMART and BEIR, and in tables."""

import io
import re
from collections.abc import Iterator, Sequence
from os import PathLike

from ..indexes.reading import jsonl
from ..indexes.reading.records import Context, plain_name
from ..linguistics.errors import PesquisaError, place
from ..linguistics.textfiles import read_text

_Topic = tuple[int | None, str, dict[str, str]]  # its line, id and parts
_PARTS = {
    "title": ("title", "query", "text", "contents", "titulo", "consulta", "texto"),
    "description": ("description", "desc", "question", "descripcion", "pregunta"),
    "narrative": ("narrative", "narr", "narrativa"),
}
_PART_OF = {name: part for part, names in _PARTS.items() for name in names}
_IDS = ("id", "qid", "queryid", "topicid", "num", "number", "identifier", "topic", "numero")


def _named(line: int | None, record: dict[str, object], path: str) -> _Topic:
    values = {plain_name(name): value for name, value in record.items() if type(value) in (str, int)}
    name = next((str(values[key]).strip() for key in _IDS if key in values), "")
    if not name:
        raise PesquisaError("bad-topics", "the topic has no id", "Give it an id, _id or <num>", place(path, line))
    if _PART_OF.keys().isdisjoint(map(plain_name, record)):
        remedy = "Give it a title, text or query"
        raise PesquisaError("bad-topics", f"topic {name} has no query", remedy, place(path, line))
    parts = {}
    for key, part in _PART_OF.items():
        if values.get(key):
            # In BEIR's manner a topic's title and text are one query.
            parts[part] = f"{parts[part]} {values[key]}" if part in parts else str(values[key])
    return line, name, parts


def _json(text: str, context: Context) -> Iterator[_Topic]:
    for line, record in jsonl.records(io.StringIO(text), context):
        match record:
            case {"_id": str(name), "text": str(query)} if len(record) == 2 and name.strip():  # the usual one, fast
                yield line, name.strip(), {"title": query}
            case _:
                yield _named(line, record if isinstance(record, dict) else {}, context.place)


def _tagged(text: str, context: Context) -> Iterator[_Topic]:
    """A part runs to the next tag, closed or not. CLEF puts the language before the name: `<ES-title>`."""
    from ..indexes.reading import sgml, smart

    marks = re.compile(r"<(/?)(top|topic)(\s[^<>]{0,2000})?>", re.IGNORECASE)
    label = re.compile(r"\s*(number|topic|title|description|narrative)\s*:", re.IGNORECASE)
    for line, attributes, content in sgml.records(io.StringIO(text), context, marks):
        record: dict[str, object] = dict(sgml.attributes_of(attributes))
        for name, value in re.findall(
            r"<(?:[A-Za-z]{1,2}-)?(\w+)(?:\s[^<>]{0,2000})?>((?:[^<]|<(?![/\w]))*+)", content
        ):
            value = value[found.end() :] if (found := label.match(value)) else value
            record.setdefault(name, " ".join(sgml.unescape(value).split()))
        line, name, parts = _named(line, record, context.place)
        yield line, smart.plain_number(name), parts


def _smart(text: str, context: Context) -> Iterator[_Topic]:
    from ..indexes.reading import smart

    for line, name, parts in smart.records(io.StringIO(text), context):
        yield line, name, {"title": " ".join(f"{parts.get('T', '')} {parts.get('W', '')}".split())}


def _smart_boolean(text: str, context: Context) -> Iterator[_Topic]:
    """`#q1= #and ('a', #not ('b'));` becomes `(a AND (NOT b))`."""
    for query in re.finditer(r"#q(\d+)\s*=([^;]*+);", text):
        line = text.count("\n", 0, query.start()) + 1
        stack: list[list[str]] = [["or"]]
        for operator, word, close in re.findall(r"#(and|or|not)\s*\(|'([^']*)'|(\))", query[2]):
            if operator:
                stack.append([operator])
            elif close and len(stack) > 1:
                kind, *operands = stack.pop()
                stack[-1].append(
                    f"(NOT {' '.join(operands)})" if kind == "not" else f"({f' {kind.upper()} '.join(operands)})"
                )
            elif word:
                stack[-1].append(word if word.isalnum() else f'"{word}"')
        if len(stack) > 1:
            context.bad(line, "a bracket is never closed", "Close it")
        yield line, query[1], {"title": " OR ".join(stack[0][1:])}


def _table(text: str, context: Context) -> Iterator[_Topic]:
    from ..indexes.reading.delimited import cells, find_header, rows

    def is_header(names: list[str]) -> bool:
        plain = set(map(plain_name, names))
        return not plain.isdisjoint(_IDS) and not plain.isdisjoint(_PART_OF)

    lines = list(io.StringIO(text))
    if found := find_header(lines, is_header):
        header = cells(lines[found[0]], found[1])
        for line, row in rows(lines[found[0] + 1 :], found[1], found[0] + 2, context):
            if any(row[len(header) :]):
                context.bad(line, "the row has more cells than the header", "Put the text in quotation marks")
            if row != header:
                yield _named(line, dict(zip(header, row, strict=False)), context.place)
        return
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip(" \t,;") and not line.startswith("#"):
            if not (match := re.fullmatch(r"""\s*"?([^\s:;,"]+)"?\s*?[\t:;,](.*)|\s*(\S*\d\S*) (.*)""", line)):
                problem, remedy = "the line does not start with a topic's id", "Write an id, a tab and the query"
                raise PesquisaError("bad-topics", problem, remedy, place(context.place, number))
            query = (match[2] or match[4] or "").strip()
            # A spreadsheet's quoting. After a tab and a bare id, the marks are rather those of a phrase.
            if ("\t" not in line or line.startswith('"')) and re.fullmatch(r'"([^"]|"")*+"', query):
                query = query[1:-1].replace('""', '"')
            yield number, match[1] or match[3], {"title": query}


def read_topics(
    path: str | PathLike[str], fields: Sequence[str] | str = ("title",), *, renumber: bool = False
) -> dict[str, str]:
    """Each topic's id and query, made of these `fields`: title, description, narrative.

    `renumber` numbers the topics by position instead, as Cranfield's judgements do.
    """
    wanted = [_PART_OF.get(field, "") for field in ([fields] if isinstance(fields, str) else fields)]
    if not wanted or not all(wanted):
        raise PesquisaError("bad-option", f"a topic has no part {fields}", f"Use any of {', '.join(_PARTS)}")

    def refuse(error: PesquisaError) -> None:
        raise PesquisaError("bad-topics", error.problem, error.remedy, error.place)

    text = read_text(path)
    opening = text[:200].lstrip()[:3]
    readers = {"{": _json, "[": _json, "<": _tagged, ".I": _smart}
    reader = next((reader for start, reader in readers.items() if opening.startswith(start)), _table)
    if opening.startswith("#") and re.search(r"#q\d+\s*=\s*[#']", text):
        reader = _smart_boolean
    topics: dict[str, str] = {}
    for position, (line, name, parts) in enumerate(reader(text, Context(str(path), "", refuse)), 1):
        if (name := str(position) if renumber else name) in topics:
            raise PesquisaError("bad-topics", f"topic {name} comes twice", "Give each its own id", place(path, line))
        topics[name] = " . ".join([parts[part] for part in wanted if part in parts])
    if not any(topics.values()):
        problem = f"no topic has a {' or '.join(wanted)}" if topics else "it holds no topics"
        raise PesquisaError("bad-topics", problem, "Check the file, and the fields asked for", str(path))
    return topics
