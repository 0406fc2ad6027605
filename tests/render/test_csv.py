"""CSV files hold numbers, under headings that say what they are."""

import csv
import io

from betabench.render.document import NO_VALUE, Entry, count_entry, table_of
from betabench.render.formats.spreadsheet import as_csv


def columns(headings, rows, **options):
    text = as_csv(table_of("t", "Times", headings, rows, **options), "Measured here.")
    return {heading: fields for heading, *fields in zip(*csv.reader(io.StringIO(text)), strict=True)}


def test_figures_have_their_unit_and_a_missing_one_has_its_reason_beside_it():
    timed = Entry("1.8e6", bounds=("-1.5e-5", "1.9e6"), printed="138.63")
    rows = [["1,000,000", timed], ["10", Entry("*", mark="absent", printed="none")], ["1", NO_VALUE]]
    assert columns(["size", "BA"], rows, unit="ms") == {
        "size": ["1000000", "10", "1"],
        "BA (ms)": ["1.8e6", "", ""],
        "BA low (ms)": ["-1.5e-5", "", ""],
        "BA high (ms)": ["1.9e6", "", ""],
        "BA published (ms)": ["138.63", "", ""],
        "BA status": ["", "too slow", "n/a"],
        "BA published status": ["", "none", ""],
        "caption": ["Times", "", ""],
        "provenance": ["Measured here.", "", ""],
    }


def test_counts_and_percentages_are_numbers_and_words_stay_words():
    rows = [["R", count_entry(3, 55), "6%", "holds"], ["C", count_entry(0, 9), "10%", Entry("untried", mark="absent")]]
    found = columns(["language", "changes", "= error", "verdict"], rows, csv_headings={"= error": "median error"})
    assert found["changes"] == ["3", "0"]
    assert found["changes out of"] == ["55", "9"]
    assert found["median error (%)"] == ["6", "10"]
    assert found["verdict"] == ["holds", "untried"]
