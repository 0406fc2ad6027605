"""The search for a cause, and the verdicts under each style, on made-up times."""

import pytest

from betabench.analyse.benches import read_benches
from betabench.analyse.replication import styles, verdicts
from betabench.analyse.replication.verdicts import Verdict
from betabench.papers import MAIN
from betabench.render.pages.links import Links
from betabench.render.pages.styles import causes_text, styles_sections
from synthetic import by_method, write_run


def bench_with(folder, times, experiments=("styles",), **options):
    write_run(folder, "test", by_method(**times), experiments, noise=0.001, **options)
    return read_benches(folder, pytest.fail)[0]


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    times = {"ba": 85, "b4pe": 78, "ba-per-call": 154, "b4pe-per-call": 200, "b2pe-per-call": 200}
    return bench_with(tmp_path_factory.mktemp("styles"), times)


def test_only_the_variant_with_the_printed_ratios_reproduces_them(bench):
    (match,), others = styles.possible_causes(MAIN, bench)
    assert (match.style, match.only) == ("one call for each variate", ("BA",))
    assert [each.printed for each in match.ratios] == pytest.approx([1.54, 1.98], abs=0.01)
    assert [each.ours.value for each in match.ratios] == pytest.approx([1.54, 1.97], abs=0.01)
    assert [each.only for each in others if each.style == "an older R"] == [()]
    assert "one call for each variate in BA alone" in causes_text(bench)
    assert "possible cause only" in causes_text(bench)


def test_each_style_is_judged_on_its_own_cells(bench):
    columns = styles.styled_outcomes(MAIN, bench)
    assert next(iter(columns)) == "Plain loops"
    ba_over_b2pe = verdicts.by_comparison(columns)["10a"]
    assert [each.effect.value for each in ba_over_b2pe.values()] == pytest.approx([0.85, 0.85, 0.77, 1], abs=0.01)
    assert ba_over_b2pe["Byte-code compiler off"].verdict is Verdict.NO_DIFFERENCE
    causes, survival = styles_sections(bench, Links(bench))
    assert causes.blocks[0].text.startswith("For BA ÷ B2PE and BA ÷ B4PE")
    surviving, _, differing = survival.blocks[0].text.partition("depends on the style")
    assert MAIN.lead in differing
    assert "1a" in surviving


def test_it_says_so_when_nothing_reproduces_the_ratios(tmp_path):
    assert causes_text(bench_with(tmp_path, {}, ("styles-causes",))).startswith("None of")


@pytest.mark.parametrize(("experiment", "with_r"), [("table07", True), ("styles", False)])
def test_without_results_there_is_no_section(tmp_path, experiment, with_r):
    bench = bench_with(tmp_path, {}, (experiment,), with_r=with_r)
    assert styles_sections(bench, Links(bench)) == []
    assert causes_text(bench) == ""
