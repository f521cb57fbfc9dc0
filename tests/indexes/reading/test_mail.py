import mailbox
import warnings
from email.message import EmailMessage

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pesquisa.indexes import read_documents
from pesquisa.linguistics import PesquisaError, PesquisaWarning


def message(text="El año acaba.", number=1, **options):
    mail = EmailMessage()
    mail["From"], mail["To"] = '"Peña, José" <jose@example.org>', "ana@example.org"
    mail["Subject"], mail["Message-ID"] = "Negociación", f"<{number}@example.org>"
    mail["Date"] = "Thu, 01 Feb 2024 10:00:00 +0100"
    mail.set_content(text, **options)
    return mail


def read(folder, name, content):
    (folder / name).write_bytes(content)
    return list(read_documents(folder / name))


@pytest.mark.parametrize("name", ["a.eml", "1700000000.M1"])
@pytest.mark.parametrize("charset", ["utf-8", "iso-8859-1", "cp850"])
@pytest.mark.parametrize("cte", ["8bit", "base64", "quoted-printable"])
def test_a_message(tmp_path, name, charset, cte):
    [found] = read(tmp_path, name, bytes(message(charset=charset, cte=cte)))
    assert (found.title, found.text) == ("Negociación", "El año acaba.")
    assert found.fields == {
        "from": ["Peña, José", "jose@example.org"],
        "to": ["ana@example.org"],
        "date": "2024-02-01",
        "message_id": "1@example.org",
    }


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_message_saved_by_an_editor(tmp_path, encoding, end):
    text = "From: Peña <a@example.org>\nSubject: Año\nDate: ayer\nContent-Type: text/plain; charset=latin1\n\n“Sí”\n"
    [found] = read(tmp_path, "a.eml", text.replace("\n", end).encode(encoding))
    assert (found.title, found.text, found.fields) == ("Año", "“Sí”", {"from": ["Peña", "a@example.org"]})


def test_alternatives_are_read_once_and_attachments_apart(tmp_path):
    mail = message()
    mail.add_alternative("<p>El <b>año</b> acaba.</p>", subtype="html")
    mail.add_attachment(message("Reenviado"))
    mail.add_attachment("id,text\n7,fila", subtype="csv", filename="tabla.csv")
    mail.add_attachment(b"<p>uno", "application", "octet-stream", filename="../año.html")
    mail.add_attachment(b"\x89PNG\0\0", "image", "png", filename="logo.png")
    mail.add_attachment(b"%PDF-1.4", "application", "pdf", filename="roto.pdf")
    with pytest.warns(PesquisaWarning, match="roto.pdf was left out"):
        first, *rest = read(tmp_path, "a.eml", bytes(mail))
    assert first.text == "El año acaba.\n\nNegociación\n\nReenviado"
    assert [(d.id.removeprefix(first.id), d.text) for d in rest] == [("/tabla.csv/7", "fila"), ("/año.html", "uno")]
    assert {d.fields["attached_to"] for d in rest} == {first.id}


def test_an_mbox(tmp_path):
    texts = ["Uno\n\nFrom here at 10:30 on", "Dos"]
    box = mailbox.mbox(tmp_path / "Inbox")
    for number, text in enumerate(texts):
        box.add(message(text, number))
    box.close()
    found = [(d.id.rpartition("/")[2], d.text) for d in read_documents(tmp_path / "Inbox")]
    assert found == [("0@example.org", texts[0]), ("1@example.org", texts[1])]


def test_a_memo_is_not_mail(tmp_path):
    assert read(tmp_path, "a.txt", b"From: Ana\nTo: Luis\n\nHola")[0].text == "From: Ana\nTo: Luis\n\nHola"


PIECES = {
    "eml": 'From: |Subject: |Date: |=?utf-8?b?|=?x?q?=F1|?=|\n|\n\n|--b\n|ñ|\0|<|"|From a 1:00\n'
    "|; charset=utf-16|; name*=x'"
    "|Content-Type: multipart/mixed; boundary=b\n|Content-Type: message/rfc822\n|Content-Type: text/html|; name=a.xml"
    "|Content-Transfer-Encoding: base64\n",
    "xml": "<a>|</a>|<r id='1'>|</r>|<id>|</id>|<text>|</text>|<text/>|<rss>|</rss>|<item/>|<link/>|x|&|&ntilde;"
    "|<![CDATA[|]]>|<?xml version='1.0' encoding='idna'?>|<!--|-->|\0|\n",
    "html": "<p>|</p>|<script>|<title>|<svg>|</svg>|<pre>|<meta name>|<meta charset=utf-7>|&#xD800;|&|x|ñ|\0|<!--|\n",
    "rtf": "{\\rtf1|{|}|\\u-10179?|\\u99999999|\\'f|\\'f1|\\par |x|\\ansicpg9|\\bin9|\\",
}


@pytest.mark.parametrize("suffix", PIECES)
@given(data=st.data())
def test_junk_gives_storable_documents_or_our_own_error(tmp_path_factory, suffix, data):
    junk = "".join(data.draw(st.lists(st.sampled_from(PIECES[suffix].split("|")), max_size=25)))
    try:
        with warnings.catch_warnings(action="ignore"):
            found = read(tmp_path_factory.getbasetemp(), f"junk.{suffix}", junk.encode())
    except PesquisaError as error:
        assert f"junk.{suffix}" in error.place
    else:
        assert all(f"{d.id}{d.title}{d.text}".encode() and "\n" not in d.id for d in found)
