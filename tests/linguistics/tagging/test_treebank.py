import gzip

import pytest

from pesquisa.linguistics import PesquisaError
from pesquisa.linguistics.language import Language
from pesquisa.linguistics.tagging.examples import read_examples
from pesquisa.linguistics.tags import UPOS, feature_text
from pesquisa.linguistics.treebank import gold_analysis, read_conllu

SAMPLE = """\
# newdoc id = uno
# text = Salió del río.
0.1 _ _ PRON _ _ _ _ _ _
1 Salió salir VERB v Person=3 0 root _ _
2-3 del _ _ _ _ _ _ _ _
2 de de ADP _ _ 4 case _ _
3 el el DET _ _ 4 det _ _
4 río río NOUN _ Gender=Masc 1 obl _ NER=B-LOC|SpaceAfter=No
5 . . PUNCT _ _ 1 punct _ _

# newpar
1 De de ADP _ _ _ _ _ Guess=Yes
2 hecho hacer VERB _ VerbForm=Part _ _ _ Guess=Yes

# newdoc id = dos
1 buen buen ADJ _ _ _ _ _ _
2 hecho hecho NOUN _ Gender=Masc _ _ _ _
"""
CONLLU = "".join(line if line[0] == "#" else line.replace(" ", "\t") for line in SAMPLE.splitlines(keepends=True))


@pytest.fixture
def path(tmp_path):
    (tmp_path / "t.conllu").write_text(CONLLU, "utf-8")
    return tmp_path / "t.conllu"


def test_words_multiword_tokens_and_empty_nodes_are_kept_apart(path):
    first, second, third = read_conllu(path)
    assert [word.form for word in first.words] == ["Salió", "de", "el", "río", "."]
    assert first.words[3] == ("río", "río", "NOUN", "_", "Gender=Masc", 1, "obl", {"NER": "B-LOC", "SpaceAfter": "No"})
    assert first.multiwords == [(1, 3, "del", {})]
    assert [(at, node.upos) for at, node in first.empty_nodes] == [(0, "PRON")]
    assert (second.text, second.document, second.new_paragraph, third.document) == ("De hecho", "uno", True, "dos")


def test_gold_analysis_has_offsets_into_each_document(path):
    analysis = gold_analysis(read_conllu(path), "es")
    words = analysis.words
    assert analysis.texts == ["Salió del río.\n\nDe hecho", "buen hecho"]
    spelled = [analysis.texts[d][s:e] for d, s, e in zip(words.owners(), words.start, words.end, strict=True)]
    assert spelled == ["Salió", "del", "del", "río", ".", "De", "hecho", "buen", "hecho"]
    assert analysis.sentences.tolist() == [0, 5, 7, 9]


@pytest.mark.parametrize(
    "content", [gzip.compress(CONLLU.encode()), CONLLU.replace("\n", "\r\n").encode("utf-16"), CONLLU.encode("cp1252")]
)
def test_packing_and_encoding_make_no_difference(path, content):
    expected = list(read_conllu(path))
    path.write_bytes(content)
    assert list(read_conllu(path)) == expected


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [("\tv\t", " v\t", 4), ("VERB", "VB", 4), ("4\trío", "7\trío", 8), ("\t1\tobl", "\tx\tobl", 8), ("2-3", "2-9", 1)],
)
def test_a_fault_is_reported_with_its_line(path, old, new, line):
    path.write_text(CONLLU.replace(old, new), "utf-8")
    with pytest.raises(PesquisaError) as raised:
        list(read_conllu(path))
    assert (raised.value.code, raised.value.place) == ("bad-treebank", f"{path}:{line}")


def test_corrections_mend_guessed_tags_and_lemmas(path):
    _, (_, mended), (adjective, _) = read_examples([path], Language("es"))
    assert (UPOS[mended.upos], mended.lemma, feature_text(mended.feats)) == ("NOUN", "hecho", "Gender=Masc")
    assert adjective.lemma == "bueno"
