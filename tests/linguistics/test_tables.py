import numpy as np
import pytest

from pesquisa.linguistics import PesquisaError
from pesquisa.linguistics.tables import Tables, write_tables


@pytest.fixture
def path(tmp_path):
    arrays = {"a": np.arange(6, dtype=np.int32).reshape(2, 3), "none": np.zeros(0), "b": np.ones(3, np.uint8)}
    write_tables(tmp_path / "t", arrays, {"name": "ñ"})
    return tmp_path / "t"


def test_arrays_and_meta_come_back(path):
    tables = Tables(path)
    tables.verify()
    assert tables["a"].tolist() == [[0, 1, 2], [3, 4, 5]]
    assert len(tables["none"]) == 0
    assert tables.meta == {"name": "ñ"}


def test_every_flipped_byte_and_every_cut_is_found(path):
    whole = path.read_bytes()
    for at in range(len(whole)):
        for damaged in whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :], whole[:at]:
            path.unlink()
            path.write_bytes(damaged)
            with pytest.raises(PesquisaError, match="damaged"):
                Tables(path).verify()
