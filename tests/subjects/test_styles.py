"""A style changes how a method is written, and not what it draws."""

import numpy as np
import pytest

from betabench.model.shapes import Case
from betabench.plan.plan import make_plan
from betabench.render.terminal.listing import listing
from betabench.subjects.catalogue import names, subject
from betabench.subjects.r.session import find_r
from betabench.subjects.r.styles import OLDER_R
from support import assert_beta, needs_r

pytestmark = pytest.mark.slow

STYLED = [name for name in names() if subject(name).facts.restyles]
OTHER_STREAM = ("b4pe-paired",)
"""It draws a second uniform that some trials do not use."""


def sample(name, shapes, size):
    return subject(name, "r").source(Case(shapes, "r"))(size, np.random.default_rng(1))


@needs_r
@pytest.mark.parametrize("name", [name for name in STYLED if name not in OTHER_STREAM])
def test_a_style_gives_the_plain_methods_very_sample(name, monkeypatch):
    monkeypatch.setenv(OLDER_R, find_r())
    pairs = [(2.0, 5.0), (9.0, 3.0), (4.0, 4.0), (0.3, 0.6), (0.5, 3.0), (3.0, 0.5)]
    covered = [shapes for shapes in pairs if not subject(name).refusal(Case(shapes, "r"))]
    assert covered
    for shapes in covered:
        assert np.array_equal(sample(name, shapes, 200), sample(subject(name).facts.restyles, shapes, 200))


@needs_r
@pytest.mark.parametrize("name", OTHER_STREAM)
def test_a_style_with_another_stream_has_the_right_law(name):
    assert_beta(sample(name, (3.0, 7.0), 20_000), 3.0, 7.0)


@needs_r
@pytest.mark.parametrize(("name", "compiled"), [("ba-uncompiled", "FALSE"), ("ba-per-call", "TRUE")])
def test_only_the_uncompiled_style_lacks_byte_code(name, compiled):
    sample(name, (2.0, 5.0), 10)
    code = f"any(grepl('<bytecode', capture.output(print(draw_{name.replace('-', '_')}))))"
    assert subject(name).session.evaluate(code) == compiled


@pytest.mark.parametrize("value", ["", "no-such-rscript"])
def test_the_older_r_is_skipped_unless_it_is_named(value, monkeypatch):
    monkeypatch.setenv(OLDER_R, value)
    assert OLDER_R in subject("ba-older-r").missing()


def test_styles_stay_out_of_the_list_and_the_default_run_and_have_their_own_hashes():
    assert {*listing().split(), *make_plan([]).methods}.isdisjoint(STYLED)
    assert {*STYLED} <= {*make_plan(["styles"]).methods}
    assert len({subject(name).code() for name in STYLED}) == len(STYLED)
