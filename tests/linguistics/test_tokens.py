import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pesquisa.linguistics.vocabulary import Vocabulary, fold


def forms(text):
    vocabulary = Vocabulary()
    return [vocabulary.strings[number] for number in vocabulary.tokenize([text])[3]]


@pytest.mark.parametrize(
    "token",
    ["C++", "C#", "AT&T", "I+D", "O'Donnell", "don't", "EE.UU.", "10:30", "1.234,5", "ana.gil@example.org",
     "https://example.org/a_(b)?c=1", "www.example.org", "..."],
)  # fmt: skip
def test_stays_one_token(token):
    assert forms(f"({token}), y") == ["(", token, ")", ",", "y"]


def test_splits_hyphens_possessives_and_punctuation():
    assert forms("¿Ana's co-op? Sí.") == ["¿", "Ana", "'s", "co", "-", "op", "?", "Sí", "."]


def test_soft_hyphens_are_invisible():
    assert forms("eco\u00adnomía") == ["economía"]


@given(st.text("aeinñáéü'.-&+ 1C\n", max_size=40))
def test_composed_and_decomposed_text_give_the_same_forms(text):
    assert forms(unicodedata.normalize("NFD", text)) == forms(text)


@given(st.lists(st.text(max_size=60), max_size=4))
def test_offsets_are_python_offsets_and_lose_no_letter(texts):
    vocabulary = Vocabulary()
    documents, starts, ends, numbers = vocabulary.tokenize(texts)
    for at, text in enumerate(texts):
        rows = range(documents[at], documents[at + 1])
        covered = [i for row in rows for i in range(starts[row], ends[row])]
        assert covered == sorted(set(covered))
        assert {i for i, letter in enumerate(text) if letter.isalnum()} <= set(covered)
        for row in rows:
            written = text[starts[row] : ends[row]].translate(dict.fromkeys([0xAD, 0x200C, 0x2060]))
            assert vocabulary.strings[numbers[row]] == unicodedata.normalize("NFC", written)


@given(st.text(st.characters(max_codepoint=255), max_size=80))
def test_latin_1_text_is_cut_as_any_other(text):
    assert forms(f"{text} €") == [*forms(text), "€"]


def test_folding_keeps_the_letter_enye():
    assert fold("CAMPAÑA Pingüino Camión") == "campaña pinguino camion"
