"""`betabench recommend`, on results whose truth is known."""

from betabench.machine import fingerprint
from support import betabench
from synthetic import by_method, write_run


def test_recommend(tmp_path):
    times = by_method(ba=30, bc=40, sw1=20, sw2=None, numpy=50, r=1)
    write_run(tmp_path, "other", times)
    shown = betabench("recommend", 5, 0.5, "--size", 10_000, "--results", tmp_path).output
    assert all(
        words in shown for words in ("no results for this machine", "other", "Use sw1", "measured at (0.5, 5)", "bc")
    )
    shown = betabench("recommend", 0.45, 0.55, "--size", "1e6", "--results", tmp_path).output
    assert all(words in shown for words in ("Use ba", "computed from (0.5, 0.5)"))
    write_run(tmp_path, "mine", by_method(bc=1), machine={"fingerprint": fingerprint.describe_machine().fingerprint})
    shown = betabench("recommend", 5, 0.5, "--results", tmp_path).output
    assert shown.startswith("Use bc")
    assert shown.split("\n\n")[0].endswith(', method="bc")')
    for arguments in ([-1, 2], [1, "nan"], [1, 2, "--size", 0], [1, 2, "--size", "10.000"]):
        assert betabench("recommend", *arguments, "--results", tmp_path).exit_code == 2


def r_answer(results, *arguments):
    return betabench("recommend", *arguments, "--results", results).output.split("\n\n")[-1]


def test_in_r_vectors_win_large_samples_and_the_built_in_wins_single_draws(tmp_path):
    def nanoseconds(cell):
        fixed, each = {"r": (1000, 80), "ba-vectors": (7000, 60), "gamma": (0, 90)}.get(cell.method, (9000, 2000))
        return fixed / cell.size + each

    write_run(tmp_path, "test", nanoseconds, ["vectors", "table09"], noise=0.001)
    large = r_answer(tmp_path, 2, 5)
    assert all(words in large for words in ("use BA on vectors", "measured at (2, 5)", "ba_vectors(10000, 2, 5)"))
    assert "Gamma" in large
    single = r_answer(tmp_path, 3, 5, "--size", 1)
    assert all(words in single for words in ("use R rbeta", " 1.1", "computed from (2, 5)"))
    assert "Gamma" not in single  # its fixed cost is not known, so it would seem the fastest
    assert "on vectors" not in r_answer(tmp_path, 0.01, 5)


def test_in_r_a_loop_is_called_one_and_a_style_is_not_offered(tmp_path):
    write_run(tmp_path, "test", by_method(ba=10, **{"ba-per-call": 1}), ["table08", "styles-per-call"])
    shown = r_answer(tmp_path, 0.5, 5)
    assert all(words in shown for words in ("use BA for", "scalar loop"))


def test_without_r_the_answer_says_what_times_it(tmp_path):
    write_run(tmp_path, "test", by_method(), with_r=False)
    assert "`make bench` times R" in r_answer(tmp_path, 0.5, 5)
