import pytest


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """Writes text to one file, over and over, so that property tests can use it."""
    path = tmp_path_factory.mktemp("eval") / "file"

    def save(text, encoding="utf-8"):
        path.write_bytes(text.encode(encoding))
        return path

    return save
