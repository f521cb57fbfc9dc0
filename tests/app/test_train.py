from itertools import product

import pytest

from pesquisa.linguistics import Analyzer
from pesquisa.linguistics.language import Language
from pesquisa.linguistics.lexicon import Lexicon
from pesquisa.linguistics.tables import Tables
from pesquisa.linguistics.tagging.dictionary import Dictionary
from pesquisa.linguistics.tagging.hmm import MarkovModel
from pesquisa.linguistics.tagging.training import steps, train
from pesquisa.linguistics.tagging.words import WordTypes
from pesquisa.linguistics.tags import UPOS

NOUNS = ("gato", "perro", "barco", "libro", "médico")


def conllu(sentence):
    words = [word.split("/") for word in sentence.split()]
    lines = [f"{n}\t{form}\t{lemma}\t{upos}" + "\t_" * 6 + "\n" for n, (form, lemma, upos) in enumerate(words, 1)]
    return "".join(lines) + "\n"


@pytest.fixture
def treebank(tmp_path):
    """`zorba` is a verb after a noun and a noun after an article, which no shipped model or lexicon knows."""
    patterns = (
        "el/el/DET {0}/{0}/NOUN zorba/zorbir/VERB el/el/DET {1}/{1}/NOUN ././PUNCT",
        "la/el/DET zorba/zorba/NOUN mira/mirar/VERB el/el/DET {0}/{0}/NOUN de/de/ADP {1}/{1}/NOUN ././PUNCT",
    )
    path = tmp_path / "own.conllu"
    path.write_text("".join(conllu(p.format(a, b)) for a, b, p in product(NOUNS, NOUNS, patterns)), "utf-8")
    return path


@pytest.mark.parametrize("algorithm", ["perceptron", "hmm", "brill"])
def test_each_algorithm_learns_a_treebank_and_the_analyser_uses_it(cli, treebank, tmp_path, algorithm):
    outcome = cli("train", treebank, "--lang", "es", "--output", tmp_path / "own", "--algorithm", algorithm)
    assert (outcome.status, str(tmp_path / "own/es/models/tagger") in outcome.out) == (0, True)
    analyzer = Analyzer("es", stages=["tagging"], resources=tmp_path / "own")
    analysis = analyzer.analyze(["el gato zorba el libro.", "LA ZORBA MIRA EL BARCO.", "", "¡Nunca visto: 7 ñus!"])
    found = [(UPOS[analysis.upos[at]], analysis.vocabulary.strings[analysis.lemma[at]]) for at in (2, 7)]
    assert found == [("VERB", "zorbir"), ("NOUN", "zorba")]


def test_training_is_repeatable_and_reports_its_progress(treebank, tmp_path):
    done = []
    first, second = (train([treebank], "es", tmp_path / name, done.append) for name in "ab")
    assert first.read_bytes() == second.read_bytes()
    assert sum(done) == 2 * steps("perceptron")


@pytest.mark.parametrize("algorithm", ["perceptron", "hmm", "brill"])
def test_one_word_is_enough(tmp_path, algorithm):
    (tmp_path / "one.conllu").write_text(conllu("hola/hola/INTJ"))
    train([tmp_path / "one.conllu"], "es", tmp_path, algorithm=algorithm)
    assert len(Analyzer("es", stages=["tagging"], resources=tmp_path).analyze("hola, mundo").upos) == 3


def test_baum_welch_makes_the_untagged_text_likelier(cli, treebank, tmp_path):
    text = "el gato plinca la trufa. la trufa de perro plinca. " * 20
    (tmp_path / "raw.txt").write_text(text)
    likelihoods = []
    for extra in ((), ("--untagged", tmp_path / "raw.txt")):
        assert cli("train", treebank, "--lang", "es", "--output", tmp_path, "--algorithm", "hmm", *extra).status == 0
        model, analysis = Tables(tmp_path / "es/models/tagger"), Analyzer("es", stages=["segmentation"]).analyze(text)
        types = WordTypes(Lexicon(Language("es")), Dictionary(model, model.meta), analysis.vocabulary)
        batch = types.batch(analysis.words.form, analysis.sentences, analysis.words.documents)
        likelihoods.append(MarkovModel(model, model.meta).log_likelihoods(batch).sum())
    assert likelihoods[0] < likelihoods[1] < 0


@pytest.mark.parametrize(
    ("options", "code"),
    [
        (("--algorithm", "crf"), "unknown-algorithm"),
        (("--component", "parser"), "bad-option"),
        (("--component", "names", "--algorithm", "hmm"), "bad-option"),
        (("--lang", "fr"), "unknown-language"),
    ],
)
def test_bad_options(cli, treebank, tmp_path, options, code):
    outcome = cli("train", treebank, "--lang", "es", "--output", tmp_path / "own", *options)
    assert (outcome.status, f"[{code}]" in outcome.err, (tmp_path / "own").exists()) == (2, True, False)


@pytest.mark.parametrize("content", ["", "Plain text.\n", conllu("hola/_/_")])
def test_a_file_with_nothing_to_learn_is_named(cli, tmp_path, content):
    (tmp_path / "bad.conllu").write_text(content)
    outcome = cli("train", tmp_path / "bad.conllu", "--lang", "es", "--output", tmp_path / "own")
    assert (outcome.status, "bad.conllu" in outcome.err, "[bad-treebank]" in outcome.err) == (2, True, True)


def test_a_model_of_another_language_is_refused(cli, treebank, tmp_path):
    train([treebank], "es", tmp_path, algorithm="hmm")
    (tmp_path / "es").rename(tmp_path / "en")
    outcome = cli("analyze", "--text", "Hello", "--lang", "en", "--resources", tmp_path)
    assert (outcome.status, "[bad-model]" in outcome.err) == (2, True)
