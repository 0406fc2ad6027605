"""The tables of experiments that measure something other than time, for the terminal."""

from dataclasses import replace

from betabench.analyse.tables import Tables
from betabench.model.records import Measure
from betabench.render.document import Entry, Table
from betabench.render.experiments.blocks import ExperimentBlocks
from betabench.render.terminal.text import filled


def _in_one_line(entry: Entry) -> Entry:
    """The figure, with its interval and then the paper's figure in its text."""
    interval = f" ({entry.interval})" if entry.interval else ""
    printed = f" [{entry.printed}]" if entry.printed else ""
    return Entry(entry.text + interval + printed)


def counts_text(tables: Tables) -> str:
    """Each such experiment's table as the report has it, and then the notes of them all."""
    shown, notes = list[Table](), list[str]()
    for each in tables.experiments.itertuples():
        if each.layout.measure == Measure.TIME:
            continue
        cells = tables.cells[tables.cells["experiment"] == each.experiment]
        blocks = ExperimentBlocks(each.experiment, each.layout, cells, plots=False)
        for table in (block for block in blocks if isinstance(block, Table)):
            if len(table.headings) > table.keys:
                shown.append(replace(table, rows=[list(map(_in_one_line, row)) for row in table.rows]))
                notes.append(table.reading.strip())
            notes += table.notes
    return filled("counts", tables=shown, notes=dict.fromkeys(filter(None, notes)))
