"""Agreement beside rules that time nothing, language against CPU, and the names of machines."""

import pytest

from betabench.analyse.benches import read_benches
from betabench.analyse.replication import factors, orders, yardsticks
from betabench.analyse.replication.orders import Likeness
from betabench.analyse.replication.printed import printed_grid
from betabench.papers import MAIN
from betabench.render.pages.machines.factors import factor_tables, language_and_cpu_sentences, movement_figures
from betabench.render.pages.replication import agreement_sentences
from synthetic import by_method, write_run

TABLES = ["table07", "table08"]
TIMES = {"bs": 30, "sw1": 40, "sw2": 45, "b4pe": 50, "b2pe": 60, "ba": 80, "bb": 120, "bc": 130, "bn": 150, "bnm": 180}


def benches(results):
    return read_benches(results, pytest.fail)


def test_the_measure_counts_only_what_both_sides_have():
    first = {(1, 1): {"x": 1, "y": 2, "z": 3}, (1, 2): {"x": 1, "y": 1.01}, (1, 3): {"x": 1, "y": 2}}
    second = {(1, 1): {"x": 3, "y": 1, "z": 2, "w": 0.1}, (1, 2): {"x": 1.02, "y": 1}, (1, 3): {"x": 1}}
    assert orders.likeness(first, second) == orders.likeness(second, first) == Likeness(2, 0, 4, 1)
    assert orders.costly_changes(first, second, 1.05) == orders.costly_changes(second, first, 1.05) == 1


def test_the_papers_own_times_score_in_full_and_the_rules_do_not(tmp_path):
    printed = orders.times(orders.close_cells(MAIN, printed_grid(MAIN)))

    def nanoseconds(cell):
        shapes = tuple(1.0 if shape == 1.001 else shape for shape in cell.shapes)
        return 1e9 * printed[shapes].get(cell.method, 1e-3)

    write_run(tmp_path, "a", nanoseconds, [*TABLES, "parts-counts"], noise=0)
    (bench,) = benches(tmp_path)
    score = yardsticks.view_scores(MAIN, bench)["r"]
    assert (score.everywhere, score.contested.winners, score.contested.rows) == (Likeness(55, 55, 413, 413), 21, 21)
    plain, diagonal, counting = yardsticks.rule_scores(MAIN, bench, "r").values()
    assert [(each.everywhere.winners, each.contested.winners) for each in (plain, diagonal)] == [
        (50, 16),
        (53, 19),
    ]
    assert counting.everywhere.same_orderings < counting.everywhere.orderings == 413
    text = " ".join(agreement_sentences(bench))
    assert all(words in text for words in ("55 of 55", "21 of 21", "gets 53 and 19", "413 of its 413")), text


def test_a_part_of_the_tables_without_counts_is_scored_on_what_it_has(tmp_path):
    write_run(tmp_path, "a", by_method(**TIMES), ["table08"])
    ours, rule = agreement_sentences(*benches(tmp_path))
    assert ("34 of 34" in ours, rule.endswith("gets 34.")) == (True, True)


def test_language_and_cpu_are_asked_of_the_same_rows_and_only_fairly(tmp_path):
    def times(ba_in_r, slowness=1):
        return lambda cell: slowness * by_method(**TIMES | ({"ba": ba_in_r} if cell.engine == "r" else {}))(cell)

    write_run(tmp_path, "a", times(10), TABLES, noise=0)
    write_run(tmp_path, "b", times(10, slowness=2), TABLES, noise=0)
    write_run(tmp_path, "c", times(35), TABLES, noise=0, code="b")
    found = benches(tmp_path)
    in_r = [each for each in factors.between_machines(MAIN, found) if each.views[0] == "r"]
    assert [(each.likeness.changed, bool(each.cautions)) for each in in_r] == [(0, False), (5, True)]
    sentences = language_and_cpu_sentences(found)
    assert "leaving R changes more" in sentences[0]
    assert "at 50 to 55 of 55 pairs" in sentences[1]
    assert "In 1 fair comparison of two machines, the winner changes at 0 of 55 pairs in R" in sentences[2]
    assert len(" ".join(sentences).split()) < 70
    assert any("code differs" in row[-1].text for row in factor_tables(found)[1].rows)
    moved = factors.movement(MAIN, found, "compiled")
    assert (moved.reference, moved.fair) == ("ba", [True, False])
    assert moved.relative["b4pe"] == pytest.approx([50 / 80] * 3)
    assert moved.seconds["b4pe"] == pytest.approx([50e-9, 100e-9, 50e-9])
    assert [len(movement_figures(shown)[0].panels) for shown in (found[:1], found)] == [2, 4]
    assert "cannot say" in language_and_cpu_sentences(found[1:])[-1]


def test_titles_are_readable_and_never_shared(tmp_path):
    zen, xeon = {"cpu": "AMD EPYC", "core": "znver5"}, {"cpu": "Intel(R) Xeon(R) Processor @ 2.60GHz"}
    write_run(tmp_path, "amd-epyc-znver5", by_method(), machine=zen)
    write_run(tmp_path, "amd-epyc-znver5", by_method(), machine=zen, cpu_target="baseline")
    write_run(tmp_path, "my-box", by_method(), machine=zen)
    for core in ("icelake-client", "icelake-server"):
        write_run(tmp_path, f"intel-xeon-{core}", by_method(), machine=xeon | {"core": core})
    assert {bench.label: bench.title for bench in benches(tmp_path)} == {
        "amd-epyc-znver5": "AMD EPYC (Zen 5)",
        "amd-epyc-znver5@baseline": "AMD EPYC (Zen 5), compiled for SSE2",
        "intel-xeon-icelake-client": "Intel Xeon (Ice Lake) no. 1",
        "intel-xeon-icelake-server": "Intel Xeon (Ice Lake) no. 2",
        "my-box": "my-box",
    }
