"""`verify --data` accounts for every line, and the advice in its messages works."""

import io
import json
import re
import sys
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from betabench.model.errors import InputError
from betabench.verify.files import lines, text
from betabench.verify.files.account import Account
from betabench.verify.files.sample import opened
from support import betabench

X = np.random.default_rng(1).beta(2, 5, 1200).round(9)
COLUMN = "".join(f"{x}\n" for x in X)
FEW = X[:40]
SPOILERS = [
    "#ZAHL!",
    "#NOMBRE!",
    "#¡NUM!",
    "#N/A",
    "#NV",
    "Err:502",
    "NA",
    "null",
    "nan",
    "0.3x",
    "about 0.28446",
    "-",
    "<0.001",
    "7.5",
    '""',
]


@dataclass
class File:
    above: list[str]
    rows: list[list[str]]
    place: int
    delimiter: str
    between: dict[int, str]
    end: str

    def lines(self):
        body = [[self.between.get(row), self.delimiter.join(cells)] for row, cells in enumerate(self.rows)]
        return self.above + [line for pair in body for line in pair if line is not None]

    def read(self, folder):
        (folder / "x").write_bytes((self.end.join(self.lines()) + self.end).encode())
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(lines, "PIECE", 200)
            with opened(str(folder / "x"), None) as reading:
                return np.concatenate([np.empty(0), *reading.chunks]), reading.account


@st.composite
def files(draw):
    delimiter, point = draw(st.sampled_from([",.", ";,", ";.", "\t.", "\t,", "|."]))
    label = draw(st.sampled_from([None, "{}", "row{}", "{:_}"]))
    labels = [[label.format(n).replace("_", " ")] if label else [] for n in range(980, 980 + FEW.size)]
    rows = [[*before, str(x).replace(".", point)] for before, x in zip(labels, FEW, strict=True)]
    for row in draw(st.sets(st.integers(0, FEW.size - 1), max_size=3)) if label else ():
        rows[row] += draw(st.sampled_from([["check"], ["", "beta", "5"], [""]]))
    above = draw(st.lists(st.sampled_from(["Sample 2 of 5", "Draws", "", "# a = 2, b = 5"]), unique=True))
    if draw(st.booleans()):
        above.append(delimiter.join(["n", "x"] if label else ["x"]))
    between = draw(st.dictionaries(st.integers(0, FEW.size - 1), st.sampled_from(["", " ", "# a note"]), max_size=3))
    return File(above, rows, int(bool(label)), delimiter, between, draw(st.sampled_from(["\n", "\r\n", "\r"])))


@settings(max_examples=150, derandomize=True, deadline=None)
@given(files())
def test_every_line_is_read_or_counted(tmp_path_factory, file):
    values, account = file.read(tmp_path_factory.mktemp("file"))
    assert np.array_equal(values, FEW)
    assert (account.read, account.read + account.skipped.total()) == (FEW.size, len(file.lines()))


@settings(max_examples=300, derandomize=True, deadline=None)
@given(files(), st.data())
def test_spoiled_values_never_leave_a_pass(tmp_path_factory, file, data):
    some, first = st.sets(st.integers(0, FEW.size - 1), min_size=1), st.integers(1, FEW.size).map(range)
    spoiled = data.draw(some | first)
    # A plain word on top of a lone column is its heading, for all that anyone can tell.
    words = ["oops", ""] if file.place else ["oops"] * (0 not in spoiled)
    for row in spoiled:
        file.rows[row][file.place] = data.draw(st.sampled_from(SPOILERS + words))
    try:
        values, account = file.read(tmp_path_factory.mktemp("file"))
    except InputError:
        return
    assert account.read + account.skipped.total() == len(file.lines())
    assert (values.size, np.count_nonzero(~(values <= 1))) == (FEW.size, len(spoiled))  # any one of them fails


def test_an_account_that_does_not_balance_cannot_be_closed():
    with pytest.raises(RuntimeError):
        Account(lines=3, read=2).close()


def verify(path, content, *more):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return betabench("verify", "--data", path, "--shapes", "2,5", *more)


@pytest.mark.parametrize("space", [" ", "\xa0"])
def test_wrong_rows_before_the_thousandth_are_no_title(tmp_path, space):
    values = [0.99] * 999 + [*X]
    rows = "".join(f"{n:_};{x}\n".replace("_", space).replace(".", ",") for n, x in enumerate(values, 1))
    done = verify(tmp_path / "x", "n;x\n" + rows)
    assert (done.exit_code, "2,199 values" in done.output) == (1, True), done.output


@pytest.mark.parametrize("error", ["#ZAHL!", "#NOMBRE!", "#NUM!"])
def test_error_cells_are_nan(tmp_path, error):
    done = verify(tmp_path / "x", "".join(f"{x if n % 10 else error}\n" for n, x in enumerate(X)))
    assert (done.exit_code, "120 of 1,200" in done.output) == (1, True), done.output


def test_the_summary_counts_what_was_skipped(tmp_path):
    done = verify(tmp_path / "x", "x\n\n" + COLUMN + "\n\n")
    assert re.search(r"1,204 .* 1,200 .* 1 heading.* 3 blank", done.output), done.output


@pytest.mark.parametrize(
    "content",
    [
        "1200\n" + COLUMN,
        "1200 1\n" + COLUMN,
        COLUMN + "Total\n",
        "# 0.99\n" + COLUMN,
        "n,x\n" + "".join(f"{n},{x}\n" for n, x in enumerate(X)) + "mean,0.28\n",
        "n,x\n" + "".join(f"{n},{x}\n" for n, x in enumerate(X)) + "1200,0,28\n",
        "oops\noops\n" + COLUMN,
        "x\n-\n" + COLUMN,
        "x\nabout 0.28446\n" + COLUMN,
    ],
    ids=range(9),
)
def test_deleting_the_line_that_is_named_works(tmp_path, content):
    done = verify(tmp_path / "x", content)
    assert done.exit_code == 2, done.output
    kept = content.splitlines(keepends=True)
    del kept[int(re.search(r"line ([\d,]+):", done.output)[1].replace(",", "")) - 1]
    assert verify(tmp_path / "x", "".join(kept)).exit_code == 0


def test_deleting_an_empty_cell_and_the_heading_under_it_works(tmp_path):
    done = verify(tmp_path / "x", 'Report\n""\nx\n' + COLUMN)
    assert (done.exit_code, "2 and 3" in done.output) == (2, True), done.output
    assert verify(tmp_path / "x", "Report\n" + COLUMN).exit_code == 0


def saved(write):
    write(buffer := io.BytesIO())
    return buffer.getvalue()


PAIRS = pd.DataFrame({"u": np.random.default_rng(2).beta(2, 5, X.size).round(9), "v": X})
SEVERAL_COLUMNS = {
    "csv": lambda: PAIRS.to_csv(),
    "tabs": lambda: PAIRS.to_csv(index=False, sep="\t"),
    "json": lambda: PAIRS.to_json(),
    "json records": lambda: PAIRS.to_json(orient="records"),
    "records": lambda: saved(lambda file: np.save(file, np.rec.fromarrays(PAIRS.to_numpy().T, names="u,v"))),
    "parquet": lambda: saved(PAIRS.to_parquet),
    "xlsx": lambda: saved(lambda file: PAIRS.to_excel(file, startrow=2, startcol=1)),
}


@pytest.mark.parametrize("kind", SEVERAL_COLUMNS)
def test_naming_a_column_or_all_works(tmp_path, kind):
    if reader := {"parquet": "pyarrow", "xlsx": "openpyxl"}.get(kind):
        pytest.importorskip(reader)
    content = SEVERAL_COLUMNS[kind]()
    done = verify(tmp_path / "x", content)
    assert (done.exit_code, "'u', 'v'" in done.output, "--column all" in done.output) == (2, True, True), done.output
    for column, count in (("v", "1,200 values"), ("all", "2,400 values")):
        done = verify(tmp_path / "x", content, "--column", column)
        assert (done.exit_code, count in done.output) == (0, True), done.output


@pytest.mark.parametrize("order", ["abx", "xab"])
def test_naming_a_variable_of_octave_works(tmp_path, monkeypatch, order):
    monkeypatch.setattr(text, "HEAD_BYTES", 6000)
    bodies = {"a": "scalar\n2\n", "b": "scalar\n5\n", "x": "matrix\n# rows: 1200\n# columns: 1\n" + COLUMN}
    content = "".join(f"# name: {name}\n# type: {bodies[name]}\n\n" for name in order)
    for more in ([], ["--column", "y"]):
        done = verify(tmp_path / "x", content, *more)
        assert (done.exit_code, "'x'" in done.output, "'a'" in done.output) == (2, True, True), done.output
    assert verify(tmp_path / "x", content, "--column", "x").exit_code == 0


def test_naming_a_sheet_works_and_an_error_cell_fails(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    book.active.append(["Read me first"])
    for name, cells in (("good", X.tolist()), ("bad", ["#NUM!", *X.tolist()])):
        sheet = book.create_sheet(name)
        for cell in cells:
            sheet.append([cell])
    content = saved(book.save)
    advised = re.search(r"--column '(.*?)'", verify(tmp_path / "x", content).output)[1]
    assert [verify(tmp_path / "x", content, "--column", each).exit_code for each in (advised, "bad!")] == [0, 1]


@pytest.mark.parametrize(("package", "write"), [("pyarrow", PAIRS.to_parquet), ("openpyxl", PAIRS.to_excel)])
def test_a_missing_reader_is_named(tmp_path, monkeypatch, package, write):
    pytest.importorskip(package)
    content = saved(write)
    monkeypatch.setitem(sys.modules, package, None)
    done = verify(tmp_path / "x", content)
    assert (done.exit_code, f"pip install {package}" in done.output) == (2, True), done.output


@pytest.mark.parametrize(("item", "status"), [(None, 1), ("oops", 2), (True, 2), ([0.3], 2)])
def test_a_spoiled_item_of_json(tmp_path, item, status):
    assert verify(tmp_path / "x", json.dumps([*X.tolist(), item])).exit_code == status


@pytest.mark.parametrize("content", [str(X), json.dumps(X.tolist())[:-9]], ids=["abridged", "cut short"])
def test_saving_a_broken_list_with_savetxt_works(tmp_path, content):
    done = verify(tmp_path / "x", content)
    assert (done.exit_code, "savetxt" in done.output) == (2, True), done.output
    assert verify(tmp_path / "x", saved(lambda file: np.savetxt(file, X))).exit_code == 0
