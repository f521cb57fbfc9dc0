"""The measures, against NIST's expected outputs, trec_eval's own code, and worked examples."""

import math
from contextlib import suppress

import pytest
import pytrec_eval
from hypothesis import given, settings
from hypothesis import strategies as st

from pesquisa.eval import evaluate
from pesquisa.eval.measures import MEASURES
from pesquisa.linguistics.errors import PesquisaError, PesquisaWarning

pytestmark = pytest.mark.filterwarnings("ignore::pesquisa.linguistics.errors.PesquisaWarning")

DOCUMENTS = st.sampled_from([f"d{number}" for number in range(25)])
SCORES = st.dictionaries(DOCUMENTS, st.integers(-3, 8).map(lambda half: half / 2), min_size=1)  # with many ties
GRADES = st.dictionaries(DOCUMENTS, st.integers(-1, 3), min_size=1).filter(lambda judged: max(judged.values()) >= 0)
# pytrec_eval is trec_eval 9, which rounds recall levels up where 10 rounds them to the nearest document.
SHARED = sorted(pytrec_eval.supported_measures & MEASURES.keys() - {"iprec_at_recall", "11pt_avg", "relstring"})
QRELS = {"1": {"a": 1, "b": 0, "c": 2, "d": 1}, "2": {"a": 1}}
RUN = {"1": {"a": 4.0, "b": 3.0, "c": 2.0, "x": 1.0, "y": 0.5}}


@settings(max_examples=200)
@given(st.lists(st.tuples(GRADES, SCORES), min_size=1, max_size=3), st.integers(1, 3), st.booleans())
def test_measures_equal_trec_evals(topics, level, judged_only):
    qrels, run = ({str(number): pair[side] for number, pair in enumerate(topics)} for side in (0, 1))
    if judged_only:  # trec_eval 9 has no defined result for a ranking that is left empty
        run = {topic: scores | {max(qrels[topic], key=qrels[topic].get): 1.0} for topic, scores in run.items()}
    theirs = pytrec_eval.RelevanceEvaluator(qrels, SHARED, level, judged_only).evaluate(run)
    ours = evaluate(qrels, run, SHARED, level=level, judged_only=judged_only)
    for label, total in ours.summary.items():
        values = [found[label] for found in theirs.values()]
        assert total == pytest.approx(pytrec_eval.compute_aggregated_measure(label, values), abs=1e-9), label
    for topic, values in ours.topics.items():
        assert values == pytest.approx({label: theirs[topic][label] for label in values}, abs=1e-9)


@given(GRADES, SCORES)
def test_interpolated_precision_is_the_best_at_that_recall_or_beyond(judged, scores):
    relevant = {name for name, grade in judged.items() if grade > 0}
    ranking = sorted(scores, key=lambda name: (scores[name], name), reverse=True)
    found = [(len(relevant.intersection(ranking[:rank])), rank) for rank in range(1, len(ranking) + 1)]
    expected = [
        max((hits / rank for hits, rank in found if hits >= math.floor(tenth / 10 * len(relevant) + 0.5)), default=0)
        for tenth in range(11)
    ]
    ours = evaluate({"1": judged}, {"1": scores}, ["iprec_at_recall", "11pt_avg"]).summary
    assert list(ours.values()) == pytest.approx([*expected, sum(expected) / 11])


PARAMETERS = (
    "-m P.5,7,3 -m recall.20,2000 -m iprec_at_recall.0.1,0.20,.25,.50,.75 -m Rprec_mult.5.0,0.2,0.35"
    " -m utility.2,-1,0,0 -m 11pt_avg..25,.5,.75 -m ndcg.1=3,2=9,4=4.5 -m ndcg_cut.10,20,23 -m success.2,5,20"
)


@pytest.mark.parametrize(
    ("expected", "flags", "qrels", "run"),
    [
        ("out.test", "", "qrels.test", "results.test"),
        ("out.test", "", "qrels.test.with-comments", "results.test"),
        ("out.test.a", "-m all_trec", "qrels.test", "results.test"),
        ("out.test.aq", "-m all_trec -q", "qrels.test", "results.test"),
        ("out.test.aqc", "-m all_trec -q -c", "qrels.test", "results.trunc"),
        ("out.test.aqcM", "-m all_trec -qc -M100", "qrels.test", "results.trunc"),
        ("out.test.aql", "-m all_trec -q -l2 -m relstring.20", "qrels.rel_level", "results.test"),
        ("out.test.meas_params", f"-q {PARAMETERS}", "qrels.test", "results.test"),
        ("out.comment.test", "", "qrels.comment.test.gz", "results.comment.test.gz"),
    ],
)
def test_the_command_prints_nists_expected_output(cli, data, expected, flags, qrels, run):
    folder = data / "formats" / "trec_eval"
    outcome = cli("eval", *flags.split(), folder / qrels, folder / run)
    assert outcome.status == 0
    assert outcome.out.splitlines() == (folder / expected).read_text().splitlines()


def test_f_beta_and_fallout():
    precision, recall = 2 / 5, 2 / 3
    found = evaluate(QRELS, RUN, ["set_Fbeta.2", "set_fallout", "fallout.2,100"], collection_size=103).summary
    f2 = 5 * precision * recall / (4 * precision + recall)
    assert found == pytest.approx({"set_Fbeta_2": f2, "set_fallout": 0.03, "fallout_2": 0.01, "fallout_100": 0.03})


@pytest.mark.parametrize("spelling", ["ndcg_cut.10", "ndcg_cut_10", "ndcg@10", "nDCG@10"])
def test_spellings_of_a_measure(spelling):
    assert evaluate(QRELS, RUN, spelling).summary == {"ndcg_cut_10": pytest.approx(2 / (2.5 + 1 / math.log2(3)))}


@pytest.mark.parametrize(
    "measure", ["nope", "P.0", "P.x", "map.5", "utility.1", "rbp.7", "ndcg.1", "ndcg.1=nan", "set_F.1,2", "fallout"]
)
def test_a_bad_measure_is_refused(measure):
    with pytest.raises(PesquisaError, match="bad-option"):
        evaluate(QRELS, RUN, measure)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(max_examples=400)
@given(
    st.sampled_from(list(MEASURES)),
    st.lists(st.sampled_from(["0", "1", "-1", ".5", "1e8", "1e400", "nan", "1=0", "0=9", "2=.1", ""]), max_size=4),
)
def test_any_parameters_give_numbers_or_our_error(name, parameters):
    with suppress(PesquisaError):
        summary = evaluate(QRELS, RUN, f"{name}.{','.join(parameters)}", complete=True, collection_size=50).summary
        assert all(map(math.isfinite, summary.values()))


def test_topics_missing_on_either_side_draw_warnings():
    with pytest.warns(PesquisaWarning) as said:
        partial = evaluate(QRELS, RUN | {"9": {"a": 1.0}}, ["num_q", "P.1"])
    assert [str(warning.message).split(": ")[-1] for warning in said] == ["9", "2"]
    assert partial.summary == {"num_q": 1, "P_1": 1.0}
    assert evaluate(QRELS, RUN, ["num_q", "P.1"], complete=True).summary == {"num_q": 2, "P_1": 0.5}


def test_no_shared_topic_is_an_error_and_no_shared_document_a_warning():
    with pytest.raises(PesquisaError, match=r"\(001\).*\(1, 2\).*no-shared-topics"):
        evaluate(QRELS, {"001": {"a": 1.0}})
    with pytest.warns(PesquisaWarning, match="spell document ids alike"):
        evaluate(QRELS, {"1": {"A": 1.0}, "2": {"A": 1.0}})
