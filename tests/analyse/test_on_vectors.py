"""The paper's findings on vectors, on made-up times."""

import pytest

from betabench.analyse.claims.on_vectors import ratios_to_built_in, verdicts_on_vectors
from betabench.analyse.tables import tables_of
from betabench.papers import MAIN
from betabench.render.on_vectors import vector_tables
from betabench.store.runs import read_runs
from synthetic import write_run

pytestmark = pytest.mark.slow
TIMES = {"r": 50, "ba": 1500, "b4pe": 1000, "ba-vectors": 40, "b4pe-vectors": 80}
FIXED_COSTS = {"r": 50, "ba-vectors": 460}


def cells_of(folder, experiments, **options):
    def nanoseconds(cell):
        return TIMES.get(cell.method, 100) + FIXED_COSTS.get(cell.method, 0) / cell.size

    write_run(folder, "test", nanoseconds, experiments, noise=0.001, **options)
    return tables_of(read_runs(folder, pytest.fail)).cells


@pytest.fixture(scope="module")
def cells(tmp_path_factory):
    return cells_of(tmp_path_factory.mktemp("vectors"), ["vectors", "table01", "table07", "table08"])


def test_each_size_and_the_loop_are_set_against_the_built_in(cells):
    table = ratios_to_built_in(MAIN, cells)
    table = table[(table["method"] == "ba") & (table["row_shapes"] == (2, 5))].sort_values(["on_vectors", "size"])
    assert list(table["ratio"]) == pytest.approx([30, 5, 0.883, 0.808, 0.801], rel=0.01)


def test_a_claim_can_hold_in_loops_and_fail_on_vectors(cells):
    table = verdicts_on_vectors(MAIN, cells).set_index("claim")
    row = table.loc["b4pe-beats-ba"]
    assert (row["in_loops"], row["effect"]) == pytest.approx((1.5, 0.5), rel=0.01)
    assert (row["verdict"], row["pairs"]) == ("opposite", 3)
    assert table["published"].notna().all()
    assert "b2pe-or-b4pe-is-best" in table.index  # though some of its losers are not on vectors
    assert "built-in-beats-gamma" not in table.index


def test_the_table_has_every_method_with_the_fastest_first(cells):
    ratios, _ = vector_tables(cells)
    assert len({row[1].text for row in ratios.rows}) == 12
    assert next(row[1].text for row in ratios.rows if row[0].text == "(2, 5)") == "BA on vectors"


@pytest.mark.parametrize(
    ("experiments", "options", "tables"),
    [
        (["table08"], {}, 0),
        (["vectors"], {"with_r": False}, 0),
        (["vectors"], {}, 2),
        (["vectors"], {"quick": True}, 2),
    ],
)
def test_the_tables_need_only_the_vectors(tmp_path, experiments, options, tables):
    assert len(vector_tables(cells_of(tmp_path, experiments, **options))) == tables
