import errno
import itertools
import os
import random
import shutil
from pathlib import Path

import pytest

from pesquisa.indexes import Document, Index
from pesquisa.indexes.manifest import read_manifest
from pesquisa.indexes.transaction import transaction
from pesquisa.linguistics import PesquisaError
from pesquisa.search import Searcher

OPERATIONS = {
    "add": lambda index: index.add([Document("a", "luna"), Document("new", "sol")], lang="es"),
    "delete": lambda index: index.delete(["b"]),
    "merge": lambda index: index.merge(),
    "reindex": lambda index: index.reindex(),
}


@pytest.fixture
def folder(tmp_path):
    index = Index(tmp_path / "index", profile="light")
    index.add([Document(name, "sol de mayo", fields={"n": 1}) for name in "abcd"], lang="es")
    index.add([Document("d", "luna"), Document("e", "tren")], lang="es")
    return index.path


def state(folder):
    return {document.id: document.text for document in Index(folder)}


def at_step(patch, step, action):
    """Makes the step-th sync, rename or removal do `action` instead."""
    steps = itertools.count()

    def guarded(call):
        return lambda *arguments, **options: action() if next(steps) == step else call(*arguments, **options)

    for name in "fsync", "replace", "unlink":
        patch.setattr(os, name, guarded(getattr(os, name)))


def killed(patch, step, work):
    if (child := os.fork()) == 0:
        try:
            at_step(patch, step, lambda: os.kill(os.getpid(), 9))
            work()
        finally:
            os._exit(0)
    return os.WIFSIGNALED(os.waitpid(child, 0)[1])


def disk_full(patch, step, work):
    failures = []

    def fail():
        failures.append(step)
        raise OSError(errno.ENOSPC, "No space left on device")

    at_step(patch, step, fail)
    try:
        work()
    except OSError as error:
        assert error.errno == errno.ENOSPC
    return bool(failures)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("mishap", [killed, disk_full])
@pytest.mark.parametrize("operation", OPERATIONS)
def test_a_writer_stopped_at_any_step_leaves_a_commit(folder, tmp_path, monkeypatch, operation, mishap):
    before, whole = state(folder), shutil.copytree(folder, tmp_path / "whole")
    OPERATIONS[operation](Index(whole))
    for step in itertools.count():
        index = Index(shutil.copytree(folder, tmp_path / str(step)))
        with monkeypatch.context() as patch:
            if not mishap(patch, step, lambda index=index: OPERATIONS[operation](index)):
                break
        index.check()
        assert state(index.path) in (before, state(whole))
        index.add([Document("later", "sol")], lang="es")
        assert set(os.listdir(index.path)) - {"write.lock"} == {"manifest.json", *read_manifest(index.path).files()}
    assert step > 4


def test_a_second_writer_is_told(folder):
    with transaction(folder):
        with pytest.raises(PesquisaError, match="another writer"):
            Index(folder).delete("a")
        assert Searcher(folder).search("sol").total == 3
    assert Index(folder).delete("a") == 1


def test_damage_is_named_and_never_read(folder):
    def read():
        return Searcher(folder).search('"sol de mayo" OR luna OR n:1', syntax=True, explain=True), state(folder)

    sound, chance = read(), random.Random(0)
    for path in [folder / "manifest.json", *(folder / name for name in read_manifest(folder).files())]:
        whole = path.read_bytes()
        flips = [whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1 :] for at in chance.sample(range(len(whole)), 40)]
        for damaged in *flips, whole[: len(whole) // 2], b"":
            path.unlink()
            path.write_bytes(damaged)
            with pytest.raises(PesquisaError, match=path.name):
                Index(folder).check()
            try:
                assert read() == sound
            except PesquisaError as error:
                assert path.name in str(error)
        path.unlink()
        with pytest.raises(PesquisaError):
            Index(folder).check()
        path.write_bytes(whole)


def test_a_damaged_page_of_a_large_segment_is_found_when_read(tmp_path, monkeypatch, random_texts):
    monkeypatch.setattr("pesquisa.indexes.columns._PAGE", 64)
    Index(tmp_path / "i", profile="light").add([Document(*item) for item in random_texts(600).items()], lang="es")
    (path,) = (tmp_path / "i").glob("*.seg")
    entry = Searcher(tmp_path / "i")._snapshot.segments[0].tables._arrays["lemma.postings"]
    data = bytearray(path.read_bytes())
    data[entry["start"] + entry["shape"][0] // 2] ^= 1
    path.write_bytes(data)
    with pytest.raises(PesquisaError, match=r"lemma\.postings"):
        Searcher(tmp_path / "i").search("sol luna árbol ciudad lápiz camión queso tigre volcán jardín reloj tren")


def test_a_newer_format_is_refused(folder, monkeypatch):
    monkeypatch.setattr("pesquisa.indexes.manifest.FORMAT", 0)
    with pytest.raises(PesquisaError, match="newer-format"):
        Searcher(folder)


@pytest.mark.filterwarnings("ignore:.*other analysis models")
@pytest.mark.parametrize("fixture", sorted((Path(__file__).parent / "formats").iterdir()), ids=lambda path: path.name)
def test_an_index_of_each_released_format_opens_whole(fixture, tmp_path):
    """Never rebuild these folders: they stand for what users have stored."""
    index = Index(shutil.copytree(fixture, tmp_path / "index"))
    index.check()
    assert sorted(document.id for document in index) == ["bridge", "puerto", "río"]
    assert index.get("puerto") == Document("puerto", "El alcalde quiere ampliar el puerto.", "Obras", {"year": 2020})
    for _ in range(2):
        searcher = Searcher(index.path)
        assert searcher.search("puerto", filters=["year=2020"]).hits[0].id == "puerto"
        assert [hit.id for hit in searcher.search('"the old bridge"', syntax=True).hits] == ["bridge"]
        index.add([Document("new", "Un puerto nuevo.")], lang="es")
        index.merge()
    assert index.reindex() == 4
