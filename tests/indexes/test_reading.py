"""Each text format of a collection: good records, bad records, and junk."""

import csv
import gzip
import io
import json
from contextlib import suppress

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from pesquisa.indexes.document import Document
from pesquisa.indexes.reading import read_documents, records
from pesquisa.linguistics.errors import PesquisaError

EXPECTED = [Document("1", 'Dijo "sí", y ya', "El año", {"author": "Ruiz"}), Document("b-2", "A&B")]
SAMPLES = {
    "beir.jsonl": '{"_id": "1", "title": "El año", "text": "Dijo \\"sí\\", y ya", "metadata": {"author": "Ruiz"}}\n'
    '\n{"_id": "b-2", "text": "A&B", "metadata": {}}',
    "anserini.json": '[{"id": 1, "title": "El año", "contents": "Dijo \\"sí\\", y ya", "author": "Ruiz"},\n'
    '{"id": "b-2", "title": null, "contents": "A&B"}]',
    "efe.sgml": '<DOC>\n<DOCNO> 1 </DOCNO><HEADLINE><P>El\naño</P></HEADLINE><AUTHOR>Ruiz</AUTHOR>\n<TEXT>\nDijo "sí",'
    " y ya\n</TEXT></DOC><doc id='b-2'><text>A&amp;B<!-- note --></text></doc>",
    "smart.all": '.I 001\n.T\nEl\naño\n.A\nRuiz\n.W\nDijo "sí", y ya\n.I b-2\n.W\nA&B\n',
    "comma.csv": 'id,title,text,author\n1,El año,"Dijo ""sí"", y ya",Ruiz\nb-2,,A&B,\n',
    "spanish.csv": 'Texto;ID;Título;author\n"Dijo ""sí"", y ya";1;El año;Ruiz\n;;;\nA&B;b-2\n',
    "unquoted.tsv": 'docno\ttitle\tbody\tauthor\n1\tEl año\tDijo "sí", y ya\tRuiz\nb-2\t\tA&B\t\n',
}


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reading")

    def call(name, text, codec="utf-8", **options):
        (folder / name).write_bytes(text.encode(codec))
        return list(read_documents(folder / name, **options))

    return call


@pytest.mark.parametrize(("codec", "end"), [("utf-8", "\n"), ("utf-8-sig", "\r"), ("utf-16", "\r\n"), ("cp1252", "\n")])
@pytest.mark.parametrize("name", SAMPLES)
def test_formats_are_told_by_name_or_by_content(read, name, codec, end):
    text = SAMPLES[name].replace("\n", end)
    assert read(name, text, codec) == read("nameless", text, codec) == EXPECTED


def test_a_format_can_be_named(read):
    assert [document.text for document in read("a.csv", "id,text\n1,a", format="text")] == ["id,text\n1,a"]
    with pytest.raises(PesquisaError, match="bad-option"):
        read("a.csv", "", format="dbase")


def test_json_as_python_and_pandas_write_it(read):
    text = '{"id": 123456789012345678901234, "text": ["a", "b"], "n": NaN}\n{"id": "2", "text": "cut \\ud83d"}'
    first = Document("123456789012345678901234", "a\n\nb", "", {"n": None})
    assert read("a.jsonl", text) == [first, Document("2", "cut ?")]


def test_tables_with_a_title_repeated_headers_or_none(read):
    expected = [Document("1", "a"), Document("2", '"b" c')]
    assert read("a.csv", 'Informe\n\nid,text\n1,a\nid,text\n2,"""b"" c"\n') == expected
    assert read("a.tsv", '1\t"a\n2\tb"\n') == [Document("1", '"a'), Document("2", 'b"')]
    assert read("a.tsv", '1\ta\n2\t"b" c\n') == expected


@pytest.mark.parametrize("header", ["name,year", "id,text,text"])
def test_a_table_needs_a_sound_header(read, header):
    with pytest.raises(PesquisaError, match=r"a.csv:1: .*bad-header"):
        read("a.csv", f"{header}\n1,2\n")


CELLS = (st.text('añ ,;"\t') | st.text('añ ,;"\n')).map(str.strip)


@given(st.lists(CELLS, min_size=1, max_size=5), st.sampled_from(",;\t|"))
def test_what_the_csv_module_writes_is_read_back(read, texts, separator):
    csv.writer(table := io.StringIO(), delimiter=separator).writerows([("id", "text"), *enumerate(texts)])
    assert read("a.csv", table.getvalue()) == [Document(str(number), text) for number, text in enumerate(texts)]


def test_sgml_with_elements_of_its_own_is_still_searchable(read):
    text = "<DOC><DOCNO>1</DOCNO><RESUMEN>uno<BR>x < y</RESUMEN><script>no</script></DOC>"
    assert [document.text for document in read("a.sgml", text)] == ["uno\nx < y"]


def test_markdown(read):
    (found,) = read("a.md", "---\ncountry: no\ncode: 007\n---\n# El año #\n\nVéase [la ley](ley.md).\n")
    assert (found.title, found.text, found.fields) == ("El año", "Véase [la ley].", {"country": "no", "code": "007"})
    (found,) = read("a.md", "---\ntitle: Uno\n---\n# Dos")
    assert (found.title, found.text, found.fields) == ("Uno", "# Dos", {})


@pytest.mark.parametrize("front", ["Just a line", "a: &a [x]\nb: *a", "a: " + "[" * 300 + "]" * 300])
def test_front_matter_that_is_no_plain_mapping_stays_text(read, front):
    (found,) = read("a.md", text := f"---\n{front}\n---\nbody")
    assert (found.text, found.fields) == (text, {})


WORDS = st.text("añ1: '#[", max_size=5)


@given(st.dictionaries(WORDS, st.recursive(WORDS, lambda x: st.lists(x) | st.dictionaries(WORDS, x), max_leaves=5)))
def test_what_yaml_writes_is_read_back(read, fields):
    assert read("a.md", f"---\n{yaml.safe_dump(fields)}---\nbody")[0].fields == fields


@pytest.mark.parametrize(
    ("name", "text", "line", "kept"),
    [
        *(
            ("a.jsonl", f'{{"id": 1, "text": ""}}\n\n{bad}\n{{"id": 2, "text": ""}}', 3, "12")
            for bad in ["{", "7", '{"text": ""}', '{"id": 3}', '{"id": " ", "text": ""}', '{"id": 3, "text": {}}']
        ),
        ("a.jsonl", '{"id": 1, "text": ""}\n' + "[" * 5000, 2, "1"),
        ("a.json", '[\n{"id": 1, "text": ""},\n}', 3, ""),
        ("a.sgml", "<DOC><DOCNO>1</DOCNO></DOC>\n<DOC>\n<DOC><DOCNO>2</DOCNO></DOC>", 2, "12"),
        ("a.sgml", "<DOC><DOCNO>1</DOCNO></DOC>\n<DOC>text</DOC>", 2, "1"),
        ("a.sgml", "<DOC><DOCNO>1</DOCNO></DOC>\n\n</DOC>", 3, "1"),
        ("a.sgml", "<DOC><DOCNO>1</DOCNO></DOC>\n<DOC><DOCNO>2</DOCNO>\ncut", 2, "1"),
        ("a.sgml", "\n\nno records at all\n", 3, ""),
        ("a.all", ".I 1\n.W\na\n.I\n.W\nb\n.I 2\n", 4, "12"),
        ("a.csv", 'id,text\n1,"two\nlines"\n3,a,b\n2,c\n', 4, "12"),
        ("a.csv", "id,text\n1,a\n,b\n2,c\n", 3, "12"),
        ("a.csv", 'id,text\n1,a\n3,"open\n2,c\n', 3, "12"),
        ("a.md", "---\na: b\nc: d: e\n---\n", 3, ""),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_bad_record_stops_the_reading_or_is_skipped(read, name, text, line, kept):
    with pytest.raises(PesquisaError, match=rf"{name}:{line}: .*--skip-bad. \[bad-record"):
        read(name, text)
    skipped = []
    assert [document.id for document in read(name, text, on_bad=skipped.append)] == list(kept)
    assert [error.place.rpartition(":")[2] for error in skipped] == [str(line)]


@pytest.mark.parametrize(
    ("name", "text"),
    [("a.txt", "a\n" * 60), ("a.jsonl", "a" * 120), ("a.sgml", "<DOC>" + "a\n" * 60), ("a.all", ".I 1\n" + "a\n" * 60)],
)
def test_a_documents_size_is_bounded(read, monkeypatch, name, text):
    for module in records.__name__, *(f"{records.__package__}.{reader}" for reader in ("sgml", "smart")):
        monkeypatch.setattr(f"{module}.LONGEST_DOCUMENT", 100)
    with pytest.raises(PesquisaError, match="too-large"):
        read(name, text)


PIECES = {
    "trec": ["<DOC>", "<DOC><DOCNO>1</DOCNO>", "</DOC>", "<DOCNO>", "</DOCNO>", "<TEXT>", "</TEXT>", "<", "&#0;", ">"],
    "smart": [".I", ".I 0\n", ".W\n", ".T\n", ".X", "²", "\x1a"],
    "csv": ["id,text\n", "text;id;\n", "id\ttitle\n", ",", ";", "\t", '"', '""', "\r"],
    "jsonl": ['{"id":1,"text":', '"metadata":', '"a"', "{", "}", "[", "]", ",", "null", "1e999"],
    "markdown": ["---\n", "title: ", "? ", ": ", "- ", "[", "]", "{", "}", "&a ", "*a", "!!x ", "# ", "\x07"],
}


@pytest.mark.parametrize("format", PIECES)
@settings(max_examples=120)
@given(draw=st.data())
def test_any_text_gives_documents_or_our_error(read, format, draw):
    pieces = draw.draw(st.lists(st.sampled_from([*PIECES[format], "1", "ñ", " ", "\n"]), max_size=30))
    with suppress(PesquisaError):
        for found in read("junk", PIECES[format][0] + "".join(pieces), format=format, on_bad=lambda error: None):
            assert found.id.strip() and "\n" not in found.id
            assert type(found.text) is type(found.title) is str
            assert json.loads(json.dumps(found.fields)) == found.fields


@pytest.mark.parametrize("name", ["cranfield/cran.all.1400.gz", "cisi/CISI.ALL.gz", "npl/doc-text.trec.gz"])
def test_public_collections_equal_their_resolved_copies(data, name):
    with gzip.open(data / "ir" / name.split("/")[0] / "corpus.jsonl.gz") as file:
        expected = {record.get("_id") or record["id"]: record["text"].split() for record in map(json.loads, file)}
    ours = {found.id: " ".join(found.text.split()) for found in read_documents(data / "formats" / name)}
    assert ours.keys() == expected.keys()
    # Cranfield's abstracts begin with their title, which the copy leaves out.
    assert [key for key, words in expected.items() if not ours[key].endswith(" ".join(words))] == []


def test_other_public_collections(data):
    assert len(list(read_documents(data / "formats/adi/ADI.ALL"))) == 82
    news = list(read_documents(data / "text/reuters21578/reut2-0[01]7.sgm.gz"))  # 017 has a byte that is not UTF-8
    assert len({story.id for story in news}) == 2000
    first = next(read_documents(data / "text/reuters21578/reut2-000.sgm.gz"))
    assert (first.id, first.title, first.fields["topics"]) == ("1", "BAHIA COCOA REVIEW", "cocoa")
    assert first.text.startswith("Showers continued")
    law = next(read_documents(data / "text/leyes-uy.tar.gz"))
    assert law.id.endswith("leyes-uy.tar.gz/UY-constitucion-1967.md") and law.fields["country"] == "uy"
