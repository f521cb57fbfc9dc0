import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pesquisa.linguistics import Analyzer
from pesquisa.linguistics.segmentation.stage import LONGEST_SENTENCE

ANALYZERS = {lang: Analyzer(lang, stages=["segmentation"]) for lang in ("es", "en")}


def cut(text, lang="es", analyzer=None):
    analysis = (analyzer or ANALYZERS[lang]).analyze(text)
    return " | ".join(" ".join(word.form for word in sentence) for sentence in analysis.sentences_of())


@pytest.mark.parametrize(
    ("lang", "text", "expected"),
    [
        ("es", "La Dra. Gil fue a EE. UU. en mayo. Volvió.", "La Dra. Gil fue a EE. UU. en mayo . | Volvió ."),
        ("es", "Vive en EE.UU. Su hijo no.", "Vive en EE.UU. | Su hijo no ."),
        ("es", "Llegó. ¿Y qué? «Nada». Fin", "Llegó . | ¿ Y qué ? | « Nada » . | Fin"),
        ("es", "Lo firmó J. Blanco, según el art. 5.", "Lo firmó J. Blanco , según el art. 5 ."),
        (
            "es",
            "Título\r\n\r\nUna línea cortada por el ancho de la\r\nPágina sigue.",
            "Título | Una línea cortada por el ancho de la Página sigue .",
        ),
        ("es", "Fue al río del pueblo a pedírselo", "Fue a el río de el pueblo a pedir se lo"),
        ("es", "Un caramelo, un pétalo, Carmela", "Un caramelo , un pétalo , Carmela"),
        ("es", "Apruébase. Dámelo diciéndole eso", "Aprueba se . | Da me lo diciendo le eso"),
        ("es", "VAN A DARSELO AL JUEZ", "VAN A DAR SE LO A EL JUEZ"),
        ("es", "un pacto franco-alemán del 5%", "un pacto franco-alemán de el 5%"),
        ("en", "Mr. Lee doesn't e-mail Acme Inc. He cannot.", "Mr. Lee does n't e-mail Acme Inc. | He can not ."),
        ("en", "flow past a plate . the wing stalls .", "flow past a plate . | the wing stalls ."),
        ("en", "Ann's well-known example.org page", "Ann 's well - known example.org page"),
    ],
)
def test_sentences_and_words(lang, text, expected):
    assert cut(text, lang) == expected


def test_users_add_abbreviations(tmp_path):
    (tmp_path / "es").mkdir()
    (tmp_path / "es" / "abbreviations.txt").write_text("Insp.\n")
    assert cut("Vino el Insp. Paz") == "Vino el Insp . | Paz"
    assert (
        cut("Vino el Insp. Paz", analyzer=Analyzer("es", stages=["segmentation"], resources=tmp_path))
        == "Vino el Insp. Paz"
    )


def test_a_text_without_stops_is_still_cut():
    assert np.diff(ANALYZERS["es"].analyze("sol " * 1000).sentences).max() == LONGEST_SENTENCE


PIECES = ["Dr", "etc", "J", "EE.UU.", "del", "darlo", "El", "sol", "7", "don't", " ", " ", "\n", *'.?¿-%"()']


@pytest.mark.parametrize("lang", ANALYZERS)
@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=10).map("".join), max_size=4))
def test_a_batch_changes_no_text_and_loses_nothing(lang, texts):
    together = ANALYZERS[lang].analyze(texts)
    for number, text in enumerate(texts):
        sentences = list(together.sentences_of(number))
        assert sentences == list(ANALYZERS[lang].analyze(text).sentences_of())
        spans = dict.fromkeys((word.start, word.end) for sentence in sentences for word in sentence)
        assert "".join(text[start:end] for start, end in spans) == "".join(text.split())


def test_analyze_prints_conllu(cli):
    lines = cli("analyze", "--text", "Vino del río.", "--lang", "es").out.splitlines()
    assert lines[:3] == ["# newdoc id = 1", "# sent_id = 1-1", "# text = Vino del río."]
    rows = [line.split("\t") for line in lines[3:-1]]
    assert [row[:2] for row in rows] == [
        ["1", "Vino"],
        ["2-3", "del"],
        ["2", "de"],
        ["3", "el"],
        ["4", "río"],
        ["5", "."],
    ]
    assert {len(row) for row in rows} == {10} and rows[1][9] == "TokenRange=5:8" and rows[4][2:4] == ["río", "NOUN"]
