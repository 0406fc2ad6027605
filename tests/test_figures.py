"""The figures in the README and the docs follow from the published runs."""

import re

import pytest

from betabench.analyse.claims import summary
from betabench.analyse.claims.on_vectors import ratios_to_built_in
from betabench.analyse.claims.styles import styled_ratios
from betabench.analyse.comparing import cpus, winners, worth
from betabench.analyse.libraries import gains, r_packages, whole_processes
from betabench.analyse.views import grid, study_times
from betabench.papers import MAIN
from blocks import published
from generate import BLOCKS, DOCS, MARKED, PAGES, regenerated

pytestmark = pytest.mark.slow

README = (DOCS.parent / "README.md").read_text(encoding="utf-8")
FINDINGS = " ".join(README.partition("## Findings\n")[2].partition("\nThe table gives")[0].split())
NAMES = r"Zen \d|R 4\.\d|(at least|above) 1\b|\]\([^)]*\)"


def test_no_block_is_stale():
    texts = {page.name: page.read_text(encoding="utf-8") for page in PAGES}
    assert [name for name, text in texts.items() if regenerated(text) != text] == [], "run python docs/generate.py"
    assert BLOCKS.keys() <= {block[2] for text in texts.values() for block in MARKED.finditer(text)}
    assert all(text.count("<!-- generated") == len(MARKED.findall(text)) for text in texts.values())


def test_a_block_that_nothing_generates_is_refused():
    with pytest.raises(LookupError, match="misspelt"):
        regenerated("<!-- generated: misspelt -->\n3 times\n<!-- end -->")


def test_the_findings_are_short():
    assert 100 < len(FINDINGS.split()) - FINDINGS.count(" - ") <= 250


def test_the_cost_of_a_whole_script_follows_from_the_published_runs():
    costs = {each.library: each for each in whole_processes(published.report().here)}
    ours, numpy = (f"{costs[name].seconds:.2f} s and {costs[name].megabytes:.0f} MB" for name in ("betadraw", "NumPy"))
    assert f"takes {ours}, against {numpy} with NumPy" in " ".join(README.split())


def test_each_figure_of_the_findings_follows_from_the_published_runs():
    report = published.report()
    cells = report.here.cells
    ratios = summary.main_ratios(MAIN, cells, "r").set_index("claim")
    in_r = grid(study_times(cells), "r").pivot_table("value", "row_shapes", "method")
    rbeta_wins = (in_r["r"] < in_r[list(MAIN.coded_methods)].min(axis=1)).sum()
    over_numpy = gains(report.here).query("usual and headline")["ratio"].min()
    study = worth.study_pairs(worth.real_cpus(report.machines, report.title), report.title)
    zen1 = cpus.language_speeds(study["AMD EPYC (Zen 1)"].turned()).set_index("engine").loc["r"]
    others = ("AMD EPYC (Zen 1)", "AMD EPYC (Zen 3)", "Intel Xeon (Ice Lake)")
    *on_amd, on_intel = (winners.winners(study[title]).query("field == 'r'")["clear"].sum() for title in others)
    on_vectors = ratios_to_built_in(MAIN, cells).query("on_vectors and method == 'ba'")
    ba_on_vectors = on_vectors.pivot_table("ratio", "row_shapes", "size").dropna()
    level_from = min(size for size, own in ba_on_vectors.items() if own.between(1 / 1.3, 1.3).all())  # "about level"
    expected = [
        len(in_r),
        rbeta_wins,
        round(ratios.loc["coded-over-built-in", "effect"], -1),
        round(ratios.loc["built-in-over-ninigl", "effect"], 1),
        level_from,
        round(ba_on_vectors[1].mean()),
        MAIN.size,
        round(over_numpy),
        round(100 / ratios.loc["ba-over-b4pe", "effect"] - 100),
        *summary.matching_counts(MAIN, cells),
        round(100 * (summary.MARGIN - 1)),
        *(round(zen1[factor], 1) for factor in ("ratio", "design", "clock")),
        on_intel,
    ]
    cited = re.findall(r"(?<![\w.])\d[\d,]*(?:\.\d+)?", re.sub(NAMES, "", FINDINGS))
    assert [float(figure.replace(",", "")) for figure in cited] == expected
    assert not any(on_amd)  # "never clearly changes"
    assert round(ratios.loc["ba-over-b4pe", "published"]) == 2  # "twice as fast"
    assert set((1 / r_packages(cells).query("library == 'R rBeta2009'")["ratio"]).round()) == {2}
    assert 20 <= ratios.loc["coded-over-built-in", "published"] < 30  # "the paper found the same"
    older = styled_ratios(MAIN, report.here).query("claim == 'ba-over-b4pe' and style == 'an older R'")
    assert (list(older["verdict"]), "older-r 4.1" in "".join(report.here.runs["versions"])) == (["no difference"], True)
    assert set(report.runs_of(study_times(cells))["r"]) == {"4.5.3"}
