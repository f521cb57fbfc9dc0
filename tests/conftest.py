import os
from collections import namedtuple
from pathlib import Path

import pytest
from hypothesis import settings

from pesquisa.app.cli import run

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

Outcome = namedtuple("Outcome", "status out err")


@pytest.fixture(scope="session")
def data():
    """The public corpora, which are not part of the repository."""
    folder = Path(os.environ.get("PESQUISA_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the public data is not here: set PESQUISA_DATA to its folder")
    return folder


@pytest.fixture
def cli(capsys):
    """Runs a `pesquisa` command line in this process."""

    def call(*arguments):
        capsys.readouterr()
        status = run([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return call
