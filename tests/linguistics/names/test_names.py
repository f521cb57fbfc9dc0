from itertools import product
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pesquisa.linguistics import Analyzer
from pesquisa.linguistics.errors import PesquisaError
from pesquisa.linguistics.names._crf import Batch, Field
from pesquisa.linguistics.names.corpora import MAYBE_MISC, UNKNOWN, Name, read_texts, spans
from pesquisa.linguistics.names.features import ANY_LABEL, ATTRIBUTES
from pesquisa.linguistics.names.gazetteer import normalise
from pesquisa.linguistics.names.training import ROUNDS, _moves, train
from pesquisa.linguistics.tags import ENTITIES

ANALYZERS = {lang: Analyzer(lang, stages=["names"]) for lang in ("es", "en")}


def names_of(analysis):
    """For each text, its names as (written, label, value)."""
    words, names, found = analysis.words, analysis.names, [[] for _ in analysis.texts]
    for start, end, label, value in zip(names.start, names.end, names.label, names.value, strict=True):
        text = words.owners()[start]
        written = analysis.texts[text][words.start[start] : words.end[end - 1]]
        found[text].append((written, ENTITIES[label], analysis.vocabulary.strings[value]))
    return found


def marked(analyzer, text):
    for written, label in dict.fromkeys(name[:2] for name in names_of(analyzer.analyze(text))[0]):
        text = text.replace(written, f"[{label} {written}]")
    return text


def with_gazetteer(folder, lines, lang="es"):
    (folder / lang).mkdir()
    (folder / lang / "names.txt").write_text(lines, "utf-8")
    return Analyzer(lang, stages=["names"], resources=folder)


@pytest.mark.parametrize(
    ("lang", "expected"),
    [
        ("es", "El [ORG Ministerio de Educación, Cultura y Deporte] convocó las becas."),
        ("es", "La Dra. [PER Elvira Zunzunegui] viajó a [LOC Bogotá], [LOC Lima] y [LOC Quito]."),
        ("es", "AYER [PER MARTA RUIZ OCHOA] VISITO EL [ORG BANCO DE ESPANA]."),
        ("es", "historia de [LOC buenos aires]"),
        ("es", "La casa tiene un banco de madera."),
        ("en", "[ORG Brenwick Paper Corp] said Mr. [PER Alan Voss] will move to [LOC Denver]."),
        ("en", "GUNMEN KILLED MAYOR [PER RAMON ZELEDON ARAUZ] IN [LOC SAN MIGUEL] ON MONDAY."),
        ("en", "heat transfer in a laminar boundary layer ."),
    ],
)
def test_names_are_found_however_they_are_typed(lang, expected):
    text = expected.replace("]", "")
    for label in ENTITIES:
        text = text.replace(f"[{label} ", "")
    assert marked(ANALYZERS[lang], text) == expected


def test_spellings_of_a_name_share_its_value():
    texts = ["Lo dijo el Banco de España.", "LO DIJO EL BANCO DE ESPANA.", "lo dijo el banco\nde españa."]
    assert {found[0][2] for found in names_of(ANALYZERS["es"].analyze(texts))} == {"banco de espana"}
    texts = ["Viajó a EE. UU. en mayo.", "Viajó a EE.UU. en mayo.", "Viajó a Estados Unidos en mayo."]
    assert {found[0][2] for found in names_of(ANALYZERS["es"].analyze(texts))} == {"estados unidos"}
    assert normalise("O’Brien-Smith & Co., S.A.") == "obrien smith & co sa"


WORDS = "Juan García de del la Banco ESPAÑA Inc. S.A. y , . - ¿ 3 vino Madrid 😀 ß İ"
PIECES = [*WORDS.split(), "\n\n", "\0", ""]


@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=30).map(" ".join) | st.text(max_size=20), max_size=4))
def test_names_are_ordered_inside_sentences_and_independent_of_the_batch(texts):
    analysis = ANALYZERS["es"].analyze(texts)
    names = analysis.names
    assert (names.start < names.end).all() and (names.end[:-1] <= names.start[1:]).all()
    first, last = (analysis.sentences.searchsorted(at, "right") for at in (names.start, names.end - 1))
    assert (first == last).all()
    assert names_of(analysis) == [names_of(ANALYZERS["es"].analyze(text))[0] for text in texts]


def test_endless_capitals_are_not_one_name():
    names = ANALYZERS["en"].analyze(["Acme " * 20_000, "X" * 100_000]).names
    assert (names.end - names.start <= 32).all()


@pytest.mark.parametrize("seed", range(5))
def test_decoding_finds_the_path_that_brute_force_does(seed):
    random, size = np.random.default_rng(seed), 3
    moves = _moves() + random.normal(size=(17, 17)).astype(np.float32)
    allowed = (random.integers(0, ANY_LABEL, size) & ~1 | 1 << 4).astype(np.uint32)
    types, bounds = np.zeros((1, len(ATTRIBUTES)), np.uint32), np.array([0, size], np.int32)
    batch = Batch(types, np.zeros(size, np.int32), bounds, bounds, np.zeros(size, np.uint32), allowed)
    field = Field(np.zeros((0, 3, 3), np.int32), np.zeros(4, np.uint32), np.zeros((4, 16), np.int8), moves, 1.0)
    paths = product(*([label for label in range(17) if bits >> label & 1] for bits in allowed.tolist()))
    assert tuple(field.label(batch)) == max(paths, key=lambda path: moves[[0, *path], [*path, 0]].sum())


def test_the_users_names_stand(tmp_path):
    lines = "# ours\nORG Mesa del Agua | MdA; Mesa\nloc\tMesa del Agua Alta\nMISC Juan García\nPER Plan B-7\n"
    analyzer = with_gazetteer(tmp_path, lines)
    texts = ["la MESA DEL AGUA", "Según la MdA, no.", "Subió a Mesa del Agua Alta.", "Vio a Juan Garcia y el plan B 7."]
    assert names_of(analyzer.analyze(texts)) == [
        [("MESA DEL AGUA", "ORG", "mesa del agua")],
        [("MdA", "ORG", "mesa del agua")],
        [("Mesa del Agua Alta", "LOC", "mesa del agua alta")],
        [("Juan Garcia", "MISC", "juan garcia"), ("plan B 7", "PER", "plan b 7")],
    ]
    assert marked(analyzer, "Puso la mesa para Mesa.") == "Puso la mesa para [ORG Mesa]."
    across = names_of(analyzer.analyze(["Habló Juan", "García calló.", "Habló Juan. García calló."]))
    assert all(value != "juan garcia" for found in across for _, _, value in found)


@pytest.mark.parametrize("lines", ["", "# nothing yet\n", "ORG ---\n"])
def test_an_empty_gazetteer_changes_nothing(tmp_path, lines):
    assert marked(with_gazetteer(tmp_path, lines), "Vive en Lima.") == "Vive en [LOC Lima]."


@pytest.mark.parametrize("line", ["Banco de España", "ORG", "ORG ; |"])
def test_a_bad_gazetteer_line_is_placed(tmp_path, line):
    with pytest.raises(PesquisaError) as error:
        with_gazetteer(tmp_path, f"LOC Lima\n{line}\n")
    assert error.value.code == "bad-gazetteer" and error.value.place.endswith("names.txt:2")


def test_every_tagging_scheme_gives_the_same_spans():
    schemes = ["B-PER I-PER B-PER O B-LOC", "I-PER I-PER B-PER B-DATE I-LOC", "B-PERSON L-PERSON U-PERSON O U-GPE"]
    for tags in schemes:
        assert spans(tags.split()) == [Name(0, 2, "PER"), Name(2, 3, "PER"), Name(4, 5, "LOC")]


def test_columns_and_treebanks_are_read_alike(tmp_path):
    rows = [("Ana", "B-PER"), ("Gil", "I-PER"), ("lee", "O"), ("#", "O"), ("Rayuela", "O")]
    files = {
        "conll": "-DOCSTART- -X- O\n\n" + "".join(f"{word} NN {tag}\n" for word, tag in rows),
        "iob2": "# text = Ana\n" + "".join(f"{n}\t{word}\t{tag}\t-\t-\n" for n, (word, tag) in enumerate(rows, 1)),
        "conllu": "".join(f"{n}\t{word}" + "\t_" * 7 + f"\tNER={tag}\n" for n, (word, tag) in enumerate(rows, 1)),
    }
    for name, content in files.items():
        (tmp_path / name).write_text(content)
        [[example]] = read_texts(tmp_path / name)
        assert example.words == [word for word, _ in rows]
        assert example.names == [Name(0, 2, "PER"), Name(4, 5, MAYBE_MISC)]


def test_names_are_taken_from_mentions(tmp_path):
    rows = [
        ("the", "DET", 3, "det", "Entity=(1-organization"),
        ("Red", "PROPN", 3, "compound", "_"),
        ("Cross", "PROPN", 4, "nsubj", "Entity=1)"),
        ("helps", "VERB", 0, "root", "_"),
        ("Ohio", "PROPN", 6, "compound", "Entity=(2-person"),
        ("farmers", "NOUN", 4, "obj", "Entity=2)"),
    ]
    lines = ("{}\t{}\t_\t{}\t_\t_\t{}\t{}\t_\t{}\n".format(n, *row) for n, row in enumerate(rows, 1))
    (tmp_path / "a.conllu").write_text("".join(lines))
    assert read_texts(tmp_path / "a.conllu")[0][0].names == [Name(1, 3, "ORG"), Name(4, 5, UNKNOWN)]


@pytest.mark.parametrize("content", ["", "Ana O\n", "Ana B-PER\nlee verbo\n"])
def test_a_file_without_names_is_refused(tmp_path, content):
    (tmp_path / "a.txt").write_text(content)
    with pytest.raises(PesquisaError, match=r"a\.txt.*bad-treebank"):
        train([tmp_path / "a.txt"], "es", tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_training_learns_a_convention_and_is_repeatable(tmp_path):
    random, lines = Random(1), []
    for _ in range(80):
        ship, town = ("".join(random.choices("bdlmnrst", k=2)).join("Aoa") for _ in range(2))
        lines += [f"Zarpó O\nel O\nbuque O\n{ship} B-ORG\ndesde O\n{town} B-LOC\n. O\n"]
    (tmp_path / "ships.txt").write_text("\n".join(lines), "utf-8")
    steps = []
    first, second = (train([tmp_path / "ships.txt"], "es", tmp_path / name, steps.append) for name in "ab")
    assert first.read_bytes() == second.read_bytes() and sum(steps) == 2 * ROUNDS
    analyzer = Analyzer("es", stages=["names"], resources=tmp_path / "a")
    assert marked(analyzer, "Zarpó el buque Urquel desde Ibarte.") == "Zarpó el buque [ORG Urquel] desde [LOC Ibarte]."


def test_semcor_gives_the_sentences_that_have_a_classed_name(tmp_path):
    (tmp_path / "a.xml").write_text(
        '<corpus><text><sentence><instance lemma="person" pos="NOUN">Ann_Lee</instance><wf>left</wf>'
        '<instance lemma="ohio" pos="NOUN">Ohio</instance></sentence>'
        '<sentence><instance lemma="group" pos="NOUN">Group</instance></sentence></text></corpus>'
    )
    [[example]] = read_texts(tmp_path / "a.xml")
    assert example[:2] == (["Ann", "Lee", "left", "Ohio"], [Name(0, 2, "PER"), Name(3, 4, UNKNOWN)])
