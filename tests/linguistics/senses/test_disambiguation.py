import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pesquisa.linguistics import Analyzer
from pesquisa.linguistics.senses import Disambiguator, WordNet
from pesquisa.linguistics.senses.wordnet.phrases import Phrases, pack_phrases, word_hash

CAR, FACTORY, FLORA = "02958343-n", "03956922-n", "00017222-n"
spanish, english = Analyzer("es", stages=["senses"]), Analyzer("en", stages=["senses"])


def senses(analysis):
    strings = analysis.vocabulary.strings
    return [(strings[form], strings[sense]) for form, sense in zip(analysis.words.form, analysis.sense, strict=True)]


def all_words(path, texts):
    """Every word is a noun, and each `plant` an instance named after its text."""
    lines = ["<corpus>"]
    for number, text in enumerate(texts):
        words = [
            f'<instance id="t{number}" lemma="plant" pos="NOUN">plant</instance>'
            if word == "plant"
            else f'<wf lemma="{word}" pos="NOUN">{word}</wf>'
            for word in text.split()
        ]
        lines.append(f"<text><sentence>{''.join(words)}</sentence></text>")
    path.write_text("\n".join([*lines, "</corpus>"]))
    return path


def test_synonyms_of_both_languages_share_a_sense():
    assert dict(senses(spanish.analyze("Compró un automóvil nuevo.")))["automóvil"] == CAR
    found = dict(senses(english.analyze("She drove the car.")))
    assert found["car"] == CAR and found["the"] == ""


def test_a_multiword_entry_has_one_sense_on_its_head():
    found = dict(senses(english.analyze("They lost two credit cards.")))
    assert [found["cards"]] == WordNet("en").synsets("credit card") and found["credit"] == ""
    found = dict(senses(spanish.analyze("Lanzaron dos bombas atómicas.")))
    assert found["bombas"] in WordNet("es").synsets("bomba atómica")


WORDS = st.sampled_from(["banco", "río", "dinero", "planta", "fin", "de", "semana", "sube", ".", "España", "\ud800"])


@given(st.lists(st.lists(WORDS, max_size=200).map(" ".join), max_size=4))
def test_a_text_does_not_depend_on_its_batch(texts):
    together, alone = spanish.analyze(texts), [spanish.analyze(text) for text in texts]
    assert senses(together) == [pair for analysis in alone for pair in senses(analysis)]
    assert together.confidence.tolist() == [value for analysis in alone for value in analysis.confidence.tolist()]
    assert ((together.confidence > 0) == (together.sense != 0)).all() and (together.confidence <= 1).all()


@given(st.lists(st.text("abc", min_size=2, max_size=6), unique=True, max_size=8), st.text("abc", max_size=30))
def test_phrases_are_found_as_by_brute_force(phrases, text):
    hashes = np.array([word_hash(letter) for letter in text], np.uint32)
    finder = Phrases(pack_phrases((list(phrase), at) for at, phrase in enumerate(phrases)))
    found = {tuple(row) for row in finder.find(hashes, hashes, np.arange(len(text), 0, -1)).tolist()}
    assert found == {(i, len(p), at) for at, p in enumerate(phrases) for i in range(len(text)) if text.startswith(p, i)}


@pytest.mark.parametrize("method", ["supervised", "lesk", "graph"])
def test_context_decides(tmp_path, method):
    texts = ["leaf flower seed plant root botany shrub organism", "factory worker industry plant machinery building"]
    choices = Disambiguator("en", method).tag_files([all_words(tmp_path / "a.xml", texts)])
    assert [choice.synset for choice in choices] == [FLORA, FACTORY]
    assert choices[0].key == "plant%1:03:00::"


def test_bootstrapping_reaches_examples_that_share_nothing_with_the_seeds(tmp_path, cli):
    texts = ["aa plant bb", "xx plant yy", "bb plant cc", "yy plant zz", "cc plant dd", "zz plant ww"]
    (tmp_path / "seeds").write_text(f"t0 plant%1:03:00::\nt1 {FACTORY}\n")
    out = cli("senses", all_words(tmp_path / "a.xml", texts), "--lang", "en", "--seeds", tmp_path / "seeds").out
    assert out.split()[1::2] == ["plant%1:03:00::", "plant%1:06:01::"] * 3


def test_a_trained_model_replaces_the_shipped_one(tmp_path, cli):
    path = all_words(tmp_path / "a.xml", ["aa plant", "xx plant"] * 40)
    (tmp_path / "a.key").write_text("".join(f"t{n} {[FLORA, FACTORY][n % 2]}\n" for n in range(80)))
    assert cli("senses", path, "--lang", "en", "--train", tmp_path / "en" / "models" / "senses").status == 0
    out = cli("senses", path, "--lang", "en", "--resources", tmp_path).out
    assert out.split()[1::2] == ["plant%1:03:00::", "plant%1:06:01::"] * 40


@pytest.mark.parametrize(
    ("text", "message"),
    [("<a><instance>x</instance></a>", "has no id"), ("<a/>", "no <instance>"), ("plain", "not well-formed")],
)
def test_a_bad_file_is_refused(tmp_path, cli, text, message):
    (tmp_path / "a.xml").write_text(text)
    outcome = cli("senses", tmp_path / "a.xml", "--lang", "en")
    assert outcome.status == 2 and message in outcome.err


@pytest.mark.parametrize("lang", ["en", "es"])
def test_accuracy_on_semeval(data, lang):
    gold = {row[0]: row[1:] for row in map(str.split, (data / f"senses/{lang}.eval.key").read_text().splitlines())}
    choices = Disambiguator(lang).tag_files([data / f"senses/{lang}.eval.xml"])
    assert sum(choice.key in gold.get(choice.instance, ()) for choice in choices) / len(gold) >= 0.6
