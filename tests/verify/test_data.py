"""`verify --data`, on files as people save them."""

import gzip
import json
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from betabench.model.errors import InputError
from betabench.verify.files import lines, text
from betabench.verify.files.sample import opened
from support import COMMAND, betabench

pytestmark = pytest.mark.slow

X = np.random.default_rng(1).beta(2, 5, 1500).round(9)


def rows(form, head="", comma=False, end="\n"):
    spelled = [repr(x).replace(".", ",") if comma else repr(x) for x in X.tolist()]
    return head + "".join(form.format(x=x, i=i, n=i + 1) + end for i, x in enumerate(spelled))


def wrapped(prefix=""):
    return "".join(
        prefix.format(i + 1) + " ".join(map(repr, X[i : i + 7].tolist())) + "\n" for i in range(0, X.size, 7)
    )


FILES = {
    "printf": rows("{x}"),
    "cat": rows("{x}", end=" "),
    "one line of commas": rows("{x}", end=",")[:-1],
    "write": wrapped(),
    "print": wrapped("[{}] "),
    "write.csv": rows('"{n}",{x}', '"","x"\n'),
    "write.csv2": rows('"{n}";{x}', '"";"x"\n', comma=True),
    "write.table": rows('"{n}" {x}', '"x"\n'),
    "write.table with commas": rows('"{n}" {x}', '"x"\n', comma=True),
    "series": rows("{i},{x}", ",0\n"),
    "series without index": rows("{x}", "0\n"),
    "index without heading": rows("{i},{x}"),
    "savetxt": rows("{x}", "# a = 2, b = 5\n"),
    "title": rows("{n};{x};", "Sample 2 of 5;;\n;;\nno;value;\n", comma=True, end="\r\n"),
    "one column of decimal commas": rows("{x}", "Wert\n", comma=True),
    "quoted decimal commas": rows('{n},"{x}"', "no,value\n", comma=True),
    "blank rows": rows("row{n}\t{x}", "name\tvalue\n", end="\n\t\n"),
    "constant shapes": rows("2.5,5.5,{x}", "a,b,x\n", end="\r"),
    "notes beside the first rows": rows("{x},,,", "x,,alpha,2\n").replace(",,,", ",,beta,5", 1),
    "settings above the heading": rows("{n},{x}", "alpha,0.5\nbeta,5\nn,x\n"),
    "thousands set apart": "n;x\n" + "".join(f"{n:_};{x}\n".replace("_", "\xa0") for n, x in enumerate(X, 900)),
    "per cent": "".join(f"{100 * x:.7f} %\n".replace(".", ",") for x in X),
    "cat with fill": wrapped().replace("\n", " ", 1),
    "matrix": rows("[{n},] {x}", "  [,1]\n"),
    "transposed": '""' + rows(',"V{n}"', end="") + '\n"1"' + rows(",{x}", end="") + "\n",
    "octave": rows(" {x}", "# Created by Octave\n# name: x\n# type: matrix\n# rows: 1500\n# columns: 1\n"),
    "dput": "c(" + rows("{x}", end=", \n")[:-3] + ")\n",
    "numpy's print": np.array2string(X, threshold=sys.maxsize, precision=9),
    "numpy's repr": f"array({np.array2string(X, threshold=sys.maxsize, precision=9, separator=', ')})",
    "json": json.dumps(X.tolist()),
    "json object": json.dumps({"a": 2, "x": X.tolist()}, indent=1),
    "json lines": rows('{{"n": {n}, "x": {x}}}'),
}


def read(path, column=None):
    with opened(str(path), column) as reading:
        return np.concatenate([np.empty(0), *reading.chunks])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("kind", FILES)
def test_text(tmp_path, monkeypatch, kind, encoding):
    monkeypatch.setattr(text, "HEAD_BYTES", 6000)
    monkeypatch.setattr(lines, "PIECE", 3001)
    (tmp_path / "x").write_bytes(FILES[kind].encode(encoding))
    assert np.array_equal(read(tmp_path / "x"), X)


def test_arrays_and_columns(tmp_path):
    table, path = np.column_stack([1 - X, X]), tmp_path / "x.npy"
    named = np.rec.fromarrays(table.T, names="u,v")
    for array, column in (
        (X, None),
        (X.astype(">f8")[:, None], None),
        (table, "2"),
        (np.asfortranarray(table), "2"),
        (named, "v"),
    ):
        np.save(path, array)
        assert np.array_equal(read(path, column), X)
    (tmp_path / "x.gz").write_bytes(gzip.compress(rows("0.{n},{x}", "u,Value\n").encode()))
    assert np.array_equal(read(tmp_path / "x.gz", "value"), X)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (rows("0.{n},{x}", "u,v\n"), "'u', 'v' could hold the sample"),
        (rows("{n},{x}", comma=True), "decimal commas"),
        (rows("{x}") + "Total\n", "line 1,501: 'Total' is not a number"),
        (rows("{n},{x}", "no,x\n") + "mean,0.28\n", "line 1,502"),
        (rows("{x}mm"), "up to line 1,500"),
        (rows("{n},", "id,x\n"), "the sample is missing"),
        ("PK\x03\x04", "spreadsheet"),
        (X.tobytes(), "neither text nor .npy"),
        (b"\x93NUMPY\x01\x00\x04\x00{{{{", "damaged"),
    ],
    ids=range(9),
)
def test_what_cannot_be_read_is_named(tmp_path, content, words):
    (tmp_path / "x").write_bytes(content.encode() if isinstance(content, str) else content)
    done = betabench("verify", "--data", tmp_path / "x", "--shapes", "2,5")
    assert (done.exit_code, words in done.output) == (2, True), done.output


@pytest.mark.parametrize(("count", "words"), [(10**10, "past the limit"), (2000, "cut short")])
def test_an_array_that_is_too_large_or_cut_short(tmp_path, count, words):
    with (tmp_path / "x").open("wb") as file:
        np.lib.format.write_array_header_1_0(file, {"descr": "<f8", "fortran_order": False, "shape": (count,)})
        file.write(X.tobytes())
    with pytest.raises(InputError, match=words):
        read(tmp_path / "x")


@given(st.binary(max_size=60) | st.text('01.,;"e-\n\t x[]#', max_size=60).map(str.encode))
def test_any_bytes_give_values_or_a_message(tmp_path_factory, content):
    (path := tmp_path_factory.mktemp("any") / "x").write_bytes(content)
    assert betabench("verify", "--data", path, "--shapes", "2,5").exit_code in (1, 2, 3)


@pytest.mark.parametrize(
    ("content", "shapes", "status", "words"),
    [
        (rows("{x}"), "2,5", 0, "no error above"),
        (rows("{x}"), "5,2", 1, "To repeat"),
        (rows("{x}") + "NA\n", "2,5", 1, "1 of 1,501 values are NaN"),
        (rows("{x}")[:600], "2,5", 3, "at least 1,000"),
        ("", "2,5", 3, "Read 0 values"),
    ],
    ids=range(5),
)
def test_a_pipe(content, shapes, status, words):
    done = subprocess.run(
        [*COMMAND, "verify", "--data", "-", "--shapes", shapes], input=content.encode(), capture_output=True
    )
    assert (done.returncode, words.encode() in done.stdout) == (status, True), done


@pytest.mark.parametrize("more", [[], ["--shapes", "1,2,3"], ["--shapes", "2,5", "--method", "bb"]])
def test_bad_usage(more):
    assert betabench("verify", "--data", __file__, *more).exit_code == 2
