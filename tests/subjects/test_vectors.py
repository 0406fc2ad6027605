"""The methods on vectors in R: each is right or refuses, stands alone, and pays for its garbage."""

import itertools
import json
from pathlib import Path

import numpy as np
import pytest

from betabench.model.shapes import Case
from betabench.subjects.catalogue import subject
from betabench.subjects.r import vectors
from betabench.subjects.r.methods import RMethod
from support import assert_beta, needs_r

pytestmark = [pytest.mark.slow, needs_r]
each_method = pytest.mark.parametrize("method", vectors.TEXTS)

SHAPES = (0.049, 0.05, 0.4, 0.999, 1.0, 1.001, 1.5, 1.51, 2.0, 7.0, 1e4, 10_001.0)
PAIRS = [
    *[(0.05, 0.05), (0.9, 0.3), (0.5, 5.0), (5.0, 0.5), (0.05, 1e4), (1.0, 2.0), (1.001, 100.0), (1.2, 1.3)],
    *[(1.51, 1.51), (2.0, 5.0), (9.0, 3.0), (5.0, 5.0), (1e4, 1e4)],
]


def cases(method):
    generator = subject(f"{method}-vectors")
    every = [Case(pair, "r") for pair in PAIRS]
    return [case for case in every if not generator.refusal(case) and generator.expected_trials(case) < 30]


def alone(method, code):
    """Evaluate R code in which `draw` is the method's text, with nothing else in reach but R's own packages."""
    draw = f"eval(parse(text = {json.dumps(vectors.TEXTS[method])}), new.env(parent = as.environment('package:stats')))"
    return subject("r").session.evaluate(f"local({{ draw <- {draw}; {code} }})")


def test_every_function_in_the_file_is_a_subject():
    assert len(vectors.SUBJECTS) == vectors.VECTORS.read_text("utf-8").count("function(") == 12


@each_method
def test_it_draws_the_law(method):
    assert cases(method)
    for case in cases(method):
        assert_beta(subject(f"{method}-vectors").source(case)(100_000, np.random.default_rng(1)), *case.shapes)


@each_method
def test_a_copy_draws_the_law_one_at_a_time_and_any_number(method):
    a, b = cases(method)[-1].shapes
    assert alone(method, f"toString(lengths(lapply(c(0, 1, 2, 999), draw, {a}, {b})))") == "0, 1, 2, 999"
    alone(method, f"seed(1); singles <<- replicate(10000, draw(1, {a}, {b})); 'drawn'")
    assert_beta(subject("r").session.sample("function() singles"), a, b)


@each_method
def test_a_copy_stops_just_where_the_harness_refuses(method):
    for a, b in itertools.product(SHAPES, repeat=2):
        refusal = subject(f"{method}-vectors").refusal(Case((a, b), "r"))
        stopped = alone(method, f"inherits(try(draw(0, {a}, {b}), silent = TRUE), 'try-error')") == "TRUE"
        assert stopped == bool(refusal and refusal.status == "outside domain"), (a, b)


@each_method
def test_a_copy_refuses_a_vector_of_shapes(method):
    a, b = cases(method)[0].shapes
    for shapes in (f"c({a}, {a}), {b}", f"{a}, c({b}, {b})"):
        assert "single number" in alone(method, f"tryCatch(draw(2, {shapes}), error = conditionMessage)")


@each_method
def test_its_batch_follows_the_expected_trials(method):
    for case in cases(method):
        a, b = case.shapes
        trials = alone(method, f"body(draw)[[length(body(draw))]] <- quote(trials); draw(0, {a}, {b})")
        assert float(trials) == pytest.approx(subject(method, "r").expected_trials(case), rel=1e-5)


def test_the_manual_prints_the_very_text_that_is_timed():
    manual = (Path(__file__).parents[2] / "docs" / "methods.md").read_text("utf-8")
    assert vectors.TEXTS["ba"] in manual
    assert vectors.TEXTS["johnk"] in manual


@pytest.mark.parametrize(("collections", "expected"), [(0, 1.25), (1, 1.25), (99, 5.0)])
def test_a_timing_pays_for_garbage_once(monkeypatch, collections, expected):
    """A timing takes 1 second, or 5 with a collection, and the share of collections adds a quarter."""
    generator, timings = subject("ba-vectors"), itertools.count()

    def timed(loops):
        if next(timings) >= collections:
            return 1.0
        generator.session.evaluate("gc(); 'collected'")
        return 5.0

    monkeypatch.setattr(RMethod, "timer", lambda *arguments: timed)
    monkeypatch.setattr(vectors, "_garbage_factor", lambda *arguments: 1.25)
    assert generator.timer(Case((2.0, 5.0), "r"), 100, np.random.default_rng(1))(1) == expected


@needs_r
def test_they_leave_the_session_of_the_study_alone():
    vectors, loop = subject("ba-vectors", "r"), subject("ba", "r")
    assert vectors.session is subject("bb-vectors", "r").session
    assert vectors.session.process.pid != loop.session.process.pid
