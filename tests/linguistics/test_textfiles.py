"""Encodings, line ends and compression."""

import bz2
import gzip
import io
import lzma
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pesquisa.linguistics import textfiles
from pesquisa.linguistics.errors import PesquisaError, PesquisaWarning
from pesquisa.linguistics.textfiles import read_text

TEXT = "¿Qué pasó en el año de la negociación?\nMás información aquí, según él.\n"
PACKERS = [gzip.compress, bz2.compress, lzma.compress]
pytestmark = pytest.mark.filterwarnings("error::pesquisa.linguistics.errors.PesquisaWarning")


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("text") / "file"

    def save(content):
        path.write_bytes(content)
        return path

    return save


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_usual_encodings_and_line_ends(saved, encoding, end):
    assert read_text(saved(TEXT.replace("\n", end).encode(encoding))) == TEXT


@pytest.mark.parametrize("encoding", ["mac_roman", "cp850"])
def test_a_rarer_code_page_is_a_guess_and_says_so(saved, encoding):
    with pytest.warns(PesquisaWarning, match=encoding):
        assert read_text(saved(TEXT.encode(encoding))) == TEXT
    assert read_text(saved(TEXT.encode(encoding)), encoding) == TEXT


@given(st.text(st.characters(codec="utf-8", exclude_characters="\0\r\x1a\ufeff")))
def test_utf8_is_never_taken_for_something_else(saved, text):
    assert read_text(saved(text.encode())) == text


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
@pytest.mark.parametrize("padding", [65_534, 65_535, 65_536, 200_000])
def test_the_first_accent_may_come_late(saved, encoding, padding):
    text = " " * padding + "ñu €"
    assert read_text(saved(text.encode(encoding))) == text


def test_a_stray_nul_does_not_make_a_file_binary(saved):
    assert read_text(saved(f"{TEXT}\0\0{TEXT}".encode())) == f"{TEXT}\0\0{TEXT}"


def test_files_pasted_together_and_the_end_mark_of_dos(saved):
    assert read_text(saved(TEXT.encode() * 3 + "año".encode("cp1252") + b"\x1a")) == TEXT * 3 + "año"


@pytest.mark.parametrize("pack", PACKERS)
def test_compression_is_told_by_content(saved, pack):
    packed = pack(TEXT.encode("utf-16"))
    assert read_text(saved(packed)) == TEXT
    assert read_text(saved(pack(b""))) == ""
    for damaged in packed[:-12], packed[:30] + bytes(20) + packed[50:]:
        with pytest.raises(PesquisaError, match="cannot be unpacked"):
            read_text(saved(damaged))


def test_unpacking_is_bounded(saved, monkeypatch):
    monkeypatch.setattr(textfiles, "_FREE_EXPANSION", 1000)
    with pytest.raises(PesquisaError, match="too-large"):
        read_text(saved(gzip.compress(b"a" * 2_000_000)))


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(TEXT.encode()))))
    assert read_text("-") == TEXT


@pytest.mark.parametrize(
    ("content", "encoding", "code"),
    [
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", None, "not-text"),
        (TEXT.encode("utf-16")[:-1], None, "not-text"),
        (TEXT.encode("cp1252"), "utf-8", "not-text"),
        (b"a", "klingon", "bad-option"),
        (b"a", "base64", "bad-option"),
    ],
)
def test_what_cannot_be_decoded_is_refused(saved, content, encoding, code):
    with pytest.raises(PesquisaError) as caught:
        read_text(saved(content), encoding)
    assert caught.value.code == code


def test_a_missing_file_or_a_folder_is_named(tmp_path):
    for path in tmp_path / "missing", tmp_path:
        with pytest.raises(PesquisaError) as caught:
            read_text(path)
        assert (caught.value.code, caught.value.place) == ("unreadable-file", str(path))
