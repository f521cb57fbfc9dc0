"""Significance tests against SciPy's, and the table and plot of a comparison."""

import json
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from pesquisa.eval import compare, write_run
from pesquisa.eval.significance import TESTS, corrected, p_value
from pesquisa.linguistics.errors import PesquisaError, PesquisaWarning

RANKS = {"base": [2, 3, 2, 4, 3, 2, 5, 3, 2, 4, 3, 2], "good": [1] * 11 + [2], "same": [3, 2, 2, 3, 4, 2] * 2}
QRELS = {str(topic): {"hit": 1} for topic in range(12)}
RUNS = {
    name: {str(topic): {"hit": 0.0} | {f"d{n}": 1.0 for n in range(1, rank)} for topic, rank in enumerate(ranks)}
    for name, ranks in RANKS.items()
}


@pytest.mark.parametrize("seed", range(5))
def test_p_values_equal_scipys(seed):
    first, second = np.random.default_rng(seed).random((2, 11)) + np.array([[0.15], [0]])
    assert p_value(first - second, "t") == pytest.approx(stats.ttest_rel(first, second).pvalue)
    assert p_value(first - second, "wilcoxon") == pytest.approx(stats.wilcoxon(first, second).pvalue)
    exact = stats.permutation_test([first - second], np.mean, permutation_type="samples", n_resamples=np.inf)
    assert p_value(first - second, "randomisation") == pytest.approx(exact.pvalue, abs=0.012)


@pytest.mark.parametrize("test", TESTS)
def test_no_evidence_is_not_significant(test):
    assert p_value(np.zeros(9), test) == p_value(np.array([0.4]), test) == 1
    assert p_value(np.full(30, 0.1 + 0.2 - 0.3), test) == 1  # rounding noise
    assert p_value(np.full(30, 0.25), test) < 0.001


def test_wilcoxon_sees_ties_through_rounding_noise():
    ours, theirs = np.random.default_rng(1).integers(0, 11, (2, 60))
    assert p_value(ours / 10 - theirs / 10, "wilcoxon") == pytest.approx(stats.wilcoxon(ours - theirs).pvalue)


@given(st.lists(st.floats(0, 1), max_size=8))
def test_corrections_follow_their_definitions(raw):
    holm = [min(1, max(q * sum(other >= q for other in raw) for q in raw if q <= p)) for p in raw]
    assert corrected(raw, "holm") == pytest.approx(holm)
    assert corrected(raw, "bonferroni") == pytest.approx([min(1, p * len(raw)) for p in raw])
    assert corrected(raw, "none") == raw


def test_each_run_is_tested_against_the_first():
    found = compare(QRELS, RUNS, "recip_rank", correction="bonferroni")
    values = {name: 1 / np.array(ranks) for name, ranks in RANKS.items()}
    for name in "good", "same":
        assert found.means[name] == {"recip_rank": pytest.approx(values[name].mean())}
        p = min(1, 2 * stats.ttest_rel(values[name], values["base"]).pvalue)
        assert found.p_values[name] == {"recip_rank": pytest.approx(p)}
    assert ["▲" in row for row in found.table().splitlines()[2:5]] == [False, True, False]
    assert "▼ |" in compare(QRELS, {name: RUNS[name] for name in ("good", "base")}).table()


def test_columns_come_in_the_order_asked():
    found = compare(QRELS, RUNS, ["ndcg@10", "P.1,5", "map", "iprec_at_recall.0.5"])
    assert list(found.means["base"]) == ["ndcg_cut_10", "P_1", "P_5", "map", "iprec_at_recall_0.50"]


def test_a_run_with_gaps_scores_zero_there_and_is_named():
    with pytest.warns(PesquisaWarning, match="^short: judged topics"):
        found = compare(QRELS, {"short": {"0": {"hit": 1.0}}}, "map")
    assert found.means["short"]["map"] == pytest.approx(1 / 12)
    with pytest.raises(PesquisaError, match=r"^other: no topic"):
        compare(QRELS, RUNS | {"other": {"x": {"hit": 1.0}}})


@pytest.mark.parametrize(
    "options", [{"test": "z"}, {"correction": "x"}, *({"measures": name} for name in ("gm_map", "relstring", "runid"))]
)
def test_bad_options_are_refused(options):
    with pytest.raises(PesquisaError, match="bad-option"):
        compare(QRELS, RUNS, **options)


def test_the_command_tabulates_and_draws(cli, tmp_path):
    (qrels := tmp_path / "qrels").write_text("".join(f"{topic} 0 hit 1\n" for topic in QRELS))
    paths = [tmp_path / name for name in ("base", "_good $^$", "same")]
    for path, run in zip(paths, RUNS.values(), strict=True):
        write_run(path, run)
    outcome = cli("compare", qrels, *paths, "--json", "--plot", plot := tmp_path / "new" / "curves.svg")
    found = json.loads(outcome.out)
    assert found["means"]["_good $^$"]["map"] == pytest.approx(11.5 / 12)
    assert found["curves"]["_good $^$"] == pytest.approx([11.5 / 12] * 11)
    assert ElementTree.parse(plot).getroot().tag.endswith("svg")
    assert "_good" in plot.read_text()
    assert "| same " in cli("compare", qrels, *paths).out
    assert cli("compare", qrels, *paths, "--plot", tmp_path / "curves").status == 2
