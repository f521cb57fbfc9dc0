import pytest
from hypothesis import given
from hypothesis import strategies as st

from pesquisa.linguistics.senses import Translator

to_spanish, to_english = Translator("en", "es"), Translator("es", "en")


@pytest.mark.parametrize(
    ("english", "spanish", "upos"),
    [
        ("dog", "perro", "NOUN"),
        ("buy", "comprar", "VERB"),
        ("war", "guerra", None),
    ],
)
def test_common_words_go_both_ways(english, spanish, upos):
    assert to_spanish.translate(english, upos)[0] == (spanish, 1)
    assert to_english.translate(spanish, upos)[0] == (english, 1)


def test_names_and_numbers_pass_through():
    assert to_spanish.translate("1984") == [("1984", 1)]
    assert dict(to_spanish.translate("Kuechly", "PROPN"))["kuechly"] == 1
    assert {"londres", "london"} <= dict(to_spanish.translate("London", "PROPN")).keys()


def test_cognates_are_checked_against_the_vocabulary():
    found = Translator("en", "es", {"fototermalizacion"}).translate("photothermalization")
    assert "fototermalizacion" in dict(found)
    assert Translator("en", "es", set()).translate("photothermalization") == [("photothermalization", 1)]


def test_multiword_entries_are_translated_whole():
    [found] = to_spanish.translate_phrases(["two", "credit", "cards"], ["two", "credit", "card"])
    assert (found.start, found.end) == (1, 3) and "tarjeta de crédito" in dict(found.translations)
    assert "credit card" in dict(to_english.translate("tarjeta de crédito"))


@given(st.text(max_size=40))
def test_weights_fall_from_one(word):
    weights = [weight for _, weight in to_english.translate(word)]
    assert weights == sorted(weights, reverse=True) and weights[:1] in ([], [1])
