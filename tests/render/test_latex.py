"""LaTeX tables fit a default article, and compile with any title."""

import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from betabench.render.document import Entry, Table
from betabench.render.formats.latex import as_latex
from betabench.render.formats.latex_text import latex_text
from support import betabench

pytestmark = pytest.mark.slow

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
TITLES = [
    "γ ≠ Γ ≥ Jöhnk, Békéssy",
    "日本語 🙂 Ж \u200b\x07",
    "\\input{x} $^_&%#~ [a] *",
    "W" * 500,
    "long words " * 90,
    "",
]


def complaints(tables, folder):
    preamble = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (folder / "all.tex").write_text("\n".join([preamble, "\\clearpage\n".join(tables), r"\end{document}"]))
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "all.tex"], cwd=folder, capture_output=True)
    found = re.findall(r"^(?:!|Overfull|.*Float too large).*", done.stdout.decode(errors="replace"), re.MULTILINE)
    return [*found, "it did not compile"] if done.returncode else found


@given(st.text())
def test_any_text_becomes_plain_ascii_with_nothing_active(text):
    assert latex_text(text).isascii()
    assert not re.search(r"(?<!\\)[&%#_]", latex_text(text))


@needs_latex
def test_any_title_and_any_size(tmp_path):
    tables = [Table("t", title, [title, "x"], [[Entry(title), Entry(title)]], [title]) for title in TITLES]
    tables.append(Table("t", "big", ["key", *["heading"] * 30], [[Entry("123456", mark="best")] * 31] * 200))
    assert complaints([as_latex(table, table.caption) for table in tables], tmp_path) == []


@needs_latex
def test_the_tables_of_a_real_run_of_every_study(tmp_path):
    run = Path(__file__).parents[2] / "results" / "intel-xeon-icelake-server" / "2026-12-23T050522-native-53ad"
    assert betabench("report", "--results", run, "--out", tmp_path / "out").exit_code == 0
    with zipfile.ZipFile(tmp_path / "out" / "downloads.zip") as archive:
        tables = [archive.read(name).decode() for name in archive.namelist() if name.endswith(".tex")]
    assert len(tables) > 30
    assert complaints(tables, tmp_path) == []
