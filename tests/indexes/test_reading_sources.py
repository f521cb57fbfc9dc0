"""Folders, patterns, standard input and archives."""

import bz2
import gzip
import io
import lzma
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest

from pesquisa.indexes.reading import read_documents
from pesquisa.linguistics.errors import PesquisaError, PesquisaWarning

FILES = {"a/año.txt": b"uno", "b.jsonl.gz": gzip.compress(b'{"id": "7", "text": "dos"}'), "a/.hidden": b"no"}


def tarred(files):
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w") as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return packed.getvalue()


def zipped(files):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


PACKERS = {
    "tar": tarred,
    "zip": zipped,
    "tgz": lambda files: gzip.compress(tarred(files)),
    "tbz": lambda files: bz2.compress(tarred(files)),
    "txz": lambda files: lzma.compress(tarred(files)),
}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(files):
    for name, content in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(content)


def texts(sources):
    return [(document.id, document.text) for document in read_documents(sources)]


def test_a_file_has_one_id_and_is_read_once_however_it_is_named():
    save(FILES)
    for sources in "a", "./a/año.txt", "**/*.txt", Path("a").absolute(), ["a", "a/*"]:
        assert texts(sources) == [("a/año.txt", "uno")]
    assert sorted(texts(".")) == [("7", "dos"), ("a/año.txt", "uno")]


def test_every_source_is_checked_before_any_is_read():
    save(FILES)
    with pytest.raises(PesquisaError, match=r"^missing\*: .*unreadable-file"):
        next(read_documents(["a", "missing*"]))


def test_a_binary_file_is_left_out_if_found_and_refused_if_named():
    save({"d/a.bin": b"\1\0\0\0\2\3\4\5", "d/b.txt": b"uno"})
    with pytest.warns(PesquisaWarning, match="a.bin was left out"):
        assert texts("d") == [("d/b.txt", "uno")]
    with pytest.raises(PesquisaError, match="not-text"):
        texts("d/a.bin")


@pytest.mark.parametrize("kind", PACKERS)
def test_archives_from_a_file_and_from_standard_input(kind, monkeypatch):
    save({"packed": (packed := PACKERS[kind](FILES))})
    assert texts("packed") == [("packed/a/año.txt", "uno"), ("7", "dos")]
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(packed)))
    assert texts("-") == [("stdin/a/año.txt", "uno"), ("7", "dos")]


@pytest.mark.parametrize("kind", PACKERS)
def test_a_bad_record_in_an_archive_is_named_by_member_and_line(kind):
    save({"packed": PACKERS[kind]({"a.jsonl": b'{"id": 1, "text": ""}\n{'})})
    with pytest.raises(PesquisaError, match=r"^packed/a.jsonl:2: "):
        texts("packed")


@pytest.mark.parametrize("kind", PACKERS)
def test_an_archive_that_was_cut_short_is_an_error(kind):
    packed = PACKERS[kind]({f"{number}.txt": str(7**number).encode() * 40 for number in range(100, 130)})
    for share in 0.3, 0.5, 0.7:
        save({"packed": packed[: int(len(packed) * share)]})
        with pytest.raises(PesquisaError, match="unreadable-file"):
            texts("packed")


@pytest.mark.parametrize("size", [1024, 1100])
def test_a_tar_cut_between_members_is_an_error_too(size):
    save({"packed": tarred({"a.txt": b"uno", "b.txt": b"dos"})[:size]})
    with pytest.raises(PesquisaError, match="unreadable-file"):
        texts("packed")


@pytest.mark.parametrize("pack", [tarred, zipped])
def test_members_are_never_written_out(pack, tmp_path):
    save({"in/packed": pack({"../out.txt": b"uno"})})
    assert [text for _, text in texts("in")] == ["uno"]
    assert [path.name for path in tmp_path.rglob("*") if path.is_file()] == ["packed"]


def test_archives_nest_three_deep():
    save({"3": (packed := zipped({"2": tarred({"1": zipped({"a.txt": b"uno"})})})), "4": tarred({"3": packed})})
    assert texts("3") == [("3/2/1/a.txt", "uno")]
    with pytest.warns(PesquisaWarning, match="nested too deep"):
        assert texts("4") == []


def test_a_bad_record_leaves_the_index_as_it_was_unless_skipped(cli):
    save({"a.txt": b"uno", "b.jsonl": b'{"id": 1, "text": "dos"}\n{\n'})
    options = "--index", "index", "--profile", "light", "--lang", "es", "--workers", 1
    assert cli("index", "a.txt", *options).status == 0
    before = Path("index/manifest.json").read_bytes()
    refused = cli("index", "b.jsonl", *options)
    assert refused.status == 2 and "b.jsonl:2" in refused.err
    assert Path("index/manifest.json").read_bytes() == before
    assert "skipped 1 bad record" in cli("index", "b.jsonl", "--skip-bad", *options).out
