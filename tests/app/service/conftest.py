import shutil
from pathlib import Path

import pytest
from fastapi.testclient import TestClient

from pesquisa.app import create_app
from pesquisa.indexes import Index


@pytest.fixture(scope="session")
def sample(tmp_path_factory):
    """The index of the sample collection. Tests that write take a `copy`."""
    path = tmp_path_factory.mktemp("served") / "index"
    Index(path).add_files(Path(__file__).parents[3] / "examples" / "documents.jsonl")
    return path


@pytest.fixture
def copy(sample, tmp_path):
    return shutil.copytree(sample, tmp_path / "copy")


@pytest.fixture(scope="session")
def serve():
    """A client of a service in this process. No socket is opened, whatever the address."""
    return lambda index, address="http://localhost", **options: TestClient(create_app(index, **options), address)


@pytest.fixture(scope="session")
def client(serve, sample):
    return serve(sample)
