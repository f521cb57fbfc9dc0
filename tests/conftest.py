import itertools
import os
import random
from collections import namedtuple
from pathlib import Path

import pytest
from hypothesis import settings

from pesquisa.app.cli import run
from pesquisa.indexes import Document, Index
from pesquisa.search import Searcher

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


@pytest.fixture
def build(tmp_path):
    """Indexes `{id: text}` or documents into a fresh folder, and returns its searcher."""
    numbers = itertools.count()

    def call(documents, lang="es", profile="light", **options):
        if isinstance(documents, dict):
            documents = [Document(name, text) for name, text in documents.items()]
        index = Index(tmp_path / f"index{next(numbers)}", profile=profile, **options)
        index.add(documents, lang=lang)
        return Searcher(index.path)

    return call


@pytest.fixture(scope="session")
def nouns():
    """Spanish words with one lemma each, themselves, so that an oracle needs no linguistics."""
    return ["sol", "luna", "árbol", "ciudad", "lápiz", "camión", "queso", "tigre", "volcán", "jardín", "reloj", "tren"]


@pytest.fixture(scope="session")
def random_texts(nouns):
    """Seeded texts over those words, some far commoner than others, with stop words between."""

    def call(count, seed=0, longest=14):
        chance = random.Random(seed)
        weights = [*(1 / rank for rank in range(1, len(nouns) + 1)), 0.4, 0.2]
        texts = [chance.choices([*nouns, "de", "el"], weights, k=chance.randint(0, longest)) for _ in range(count)]
        return {f"d{number}": " ".join(words) for number, words in enumerate(texts)}

    return call
