from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pesquisa.linguistics import Analyzer
from pesquisa.linguistics.tags import UPOS, feature_text
from pesquisa.linguistics.treebank import gold_analysis, read_conllu


@cache
def analyzer(lang):
    return Analyzer(lang, stages=["tagging"])


def readings(analysis):
    strings = analysis.vocabulary.strings
    columns = (analysis.upos, analysis.lemma, analysis.feats, analysis.guessed)
    return [(UPOS[u], strings[lemma], feature_text(int(f)), bool(g)) for u, lemma, f, g in zip(*columns, strict=True)]


def tagged(text, lang="es"):
    return readings(analyzer(lang).analyze(text))


@pytest.mark.parametrize(
    ("lang", "text", "expected"),
    [
        ("es", "El vino vino de Rioja", "el/DET vino/NOUN venir/VERB de/ADP Rioja/PROPN"),
        (
            "es",
            "pon lo que sobre sobre el sobre",
            "poner/VERB él/PRON que/PRON sobrar/VERB sobre/ADP el/DET sobre/NOUN",
        ),
        ("en", "I saw the saw", "i/PRON see/VERB the/DET saw/NOUN"),
        ("en", "She left on the left", "she/PRON leave/VERB on/ADP the/DET left/NOUN"),
    ],
)
def test_context_tells_homographs_apart(lang, text, expected):
    assert " ".join(f"{lemma}/{upos}" for upos, lemma, _, _ in tagged(text, lang)) == expected


@pytest.mark.parametrize("retype", [str, str.upper, str.title])
@pytest.mark.parametrize(
    ("lang", "text", "lemmas"),
    [
        ("es", "el camion llego con las raciones", "el camión llegar con el ración"),
        ("es", "energías renovables", "energía renovable"),
        ("en", "the soldiers attacked two villages", "the soldier attack two village"),
        ("en", "laminar boundary layers", "laminar boundary layer"),
    ],
)
def test_common_words_keep_their_lemmas_however_they_are_typed(retype, lang, text, lemmas):
    assert " ".join(lemma for _, lemma, _, _ in tagged(retype(text), lang)) == lemmas


def test_features():
    found = [feats for _, _, feats, _ in tagged("Mañana firmaremos las actas para que él pueda irse.")]
    assert found[1] == "Mood=Ind|Number=Plur|Person=1|Tense=Fut|VerbForm=Fin"
    assert found[3] == "Gender=Fem|Number=Plur"
    assert found[7] == "Mood=Sub|Number=Sing|Person=3|Tense=Pres|VerbForm=Fin"


def test_only_a_guessed_lemma_is_marked():
    found = [(lemma, guessed) for _, lemma, _, guessed in tagged("Ella evalúa los flurbetos.")]
    assert found[1:] == [("evaluar", False), ("el", False), ("flurbeto", True), (".", False)]


def test_a_name_keeps_its_spelling():
    assert [lemma for _, lemma, _, _ in tagged("Habló con Durán en Estados Unidos")][2::2] == ["Durán", "Estados"]


_WORDS = ["El", "vino", "SOBRE", "esta", "está", "Bogotá", "camion", ".", "¿", "3,5", "\n\n", "ǅ", "ß", "İ"]
_TEXTS = st.lists(st.sampled_from(_WORDS) | st.text(max_size=6), max_size=12).map(" ".join)


@given(st.sampled_from(["es", "en"]), st.lists(_TEXTS, max_size=4))
def test_a_text_is_tagged_the_same_alone_as_among_others_and_after_them(lang, texts):
    alone = [found for text in texts for found in readings(Analyzer(lang, stages=["tagging"]).analyze(text))]
    together = analyzer(lang).analyze(texts)
    assert readings(together) == alone
    assert len(alone) == len(together.words)
    assert all(lemma for _, lemma, _, _ in alone)


def test_huge_tokens_and_sentences():
    assert len(tagged("a" * 1_000_000)) == 1
    assert len(tagged("la casa que " * 20_000)) == 60_000


@pytest.mark.parametrize(("name", "upos", "lemma"), [("es_ancora_ud", 0.975, 0.985), ("en_ewt", 0.95, 0.97)])
def test_the_shipped_models_fit_the_lexicon(data, name, upos, lemma):
    """Their features come from the lexicon, so a large change to it calls for training them again."""
    from pesquisa.linguistics.language import Language
    from pesquisa.linguistics.tagging.stage import Stage

    analysis = gold_analysis(read_conllu(data / "treebanks" / name / "eval.conllu.gz"), name[:2])
    gold = readings(analysis)
    Stage(Language(name[:2]), analysis.vocabulary)(analysis)
    pairs = list(zip(gold, readings(analysis), strict=True))
    assert sum(a[0] == b[0] for a, b in pairs) >= upos * len(pairs)
    assert sum(a[1].lower() == b[1].lower() for a, b in pairs) >= lemma * len(pairs)
