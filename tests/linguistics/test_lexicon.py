import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pesquisa.linguistics import Morphology, PesquisaError
from pesquisa.linguistics.language import Language
from pesquisa.linguistics.lexicon import Lexicon, detect_languages
from pesquisa.linguistics.lexicon._automaton import Automaton, minimise
from pesquisa.linguistics.tags import feature_bits

LEXICONS = {code: Lexicon(Language(code)) for code in ("es", "en")}


@given(st.sets(st.text("abñ", max_size=5), min_size=1), st.text("abñ", max_size=6))
def test_the_automaton_numbers_its_words_and_is_minimal(words, other):
    words = sorted(words)
    arrays = minimise(words)
    automaton = Automaton(arrays)
    assert automaton.indexes(words).tolist() == list(range(len(words)))
    assert [automaton.word(rank) for rank in range(len(words))] == words
    assert automaton.index(other) == (words.index(other) if other in words else -1)
    # Myhill and Nerode: one state for each distinct set of endings.
    prefixes = {word[:size] for word in words for size in range(len(word) + 1)}
    assert len(arrays["finals"]) == len({frozenset(w[len(p) :] for w in words if w.startswith(p)) for p in prefixes})
    with pytest.raises(IndexError):
        automaton.word(len(words))


@pytest.mark.parametrize(
    ("lang", "pairs"),
    [
        (
            "es",
            "vendo=vender casas=casa casos=caso economia=economía CAMION=camión VOLCO=volcar lápices=lápiz meses=mes",
        ),
        (
            "es",
            "tuvieron=tener evalúa=evaluar firmaremos=firmar pedírselo=pedir campaña=campaña jóvenes=joven países=país",
        ),
        ("es", "durmió=dormir construyeron=construir condujo=conducir oímos=oír averigüé=averiguar exámen=examen"),
        ("en", "mice=mouse ran=run studies=study stopping=stop news=news analyses=analysis children=child years=year"),
    ],
)
def test_the_likeliest_lemma(lang, pairs):
    words, lemmas = zip(*(pair.split("=") for pair in pairs.split()), strict=True)
    assert [found[0][::2] for found in LEXICONS[lang].lemmas(words)] == [(lemma, False) for lemma in lemmas]


def test_an_ambiguous_word_keeps_its_lemmas():
    vino, casos = LEXICONS["es"].lemmas(["vino", "casos"])
    assert {lemma for lemma, _, _ in vino} == {"vino", "venir"} and len(casos) == 1
    assert sum(share for _, share, _ in vino) == pytest.approx(1)


@pytest.mark.parametrize(
    ("lang", "word", "lemma"),
    [("es", "zorbáticas", "zorbático"), ("es", "zorbificaron", "zorbificar"), ("es", "zorbaciones", "zorbación"),
     ("en", "zorbifiers", "zorbifier"), ("en", "zorbles", "zorble")],
)  # fmt: skip
def test_a_guess_is_marked(lang, word, lemma):
    reading = LEXICONS[lang].readings(word)[0]
    assert (reading.lemma, reading.guessed) == (lemma, True) and word not in LEXICONS[lang]


def test_generation():
    spanish, third = LEXICONS["es"], "Mood=Ind|Tense=Past|Person=3|Number=Plur"
    assert spanish.generate("gato", "NOUN", feature_bits("Gender=Masc|Number=Plur")) == ["gatos"]
    assert spanish.generate("decir", "VERB", feature_bits(third)) == ["dijeron"]
    assert spanish.generate("zorbar", "VERB", feature_bits(third)) == ["zorbaron"]
    assert LEXICONS["en"].generate("run", "VERB", feature_bits("VerbForm=Ger")) == ["running"]


@pytest.mark.parametrize("lang", LEXICONS)
def test_analysis_and_generation_are_inverses(lang):
    lexicon, chance, checked = LEXICONS[lang], random.Random(0), 0
    for word in (lexicon.words.word(chance.randrange(150_000)) for _ in range(600)):
        if word in lexicon and lexicon.restore(word) == word:
            for lemma, upos, feats, _, _ in lexicon.readings(word)[:1]:
                if upos in ("NOUN", "VERB", "ADJ") and word.isascii() == lemma.isascii():
                    forms = lexicon.generate(lemma, upos, feats)
                    assert word in forms or any(
                        lexicon.restore(form) != word and len(form) == len(word) for form in forms
                    )
                    assert all(lemma in {reading.lemma for reading in lexicon.readings(form)} for form in forms)
                    checked += 1
    assert checked > 100


def test_users_add_words_and_stop_words(tmp_path):
    (tmp_path / "es").mkdir()
    (tmp_path / "es" / "words.txt").write_bytes("VERB: guglear*\r\nNOUN Gender=Fem: pymés=pyme\r\n".encode("cp1252"))
    (tmp_path / "es" / "stopwords.txt").write_text("artículo\n- no\n", "utf-16")
    lexicon = Lexicon(Language("es", tmp_path))
    assert [found[0][::2] for found in lexicon.lemmas(["gugleabais", "PYMES"])] == [("guglear", False), ("pyme", False)]
    assert "artículo" in lexicon.stop_words and "no" not in lexicon.stop_words
    (tmp_path / "es" / "words.txt").write_text("# mine\nNOMBRE: pyme\n")
    with pytest.raises(PesquisaError, match=r"words\.txt:2"):
        Lexicon(Language("es", tmp_path))


def test_language_detection():
    texts = [
        "river pollution",
        "EL CAMION VOLCO",
        "negociaciones entre ministros",
        "The Banco de España said so.",
        "",
        "2020",
    ]
    assert detect_languages(texts) == ["en", "es", "es", "en", None, None]


@given(st.text(max_size=12))
def test_any_string_has_a_reading(word):
    for lexicon in LEXICONS.values():
        assert sum(reading.probability for reading in lexicon.readings(word)) == pytest.approx(1)
        assert 1 <= len(lexicon.lemmas([word])[0]) <= 3


def test_the_two_level_notation(cli):
    morphology = Morphology("es")
    assert next(iter(morphology.analyze("gatos"))) == "gato+N+Masc+Pl"
    assert all(morphology.generate(reading) == ["tuvieron"] for reading in morphology.analyze("tuvieron"))
    assert cli("morphology", "gato+N+Masc+Pl", "--lang", "es").out == "gato+N+Masc+Pl\tgatos\n"
    assert cli("morphology", "gato+Plural", "--lang", "es").status == 2
