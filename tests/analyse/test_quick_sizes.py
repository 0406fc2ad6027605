"""The cells of a quick run that has several sizes."""

from betabench.analyse.cell_table import cell_table
from betabench.store.choosing import MachineName, chosen_experiments
from betabench.store.runs import read_header, read_run
from support import experiment_file
from synthetic import by_method, write_run


def test_each_cell_knows_the_size_of_a_full_run(tmp_path):
    path = experiment_file(tmp_path, size=[100_000, 10, 3000, 1000])
    write_run(tmp_path / "results", "m", by_method(), [path], quick=True)
    (header,) = (tmp_path / "results").rglob("run.json")
    run = read_run(header.parent, read_header(header.parent))
    cells = cell_table(MachineName("m", "native", "m"), chosen_experiments([run]), {run.name: 0.0})
    assert dict(zip(cells["size"], cells["full_size"], strict=True)) == {5000: 100_000, 10: 10, 1000: 3000, 500: 1000}
