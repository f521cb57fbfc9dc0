"""Reading qrels, and reading and writing runs."""

from contextlib import suppress

import pytest
import pytrec_eval
from hypothesis import given, settings
from hypothesis import strategies as st

from pesquisa.eval import evaluate, read_qrels, read_run, write_run
from pesquisa.linguistics.errors import PesquisaError, PesquisaWarning


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "1 0 año 2\n1 0 b 0\n2 Q0 c#1 1",
        "# judged in May\r\n\r\n1\t0\taño\t2.0\r\n1\t0\tb\t0\r\n1\t0\tb\t0\r\n2\t0\tc#1\t1\r\n\x1a",
        "query-id\tcorpus-id\tscore\n1\taño\t2\n1\tb\t0\n2\tc#1\t1\n",
        "1 año 2\n1 b 0\n2 c#1 1\n",
        '"1"\t"0"\t"año"\t"2"\n1\t0\t"b"\t0\n2\t0\t"c#1"\t1\n',
        "1,0,año,2\n1,0,b,0\n2,0,c#1,1\n",
        'Juicios;;\nRelevancia;Documento;Consulta\n"2";"año";"1"\n;;\n0;b;1\n1;c#1;2\n',
        "qid iter docno rel\n1 0 año 2\n1 0 b 0\nqid iter docno rel\n2 0 c#1 1\n",
    ],
)
def test_qrels_layouts(saved, text, encoding):
    assert read_qrels(saved(text, encoding)) == {"1": {"año": 2, "b": 0}, "2": {"c#1": 1}}


@pytest.mark.parametrize("text", ["1 5\n1 7\n", "  1  5\t0\t0.000000\n  1  7\t0\t0.000000\n"])
def test_smart_lists_only_what_is_relevant(saved, text):
    assert read_qrels(saved(text)) == {"1": {"5": 1, "7": 1}}


def test_public_qrels_equal_their_resolved_copies(data):
    def resolved(name):
        with (data / "ir" / name / "qrels.txt").open() as file:
            return relevant(pytrec_eval.parse_qrel(file))

    def relevant(qrels):
        return {(topic, name, grade) for topic in qrels for name, grade in qrels[topic].items() if grade > 0}

    assert relevant(read_qrels(data / "formats/cisi/CISI.REL")) == resolved("cisi")
    assert relevant(read_qrels(data / "formats/npl/qrels")) == resolved("npl")
    with pytest.warns(PesquisaWarning, match="Cranfield"):
        assert relevant(read_qrels(data / "formats/cranfield/cranqrel")) == resolved("cranfield")
    adi = read_qrels(data / "formats/adi/ADI.REL")
    assert (len(adi), len(relevant(adi))) == (35, 170)


@pytest.mark.parametrize(
    "text",
    [
        "1 Q0 a 9 2.5 x\n2 Q0 c 1 -1e-3 x and more\n1 Q0 b 1 1 x\n",
        "1;Q0;a;1;2,5;x\n1;Q0;b;2;1;x\n2;Q0;c;1;-0,001;x\n",
        "qid,docno,rank,score\n1,a,0,2.5\n1,b,1,1\n2,c,0,-0.001\n",
    ],
)
def test_run_layouts(saved, text):
    assert read_run(saved(text)) == {"1": {"a": 2.5, "b": 1}, "2": {"c": -0.001}}


@pytest.mark.parametrize(
    ("read", "text", "problem"),
    [
        (read_qrels, "1 0 a 1\n\n1 0 b\n", "3 columns"),
        (read_qrels, "\n\n1 0 a\n1 0 b 1\n1 0 c 1\n", "3 columns and others have 4"),
        (read_qrels, "1 0 a 1\n\n1 0 b 0.5\n", "whole number"),
        (read_qrels, "1 0 a 1\n\n1 0 b inf\n", "whole number"),
        (read_qrels, "1 0 a 1\n\n1 0 a 0\n", "different grade"),
        (read_qrels, "\n\n1 Q0 a 1 2.5 x\n", "6 columns"),
        (read_qrels, "qid,docno,rel\n1,a,1\nTotal,,1\n", "missing"),
        (read_run, "qid,docno,score\n1,a,1\n1\n", "missing"),
        (read_run, "\n\n1 Q0 acta 2024 1 2.5 x\n", "7 columns"),
        (read_run, "\n\n1 0 a 1\n", "4 columns"),
        (read_run, "1 Q0 a 1 2 x\n\n1 Q0 b 2 nan x\n", "not a number"),
        (read_run, "1 Q0 a 1 2 x\n\n1 Q0 a 2 1 x\n", "twice"),
    ],
)
def test_a_bad_line_is_named(saved, read, text, problem):
    with pytest.raises(PesquisaError, match=problem) as caught:
        read(path := saved(text))
    assert caught.value.place == f"{path}:3"


def test_a_header_that_lacks_a_column_is_not_taken_for_a_judgement(saved):
    with pytest.raises(PesquisaError, match="bad-header"):
        read_qrels(saved("query-id\tscore\n1\t1\n"))


PIECES = ["qid", "docno", "score", "1", "0", "-1", "0.5", "nan", "1e999", "a", " ", " ", "\t", ",", ";", '"', "#", "\n"]


@settings(max_examples=300)
@given(st.lists(st.sampled_from([*PIECES, "qid,docno,rel\n", "1 0 a 1\n", "1 Q0 a 1 2 x\n"]), max_size=25).map("".join))
def test_any_text_gives_a_table_or_our_error(saved, text):
    for read, kind in (read_qrels, int), (read_run, float):
        with suppress(PesquisaError):
            for topic, values in read(saved(text)).items():
                assert topic and all(name and type(value) is kind for name, value in values.items())


def test_a_run_is_six_columns_in_trec_evals_order(tmp_path):
    write_run(path := tmp_path / "new" / "a.run", {"5%": {"a": 1.0, "c": 2.5, "b": 1.0}, "6": {}}, tag="%s")
    assert path.read_text() == "5% Q0 c 1 2.500000 %s\n5% Q0 b 2 1.000000 %s\n5% Q0 a 3 1.000000 %s\n"


CLOSE = st.integers(0, 30).map(lambda steps: 1 + steps * 1e-7)


@given(st.dictionaries(st.text("abñ%1", min_size=1), CLOSE | st.floats(allow_nan=False), min_size=1))
def test_writing_keeps_the_order_however_close_the_scores(saved, scores):
    def ranking(values):
        return sorted(values, key=lambda name: (values[name], name), reverse=True)

    write_run(path := saved(""), {"1": scores})
    again = read_run(path)["1"]
    assert list(again) == ranking(again) == ranking(scores)
    assert again == pytest.approx(scores, abs=1e-6)


@pytest.mark.parametrize(
    "qrels",
    [
        "qid,docno,rel\nq 1,mis  notas.txt,1\n",
        "q%201 0 mis%20%20notas.txt 1\n",
        "q%201\tmis  notas.txt\t1\n",
        "q%201\t0\tmis  notas.txt\t1",
    ],
)
def test_ids_with_spaces_meet_their_judgements(saved, tmp_path, qrels):
    run = {"q 1": {"mis notas.txt": 2.0, "mis  notas.txt": 1.0}}
    with pytest.warns(PesquisaWarning, match="%20"):
        write_run(tmp_path / "run", run)
    for form in run, read_run(tmp_path / "run"):
        assert evaluate(read_qrels(saved(qrels)), form, "map").summary == {"map": 0.5}


def test_an_interrupted_run_leaves_the_old_file(tmp_path):
    def answers():
        yield "1", {"a": 1.0}
        raise KeyboardInterrupt

    (path := tmp_path / "run").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_run(path, answers())
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
