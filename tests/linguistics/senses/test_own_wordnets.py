import pytest

from pesquisa.linguistics import Analyzer, PesquisaError
from pesquisa.linguistics.language import Language
from pesquisa.linguistics.senses import Disambiguator, SensePriors, Translator, WordNet

CAR = "02958343-n"
LMF = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE LexicalResource SYSTEM "WN-LMF-1.1.dtd">
<LexicalResource><Lexicon id="x" language="es">
<LexicalEntry id="e1"><Lemma writtenForm="buga" partOfSpeech="n"/><Sense id="s1" synset="x-02958343-n"/></LexicalEntry>
<LexicalEntry id="e2"><Lemma writtenForm="robotaxi" partOfSpeech="n"/><Sense id="s2" synset="x-robot"/></LexicalEntry>
<Synset id="x-robot" partOfSpeech="n"><Definition>taxi sin conductor</Definition>
<SynsetRelation relType="hypernym" target="x-02958343-n"/></Synset>
</Lexicon></LexicalResource>
"""


@pytest.fixture
def spanish_with(tmp_path):
    def write(name, text, encoding="utf-8"):
        (tmp_path / "es" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "es" / name).write_text(text, encoding)
        return Language("es", tmp_path)

    return write


def senses(language, text, method="supervised"):
    analysis = Analyzer("es", stages=["tagging"], resources=language.resources).analyze(text)
    Disambiguator(language, method).annotate(analysis)
    strings = analysis.vocabulary.strings
    return {strings[form]: strings[sense] for form, sense in zip(analysis.words.form, analysis.sense, strict=True)}


@pytest.mark.parametrize("method", ["supervised", "frequent", "lesk", "graph"])
def test_lmf_adds_words_and_synsets(spanish_with, method):
    language = spanish_with("wordnets/mine.xml", LMF, "utf-16")
    wordnet = WordNet(language)
    assert "buga" in wordnet.synonyms("coche")
    assert wordnet.gloss("x-robot") == "taxi sin conductor"
    assert wordnet.is_a("robotaxi", "vehículo") and "x-robot" in wordnet.hyponyms(CAR)
    assert senses(language, "Vino en el robotaxi del banco.", method)["robotaxi"] == "x-robot"


def test_tab_files_keep_to_their_language(spanish_with):
    language = spanish_with("wordnets/mine.tab", f"# mine\n{CAR}\tspa:lemma\tbuga\n{CAR}\tfra:lemma\tbagnole\n")
    assert WordNet(language).synsets("buga") == [CAR]
    assert WordNet(language).synsets("bagnole") == WordNet("es").synsets("buga") == []
    assert "car" in dict(Translator(language, "en").translate("buga"))


def test_synonyms_meet_in_any_context(spanish_with):
    language = spanish_with("synonyms.txt", "# ours\nbanco, caja rural\ncaja rural; BROU\ncoche => buga\n")
    found = senses(language, "Se sentó en un banco del parque. La caja rural y el BROU. Un buga.")
    [[(wanted, probability)]] = SensePriors(language).likely(["brou"])
    assert found["banco"] == found["caja"] == found["BROU"] == wanted and probability == 1
    assert found["buga"] == CAR


@pytest.mark.parametrize(
    ("name", "text", "where"),
    [
        ("synonyms.txt", "a, b\nsolo\n", "synonyms.txt:2"),
        ("wordnets/a.tab", f"{CAR}\tlemma\tbuga\nbuga coche\n", "a.tab:2"),
        ("wordnets/a.xml", LMF.replace("</Synset>", ""), "a.xml:8"),
        ("wordnets/a.xml", LMF.replace(' writtenForm="buga"', ""), "a.xml:4"),
        ("wordnets/a.xml", LMF.replace('language="es"', 'language="fr"'), "a.xml"),
        ("wordnets/a.xml", '<!DOCTYPE a [<!ENTITY b "c">]><a/>', "a.xml:1"),
    ],
)
def test_a_bad_file_is_placed(spanish_with, name, text, where):
    with pytest.raises(PesquisaError) as caught:
        WordNet(spanish_with(name, text))
    assert caught.value.code == "bad-wordnet" and where in caught.value.place
