"""The figures in the README and the docs come from the published runs, and none is typed in."""

import re
from dataclasses import replace

import pytest

import betadraw
from betabench.analyse.estimates import Estimate
from blocks import published, repeatability
from generate import BLOCKS, DOCS, MARKED, PAGES, regenerated

CONSTANTS = (
    "Mathematics 11(24), 4893, 2023",
    f"{len(betadraw.methods())} beta methods",
    "Python 3.11",
    "BSD-3-Clause",
    "95% intervals",
)
NOT_PROSE = re.compile(r"```.*?```|`[^`]*`|\]\([^)]*\)|<img [^>]*>", re.DOTALL)
COUNT = "two|three|four|five|six|seven|eight|nine|ten|tens|dozens|hundreds?|thousands?"
FIGURE = re.compile(
    rf"(?<![\w.])\d[\d,.]*|\b(?:twice|half as|per cent|(?:{COUNT}) (?:of|times|in|seconds|minutes))\b", re.I
)


def typed_figures(text):
    prose = " ".join(NOT_PROSE.sub("", MARKED.sub("", text)).split())
    for constant in CONSTANTS:
        prose = prose.replace(constant, "")
    return FIGURE.findall(prose)


def test_no_block_is_stale():
    """One test for all the pages, so that the runs are read once."""
    texts = {page.name: page.read_text(encoding="utf-8") for page in PAGES}
    assert [name for name, text in texts.items() if regenerated(text) != text] == [], "run python docs/generate.py"
    assert BLOCKS.keys() <= {found[2] for text in texts.values() for found in MARKED.finditer(text)}
    assert all(text.count("<!-- generated") == len(MARKED.findall(text)) for text in texts.values())


def test_a_block_that_nothing_generates_is_refused():
    with pytest.raises(LookupError, match="misspelt"):
        regenerated("<!-- generated: misspelt -->\n3 times\n<!-- end -->")


@pytest.mark.parametrize("page", [DOCS.parent / "README.md", DOCS / "figures.md"], ids=lambda page: page.name)
def test_no_figure_is_typed_outside_the_markers(page):
    assert typed_figures(page.read_text(encoding="utf-8")) == [], "generate it, or add it to CONSTANTS if it is one"


@pytest.mark.parametrize(
    "text",
    ["It is 3.5 times as fast.", "| BB | 12 |", "It gains 4%.", "It is twice as fast.", "Five of its claims hold."],
)
def test_a_typed_figure_is_caught(text):
    assert typed_figures(text)
    assert not typed_figures(f"B2PE\n<!-- generated: any -->\n{text}\n<!-- end -->")


def test_the_agreement_of_two_runs():
    def near(value):
        return Estimate(value, value / 1.02, value * 1.02)

    found = repeatability.agreement([(near(1), near(1.01))] * 8 + [(near(1.1), near(1))] * 2)
    assert found == pytest.approx((10, 0.01, 0.1, 0.02, 0.8))


def test_a_second_run_of_a_machine_gives_its_repeatability(monkeypatch):
    machine = published.machines()[0]
    run = published.native_runs(machine)[0]
    monkeypatch.setattr(repeatability, "PROTOCOL", run.protocol)
    monkeypatch.setattr(published, "runs", lambda: [run])
    assert repeatability.pairs_of_runs().startswith("No machine")
    monkeypatch.setattr(published, "runs", lambda: [run, replace(run, name="again")])
    (row,) = repeatability.pairs_of_runs().splitlines()[2:]
    assert row.startswith(f"| {machine.title} | 1 |")
    assert "| 0.0% | 0.0% |" in row
    assert row.endswith("| 100% |")
