"""Topics in each dialect."""

import json
import re
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pesquisa.eval import read_topics
from pesquisa.linguistics.errors import PesquisaError


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "<top>\n<num> Number: 001\n<title> Topic: año\nnuevo\n<desc> x\n</top><top><num>2<title>A&B, c</top>",
        "<top><num> 1 </num><ES-title>año nuevo</ES-title></top>\r\n<top><num>2</num><ES-title>A&amp;B, c</top>",
        '<topics><topic number="1"><query>a&#241;o nuevo</query></topic><topic number="2"><query>A&B, c</topic>',
        ".I 001\n.W\naño\nnuevo\n.I 002\n.T\nA&B,\n.A\nsomeone\n.W\nc\n",
        '{"_id": "1", "text": "año nuevo"}\n{"id": 2, "title": "A&B,", "contents": "c"}\n',
        '[\n{"qid": 1, "query": "año nuevo"},\n{"qid": 2, "query": "A&B, c"}]',
        "# mine\n1\taño nuevo\r\n\r\n2\tA&B, c\r\n",
        '1,año nuevo\n2,"A&B, c"\n',
        '"1"\t"año nuevo"\n"2"\t"A&B, c"\n',
        "1 año nuevo\n2 A&B, c\n",
        "Mis consultas;\nConsulta;Número\naño nuevo;1\n;\nA&B, c;2\n",
    ],
)
def test_dialects(saved, text, encoding):
    assert read_topics(saved(text, encoding)) == {"1": "año nuevo", "2": "A&B, c"}


@pytest.mark.parametrize(
    ("name", "count", "first", "field", "start"),
    [
        ("topics/clef.es.txt", None, "141", "title", "Carta-bomba para Kiesbauer"),
        ("topics/clef.es.txt", None, "141", "description", "Encontrar información"),
        ("topics/topics.adhoc.301-350.txt", 50, "301", "title", "International Organized Crime"),
        ("topics/topics.adhoc.301-350.txt", 50, "301", "narrative", "A relevant document must"),
        ("topics/topics.adhoc.51-100.txt", 50, "51", "title", "Airbus Subsidies"),
        ("topics/topics.adhoc.51-100.txt", 50, "51", "description", "Document will discuss"),
        ("topics/topics.covid-round1.xml", 30, "1", "description", "what is the origin"),
        ("topics/topics.dl19-passage.txt", 43, "156493", "title", "do goldfish grow"),
        ("topics/topics.web.1-50.txt", 50, "1", "title", "obama family tree"),
        ("adi/ADI.QRY", 35, "1", "title", "What problems and concerns"),
        ("adi/ADI.BLN", 35, "1", "title", "(titles AND (automatically OR"),
        ("cisi/CISI.BLN", 35, "1", "title", "(titles AND (automatically OR"),
    ],
)
def test_public_topics(data, name, count, first, field, start):
    path = data / "formats" / name
    topics = read_topics(path, field)
    assert len(topics) == (count or path.read_bytes().count(b"<top>"))
    assert topics[first].startswith(start)
    assert all(query and not re.search(r"</?\w+>|^\w+ive:|^Description|^Topic:", query) for query in topics.values())


@pytest.mark.parametrize("name", ["cranfield/cran.qry", "cisi/CISI.QRY", "npl/query-text.trec"])
def test_public_topics_equal_their_resolved_copies(data, name):
    ours = read_topics(data / "formats" / name, renumber=name.startswith("cranfield"))
    lines = (data / "ir" / name.split("/")[0] / "queries.jsonl").read_text().splitlines()
    assert lines
    for record in map(json.loads, lines):
        assert " ".join(record["text"].lower().split()) in ours[record.get("_id") or record["id"]].lower()


def test_fields_are_joined_in_the_order_asked(saved):
    path = saved("<top><num>7<title>a < b<desc>second<narr>third</top>")
    assert read_topics(path, ["narrative", "title"]) == {"7": "third . a < b"}
    assert read_topics(path, "desc", renumber=True) == {"1": "second"}
    with pytest.raises(PesquisaError, match="bad-option"):
        read_topics(path, "summary")
    with pytest.raises(PesquisaError, match="no topic has a narrative"):
        read_topics(saved("1\tquery"), "narrative")


def test_smarts_boolean_queries_become_our_syntax(saved):
    path = saved("#default_ct = 3;\n#q1= #and ('a', #or('b-c', 'd'),\n #not ('e'));\n#endcoll;")
    assert read_topics(path) == {"1": '(a AND ("b-c" OR d) AND (NOT e))'}


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("1\ta\n1\tb\n", "twice"),
        ("1\ta\njust some words\n", "id"),
        ('{"id": 1, "text": "a"}\n{"id": 2,\n', "not JSON"),
        ('{"id": 1, "text": "a"}\n{"text": "b"}\n', "no id"),
        ('{"id": 1, "text": "a"}\n{"_id": "", "text": "b"}\n', "no id"),
        ('{"id": 1, "text": "a"}\n{"id": 2, "txt": "b"}\n', "no query"),
        ("<top><num>1<title>a</top>\n<top><num>2<title>b", "ends inside"),
        ("id,query\n1,a,b\n", "more cells"),
        ("#q1= 'a';\n#q2= #and ('b';", "never closed"),
    ],
)
def test_a_bad_topic_is_named(saved, text, problem):
    with pytest.raises(PesquisaError, match=problem) as caught:
        read_topics(path := saved(text))
    assert (caught.value.code, caught.value.place) == ("bad-topics", f"{path}:2")


PIECES = {
    "<top>": ["<top>", "</top>", "<num>", "<title>", "</title>", "<topic number=", ">", "<", "&#0;", "&#x110000;"],
    ".I 1\n": [".I", ".I 2\n", ".W\n", ".T\n", "²"],
    "#q1= '": ["#q2=", "#and(", "#not (", ")", "'", ";"],
    "{": ['"_id":', '"text":', '"a"', '""', "}", "{", "[", "]", ",", "null", '"_id":"","text":"a"}'],
    "id,query\n": [",", '"', "\t", ";", "id"],
    "": [",", '"', "\t", ":", "#"],
}


@pytest.mark.parametrize("opening", PIECES)
@settings(max_examples=100)
@given(draw=st.data())
def test_any_text_gives_topics_or_our_error(saved, opening, draw):
    pieces = draw.draw(st.lists(st.sampled_from([*PIECES[opening], "1", "a", " ", "\n"]), max_size=25))
    with suppress(PesquisaError):
        topics = read_topics(saved(opening + "".join(pieces)))
        assert topics and all(name.strip() and isinstance(query, str) for name, query in topics.items())
