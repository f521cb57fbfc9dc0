from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pesquisa.linguistics import Analyzer
from pesquisa.linguistics.cascade import Cascade
from pesquisa.linguistics.language import Language
from pesquisa.linguistics.syntax.grammar import RULES, load_grammar


@cache
def analyzer(lang):
    return Analyzer(lang, stages=["syntax"])


def links(analysis, column=None):
    strings, found = analysis.vocabulary.strings, analysis.relations
    column = analysis.words.form if column is None else column
    rows = zip(column[found.head], found.label, column[found.dependent], strict=True)
    return [" ".join(strings[number] for number in row) for row in rows]


def pairs(lang, text):
    analysis = analyzer(lang).analyze(text)
    return {tuple(link.split()[::2]) for link in links(analysis, analysis.family)}


@pytest.mark.parametrize(
    ("lang", "term", "variant"),
    [
        ("es", "medición del contenido", "Conviene medir el contenido."),
        ("es", "negociaciones entre los ministros", "Los ministros negocian."),
        ("es", "medida de tiempo", "Usan medidas de longitud y tiempo."),
        ("es", "contaminación del río", "Cruzaron un río contaminado."),
        ("es", "venta de pisos", "Crece la compra y venta de pisos."),
        ("es", "banco central", "Lo dijo el Banco Central."),
        ("es", "dimisión del ministro", "Habló el ministro que dimitió."),
        ("en", "river pollution", "The river was polluted."),
        ("en", "river pollution", "They crossed a polluted river."),
        ("en", "river pollution", "They studied the pollution of lakes and rivers."),
        ("en", "library science", "They fund the science of libraries."),
        ("en", "the senator's resignation", "The senator resigned."),
    ],
)
def test_variants_share_their_pair(lang, term, variant):
    (pair,) = pairs(lang, term)
    assert pair in pairs(lang, variant)


def test_head_and_modifier_keep_their_roles():
    assert not pairs("en", "library science") & pairs("en", "science library")


@pytest.mark.parametrize(
    ("lang", "text", "wanted"),
    [
        ("es", "La empresa fue comprada por un banco.", "comprada passive_subject empresa, comprada agent banco"),
        ("es", "Ayer llegaron los ministros.", "llegaron subject ministros"),
        ("es", '"Es tarde", dijo el juez.', "dijo subject juez"),
        (
            "es",
            "El banco que compró la empresa despidió a los obreros.",
            "despidió subject banco, despidió object obreros",
        ),
        (
            "es",
            "La casa que el banco vendió es grande.",
            "vendió object casa, vendió subject banco, casa attribute grande",
        ),
        ("es", "Critican la política de precios agraria.", "política modifier agraria, política modifier precios"),
        ("es", "El alcalde, Juan Pérez, la firmó.", "alcalde apposition Juan, firmó subject alcalde, firmó object la"),
        ("es", "El juez decidió cerrar la fábrica.", "cerrar subject juez, cerrar object fábrica"),
        ("en", "The firm was bought by a bank in Ohio.", "bought passive_subject firm, bought agent bank"),
        ("en", "The bank that bought the firm closed a plant.", "bought subject bank, closed subject bank"),
        ("en", "The judge said the firm owns a plant.", "said subject judge, owns subject firm"),
        ("en", "The water is cold.", "water attribute cold, is subject water"),
        ("en", "The firm bought a plant and sold a mine.", "sold subject firm, sold object mine"),
    ],
)
def test_clause_relations(lang, text, wanted):
    assert set(wanted.split(", ")) <= set(links(analyzer(lang).analyze(text)))


WORDS = "el la casa de y que compró ha sido , . ( ) \" grande Juan 3 euros no se the of and was sold 's to who \n\n"


@pytest.mark.parametrize("lang", ["es", "en"])
@given(st.lists(st.lists(st.sampled_from(WORDS.split(" ")), max_size=15).map(" ".join), max_size=3))
def test_results_stay_inside_sentences_and_ignore_batching(lang, texts):
    analysis = analyzer(lang).analyze(texts)
    chunks, relations = analysis.chunks, analysis.relations
    for first, second in (chunks.start, chunks.end - 1), (relations.head, relations.dependent):
        assert np.array_equal(*(analysis.sentences.searchsorted(words, "right") for words in (first, second)))
    assert (chunks.start[1:] >= chunks.end[:-1]).all()
    assert (np.diff(relations.head) >= 0).all()
    assert (relations.head != relations.dependent).all()
    assert links(analysis) == [link for text in texts for link in links(analyzer(lang).analyze(text))]


def test_links_grow_in_step_with_an_endless_coordination():
    half = "casas, " * 3000 + "pisos y coches"
    assert len(analyzer("es").analyze(f"Las {half} de {half}").relations.head) < 20_000


@pytest.mark.parametrize("lang", ["es", "en"])
def test_the_compiled_grammar_is_that_of_the_rule_files(lang):
    language = Language(lang)
    analysis = analyzer(lang).analyze("El banco que compró la casa quebró. The bank that bought the house failed.")
    compiled, read = load_grammar(language), Cascade.load(language.shipped(RULES), language)
    assert list(compiled.run(analysis).trace()) == list(read.run(analysis).trace())


def test_a_users_grammar_file_replaces_the_shipped_one(tmp_path):
    (tmp_path / "en/grammar").mkdir(parents=True)
    rules = 'include "groups.rules"\nphase mine\nrule r = a:NP b:VP ; link b doer a'
    (tmp_path / "en/grammar/clauses.rules").write_text(rules)
    analysis = Analyzer("en", stages=["syntax"], resources=tmp_path).analyze("The bank closed the plant.")
    assert links(analysis) == ["closed doer bank"]
