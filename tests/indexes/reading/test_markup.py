from xml.sax.saxutils import escape

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pesquisa.indexes import read_documents
from pesquisa.linguistics import PesquisaError

PAGE = """<!DOCTYPE html>
<html><head><meta charset="{charset}"><title>El   a&ntilde;o</title><meta name="Author" content="Peña">
<style>p {{ color: red }}</style><script>if (a < b) document.write("<p>nunca</p>")</script></head>
<body><h1>Economía</h1><p>La <b>nego</b>cia&shy;ción
sigue<br>“hoy”<p>Otra<!-- oculto --><svg><title>icono</title></svg><table><tr><td>uno<td>dos</table></body></html>"""


def read(folder, name, content, **options):
    (path := folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return list(read_documents(path, **options))


@pytest.mark.parametrize("name", ["a.html", "a"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("declared", ["utf-8", "iso-8859-1", "utf-16", "nonsense", "hex"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_page_is_what_a_browser_shows_however_it_was_saved(tmp_path, name, end, declared, encoding):
    [page] = read(tmp_path, name, PAGE.format(charset=declared).replace("\n", end).encode(encoding))
    assert page.text == "Economía\n\nLa negociación sigue\n“hoy”\n\nOtra\n\nuno dos"
    assert (page.title, page.fields) == ("El año", {"author": "Peña"})


@pytest.mark.parametrize(("encoding", "word"), [("iso-8859-15", "5 €"), ("koi8-r", "мир"), ("macintosh", "año")])
def test_a_declared_encoding_is_believed(tmp_path, encoding, word):
    assert read(tmp_path, "a.html", f"<meta charset={encoding}><p>{word}".encode(encoding))[0].text == word
    xml = f'<?xml version="1.0" encoding="{encoding}"?><a>{word}</a>'
    assert read(tmp_path, "a.xml", xml.encode(encoding))[0].text == word


def test_unclosed_tags_and_long_text_lose_nothing(tmp_path):
    assert read(tmp_path, "a.html", "<div><font>x " * 5000 + "</body></html>fin")[0].text.split() == [
        *"x" * 5000,
        "fin",
    ]
    assert len(read(tmp_path, "b.html", "<p>" + "x" * 11_000_000)[0].text) == 11_000_000


@pytest.mark.parametrize(
    "record",
    [
        "<noticia><ID>{}</ID><Título>T</Título><texto>{}</texto><tema>x</tema></noticia>",
        '<doc id="{}" tema="x"><title>T</title><text><![CDATA[{}]]></text></doc>',
        '<row id="{}" title="T" text="{}" tema="x"/>',
        '<doc><field name="id">{}</field><field name="title">T</field><field name="body">{}</field>'
        '<field name="tema">x</field></doc>',
        '<item id="{}" title="T" tema="x">{}</item>',
        '<n:a xmlns:n="urn:x" xml:id="a{}" tema="x"><n:title>T</n:title><n:p>{}</n:p></n:a>',
    ],
)
def test_xml_records(tmp_path, record):
    body = record.format(1, "año uno") + record.format(2, "año dos")
    found = read(tmp_path, "a.xml", f"<export><made>hoy</made><all>{body}</all></export>")
    assert [(d.id[-1], d.title, d.text, d.fields) for d in found] == [
        ("1", "T", "año uno", {"tema": "x"}),
        ("2", "T", "año dos", {"tema": "x"}),
    ]


def test_records_are_streamed_past_the_first_chunk(tmp_path):
    records = "".join(f"<r><id>{n}</id><text>{'caf&eacute; ' * 40}</text></r>" for n in range(6000))
    found = read(tmp_path, "a.xml", f"<all>{records}</all>")
    assert [(d.id, d.text) for d in found] == [(str(n), " ".join(["café"] * 40)) for n in range(6000)]


def test_an_article_is_one_document_though_its_paragraphs_have_ids(tmp_path):
    [found] = read(tmp_path, "a.xml", '<a><title>T</title><p id="1">Un <i>gran</i>de.</p><p id="2">Dos.</p></a>')
    assert (found.title, found.text) == ("T", "Un grande.\n\nDos.")


def test_feeds(tmp_path):
    item = "<item><title>T</title><link>urn:1</link><description>&lt;p>a &amp;amp; b&lt;/p></description></item>"
    entry = '<entry><id>urn:1</id><title>T</title><content type="xhtml"><div>a &amp; b</div></content></entry>'
    for feed in f"<rss><channel><title>C</title>{item}</channel></rss>", f'<feed xmlns="urn:atom">{entry}</feed>':
        assert [(d.id, d.title, d.text) for d in read(tmp_path, "a.xml", feed)] == [("urn:1", "T", "a & b")]


def test_trec_files_called_xml_stay_trec(tmp_path):
    found = read(tmp_path, "a.xml", "<DOC><DOCNO>1</DOCNO><TEXT>AT&T</TEXT></DOC>")
    assert [(d.id, d.text) for d in found] == [("1", "AT&T")]


def test_faults_are_placed(tmp_path):
    with pytest.raises(PesquisaError, match=r"a\.xml:2: the XML is not well formed"):
        read(tmp_path, "a.xml", "<a>\n<b></a>")
    with pytest.raises(PesquisaError, match=r"b\.xml:2: the record has no id"):
        read(tmp_path, "b.xml", "<a><r id='1'><text>x</text></r>\n<r><text>y</text></r></a>")


def test_entities_neither_read_files_nor_multiply(tmp_path):
    (other := tmp_path / "other.txt").write_text("private")
    nested = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    for declarations in f'<!ENTITY e9 SYSTEM "{other.as_uri()}">', f'<!ENTITY e0 "ha">{nested}':
        with pytest.raises(PesquisaError, match="not well formed"):
            read(tmp_path, "a.xml", f"<!DOCTYPE a [{declarations}]><a>&e9;</a>")


@given(st.lists(st.text("añ<>&\"' ]", min_size=1).map(str.strip), min_size=1, max_size=5))
def test_any_text_survives_xml(tmp_path_factory, texts):
    records = "".join(f"<r><id>{n}</id><text>{escape(text)}</text></r>" for n, text in enumerate(texts))
    assert [d.text for d in read(tmp_path_factory.getbasetemp(), "a.xml", f"<a>{records}</a>")] == texts
