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
    assert shown.rstrip().endswith(', method="bc")')
    for arguments in ([-1, 2], [1, "nan"], [1, 2, "--size", 0], [1, 2, "--size", "10.000"]):
        assert betabench("recommend", *arguments, "--results", tmp_path).exit_code == 2
