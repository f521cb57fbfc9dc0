import random
import re

import pytest

from pesquisa.linguistics import PesquisaError
from pesquisa.linguistics.language import Language
from pesquisa.linguistics.lexicon.sources import package_folder
from pesquisa.linguistics.senses import SensePriors, WordNet

CAR, DOG, CAT = "02958343-n", "02084071-n", "02121620-n"
english, spanish = WordNet("en"), WordNet("es")


def princeton(name):
    try:
        text = (package_folder("wn") / "data" / "wordnet-3.0" / name).read_text()
    except ModuleNotFoundError:
        pytest.skip("Princeton's files are a build requirement, and are not installed")
    return random.Random(0).sample([line for line in text.splitlines() if not line.startswith(" ")], 400)


@pytest.mark.parametrize("part", ["noun", "verb", "adj", "adv"])
def test_senses_are_those_of_princetons_index(part):
    for line in princeton(f"index.{part}"):
        lemma, pos, count, *rest = line.split()
        assert set(english.synsets(lemma, pos)) == {f"{offset}-{pos}" for offset in rest[-int(count) :]}


def test_sense_keys_go_both_ways():
    for line in princeton("index.sense"):
        key, offset, *_ = line.split()
        synset = english.synset_of_key(key)
        assert synset.startswith(offset)
        assert english.sense_key(key.partition("%")[0], synset) == key


def test_glosses_and_hypernyms_are_princetons():
    for line in princeton("data.noun"):
        synset = f"{line[:8]}-n"
        assert english.gloss(synset) == line.partition("|")[2].strip()
        assert english.hypernyms(synset) == [f"{offset}-n" for offset in re.findall(r" @i? (\d{8}) n", line)]


def test_lexical_relations():
    assert "automobile" in english.synonyms("Car", "NOUN")
    assert english.antonyms("large", "a") == ["small"]
    assert "little" in english.antonyms("big", "a")
    assert "destruction" in english.derivations("destroy")
    assert "accelerator" in {english.lemmas(part)[0] for part in english.meronyms(CAR)}
    assert english.category(CAR) == "noun.artifact"


def test_spanish_is_on_the_same_synsets():
    assert spanish.synsets("coche")[0] == spanish.synsets("automovil")[0] == CAR
    assert spanish.synsets("perro", "n")[0] == DOG
    assert set(spanish.synsets("fin de semana")) == set(english.synsets("weekend", "n"))
    assert "frío" in spanish.antonyms("caliente")
    assert spanish.gloss(CAR) == english.gloss(CAR)


def test_similarities_are_the_published_ones():
    assert english.similarity(DOG, CAT) == pytest.approx(6 / 7)
    assert english.similarity(DOG, CAT, "path") == pytest.approx(0.2)
    assert english.similarity(DOG, CAT, "lch") == pytest.approx(2.0281, abs=1e-4)
    assert spanish.similarity("perro", "gato") > spanish.similarity("perro", "ley") > spanish.similarity("perro", "zzz")


def test_classes():
    assert spanish.is_a("fusil", "arma") and not spanish.is_a("sombrero", "arma")
    assert english.is_a("dog", "person") and not english.is_a("dog", "person", least=0.5)
    weapons = english.kinds_of("weapon", least=0.3)
    assert {"rifle", "machine gun"} <= set(weapons)
    assert all(english.is_a(lemma, "weapon", least=0.3) for lemma in weapons)


@pytest.mark.parametrize(
    "call",
    [
        lambda: english.gloss("00000001-n"),
        lambda: english.kinds_of("zzzz"),
        lambda: english.synsets("car", "x"),
        lambda: english.related(CAR, "cousin"),
    ],
)
def test_mistakes_are_named(call):
    with pytest.raises(PesquisaError):
        call()


def test_priors_forgive_a_wrong_tag():
    tagged, mistagged, unknown = SensePriors(Language("es")).likely(["coche", "coche", "zzz"], ["NOUN", "VERB", None])
    assert tagged[0][0] == mistagged[0][0] == CAR
    assert 0.5 < sum(probability for _, probability in tagged) <= 1 + 1e-9
    assert unknown == []


def test_the_command(cli):
    assert f"{CAR}  auto, automóvil" in cli("wordnet", "coches", "--lang", "es").out
    assert '"hypernym": ["03791235-n"]' in cli("wordnet", "car%1:06:00::", "--lang", "en", "--json").out
    assert "rifle" in cli("wordnet", "weapon", "--lang", "en", "--kinds").out.split("\n")
    assert cli("wordnet", "perro", "--lang", "es", "--translate", "en").out.startswith("1.00  dog")
    assert cli("wordnet", "dog", "--lang", "en", "--similarity", "dog").out == "1.000\n"
    assert cli("wordnet", "zzzz", "--lang", "en").status == 2
