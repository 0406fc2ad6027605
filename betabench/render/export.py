"""`betabench export`: one tidy table."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from betabench.analyse.benches import UNITS, Bench
from betabench.plan import published
from betabench.render.formats import spreadsheet_text
from betabench.subjects.base import show_number


def _rows(bench: Bench) -> Iterator[dict[str, Any]]:
    for name, study in bench.studies.items():
        for series in study.series:
            for row, result in enumerate(series.results):
                cell, record = result.cell, result.record
                value, low, high = result.estimate or (None, None, None)
                pair = [show_number(shape) for shape in cell.shapes] if len(cell.shapes) == 2 else ["", ""]
                printed = (study.printed(row, series.column) or (None,))[0]
                yield {
                    "machine": spreadsheet_text(bench.machine.name),
                    "cpu_target": spreadsheet_text(bench.cpu_target),
                    "experiment": spreadsheet_text(name),
                    "method": spreadsheet_text(cell.method),
                    "engine": cell.engine,
                    "alpha": pair[0],
                    "beta": pair[1],
                    "size": cell.size,
                    "measure": cell.measure,
                    "value": value,
                    "low": low,
                    "high": high,
                    "unit": UNITS.get(cell.measure, ""),
                    "status": result.status,
                    "note": spreadsheet_text(record.get("note", "")),
                    "workload": cell.workload,
                    "shapes": " ".join(map(show_number, cell.shapes)),
                    "setup": result.setup.value if result.setup else None,
                    "expected_trials": record.get("expected_trials"),
                    "uniforms": record.get("uniforms"),
                    "error": record.get("error"),
                    "published": printed,
                    "published_unit": published.unit(study.layout.published) if printed else "",
                    "quick": result.run.header.quick,
                    "run": spreadsheet_text(result.run.name),
                }


def export_csv(benches: list[Bench]) -> str:
    table = pd.DataFrame([row for bench in benches for row in _rows(bench)])
    return str(table.to_csv(index=False, float_format="%.6g", lineterminator="\n"))
