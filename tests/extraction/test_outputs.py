import csv
import gzip
import json
import sqlite3
from contextlib import closing

import lxml.html
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pesquisa.extraction import Fill, Template
from pesquisa.extraction.jobs_batches import Text
from pesquisa.extraction.outputs import open_output, output_format
from pesquisa.linguistics import PesquisaError

HOSTILE = '<script>alert(1)</script> =cmd|"x" Ñandú'
TEXT = Text("=1+1", HOSTILE, "<b>title</b>", {})
INNER = Template(TEXT.id, "person", {"name": [Fill("Ñandú", 35, 40, "named", HOSTILE, "ñandú")]})
TEMPLATE = Template(
    TEXT.id,
    "<i>event</i>",
    {
        'a"><img>': [Fill(HOSTILE[:25], 0, 25, "r", HOSTILE), Fill('=cmd|"x"', 26, 34, "r", "a;=b", " -1")],
        "who": [INNER],
    },
    "denied",
)


def written(path, text=TEXT, templates=(TEMPLATE,)):
    with open_output(path, output_format(path, None)) as write:
        write(text, templates)
    return path


def test_json_lines_give_the_templates_back(tmp_path):
    with gzip.open(written(tmp_path / "out.jsonl.gz")) as file:
        assert [Template.from_json(json.loads(line)) for line in file] == [TEMPLATE]


def test_no_cell_is_a_formula(tmp_path):
    with written(tmp_path / "out.CSV").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [(row["doc"], row["text"], row["start"]) for row in rows[1:]] == [
        ("'=1+1", '\'=cmd|"x"', "26"),
        ("'=1+1", "Ñandú", "35"),
    ]
    assert (rows[1]["sentence"], rows[1]["value"], rows[2]["slot"]) == ("a;'=b", "' -1", "who.name")


def test_the_database_keeps_offsets_and_nesting(tmp_path):
    with closing(sqlite3.connect(written(tmp_path / "out.db"))) as database:
        cut = (
            "SELECT f.text, substr(d.text, f.start + 1, f.end - f.start) FROM extracted f JOIN documents d ON doc = id"
        )
        assert database.execute(cut).fetchall() == [(fill.text, fill.text) for _, fill in TEMPLATE.fills()]
        rows = database.execute("SELECT parent, slot, modality FROM templates").fetchall()
    assert rows == [(None, None, "denied"), (1, "who", "asserted")]


def test_text_stays_text_in_the_report(tmp_path):
    page = lxml.html.parse(written(tmp_path / "out.html"))
    assert not page.xpath("//script | //img | //b | //i")
    assert [mark.text for mark in page.xpath("//p[@class='text']/mark")] == [fill.text for _, fill in TEMPLATE.fills()]
    assert {link[1:] for link in page.xpath("//a/@href")} == set(page.xpath("//@id"))


@given(st.lists(st.tuples(st.integers(0, len(HOSTILE)), st.integers(0, len(HOSTILE) + 3)), min_size=1, max_size=5))
def test_exactly_the_filled_characters_are_highlighted(tmp_path_factory, spans):
    template = Template("1", "t", {f"s{n}": [Fill("x", *span)] for n, span in enumerate(spans)})
    (text,) = lxml.html.parse(written(tmp_path_factory.mktemp("page") / "o.html", TEXT, [template])).xpath(
        "//article/p"
    )
    pieces = text.xpath(".//text()")
    assert "".join(pieces) == HOSTILE
    marked = [piece.is_text and piece.getparent().tag == "mark" for piece in pieces for _ in piece]
    assert marked == [any(start <= at < end for start, end in spans) for at in range(len(HOSTILE))]


@pytest.mark.parametrize(("name", "asked"), [("out.xlsx", None), ("out", "yaml"), ("-", "sqlite"), ("o.db.gz", None)])
def test_what_cannot_be_written_is_refused(name, asked):
    with pytest.raises(PesquisaError, match="bad-option"):
        output_format(name, asked)
