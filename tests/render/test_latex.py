"""LaTeX tables fit a default article, hold what the page holds, and compile with any title. So do plots as PDF."""

import re
import shutil
import subprocess
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from betabench.render.document import Entry, Table
from betabench.render.formats.latex import as_latex, as_latex_document
from betabench.render.formats.latex_text import latex_text
from betabench.render.plots.pdf import as_pdf
from betabench.render.plots.style import as_svg, panel, plot_settings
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
    preamble = r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}"
    return complaints_about("\n".join([preamble, "\\clearpage\n".join(tables), r"\end{document}"]), folder)


def complaints_about(document, folder):
    (folder / "all.tex").write_text(document)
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
        files = {name: archive.read(name).decode() for name in archive.namelist() if name.endswith(".tex")}
    document = files.pop("tables/all-tables.tex")
    assert re.findall(r"\\thetable}{(\w+)}", document) == [str(number) for number in range(1, 11)]
    assert document.count(r"\begin{table}") == 10
    assert complaints_about(document, tmp_path) == []
    tables = list(files.values())
    assert len(tables) > 30
    assert complaints(tables, tmp_path) == []


def timing_table(name="table07_r", number=7, methods=3, rows=4, **options):
    timed = Entry("16.6", 16.6, bounds=("16.2", "17.0"), printed="138.63")
    marked = [replace(timed, mark="best"), replace(timed, text="16.7", mark="tie")]
    headings = ["α", "β", *["B2PE"] * (methods - 1), "my_generators.R:draw_beta_on_vectors_&_100%_more"]
    body = [[Entry(str(row // 5)), Entry(str(row)), *marked, *[timed] * (methods - 2)] for row in range(rows)]
    words = {"notes": ["Bold is fastest."], "reading": "With intervals.", "section_note": "BB is outside its domain."}
    return Table(name, f"Table {number}. Specific methods", headings, body, keys=2, **words, **options)


def test_the_float_holds_what_the_page_holds():
    inside = re.search(r"(?s)\\begin{table}(.*)\\end{table}\n$", as_latex(timing_table(), "Measured here."))[1]
    expected = [
        "\\caption{Specific methods}\n\\label{tab:table07_r}",
        r"\textbf{16.6} & \benchinterval{16.2}{17.0} & \benchpaper{138.63}",
        r"\textit{16.7}",
        "With intervals.",
        "Bold is fastest. BB is outside its domain.",
        "Measured here.",
    ]
    assert [text for text in expected if text not in inside] == []


@needs_latex
def test_a_table_with_a_users_column_is_one_float_and_a_larger_one_loses_nothing(tmp_path):
    sizes = [(10, 21), (5, 34), (25, 60)]
    tables = [as_latex(timing_table(methods=methods, rows=rows), "Measured here. " * 40) for methods, rows in sizes]
    assert [text.count(r"\begin{table}") == 1 for text in tables] == [True, True, False]
    for text, (methods, rows) in zip(tables, sizes, strict=True):
        assert text.count(r"\benchpaper{138.63}") == text.count(r"\benchinterval{16.2}{17.0}") == methods * rows
        assert text.count(r"\label") == 1
    assert complaints(tables, tmp_path) == []


def test_the_document_has_the_first_table_of_each_number_and_any_with_a_users_column():
    tables = [
        timing_table("ten", 10),
        timing_table("r"),
        timing_table("python"),
        timing_table("set-up", folded=True, has_users_column=True),
        timing_table("compiled", has_users_column=True),
        replace(timing_table("names"), caption="What each name means"),
    ]
    found = re.findall(r"(?s)\\thetable}{(\w+)}.*?\\label{tab:(.*?)}", as_latex_document(tables, "mine", ""))
    assert found == [("7", "r"), ("7b", "compiled"), ("10", "ten")]


@needs_latex
def test_a_plot_as_pdf_is_reproducible_and_pdflatex_takes_it(tmp_path):
    def drawn():
        with plot_settings():
            figure, axes = panel("Jöhnk, α ≥ 1")
            axes.set_xlabel("Ж 日本語")
            return as_pdf(as_svg(figure), "Measured here.")

    pdf = drawn()
    assert pdf == drawn()
    assert [word in pdf for word in (b"/FontFile2", b"/Type3", b"/CreationDate")] == [True, False, False]
    (tmp_path / "plot.pdf").write_bytes(pdf)
    assert complaints([r"\includegraphics{plot}"], tmp_path) == []


def test_quotation_marks_open_and_close():
    assert latex_text('"Cheng" is ("BA").') == "``Cheng'' is (``BA'')."


@pytest.mark.parametrize("methods", range(11, 26))
def test_a_wide_table_is_cut_into_parts_of_equal_width(methods):
    floats = as_latex(timing_table(methods=methods, rows=1), "").split(r"\begin{table}")[1:]
    columns = [text.count(r"\benchinterval{16.2}") for text in floats]
    assert sum(columns) == methods
    assert max(columns) - min(columns) <= 1
