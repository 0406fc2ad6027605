"""`betabench export`: one tidy table."""

import csv
import io
import itertools
from collections.abc import Iterator
from typing import Any

from betabench.analyse.benches import UNITS, Bench, Series, Study
from betabench.model.shapes import show_number
from betabench.model.workloads import PLAIN_DRAWS
from betabench.plan import published
from betabench.render.formats.plain import spreadsheet_text


def _row(study: Study, series: Series, row: int, lag: int) -> dict[str, Any]:
    result = series.results[row]
    cell, record = result.cell, result.record
    value, low, high = result.estimates[max(0, lag - 1)] if result.estimates else (None, None, None)
    is_pair = len(cell.shapes) == 2 and cell.workload in PLAIN_DRAWS and cell.measure != "region"
    alpha, beta = map(show_number, cell.shapes) if is_pair else ("", "")
    printed = study.printed_value(row, series.column, lag)
    return {
        "experiment": spreadsheet_text(study.layout.name),
        "method": spreadsheet_text(cell.method),
        "engine": cell.engine,
        "alpha": alpha,
        "beta": beta,
        "size": cell.size,
        "measure": f"{cell.measure}-{lag}" if lag else cell.measure,
        "value": value,
        "low": low,
        "high": high,
        "unit": UNITS.get(cell.measure, ""),
        "status": result.status,
        "note": spreadsheet_text(record.note or record.not_whole),
        "workload": cell.workload,
        "shapes": " ".join(map(show_number, cell.shapes)),
        "setup": result.setup.value if result.setup else None,
        "expected_trials": record.expected_trials,
        "uniforms": record.uniforms,
        "error": record.error,
        "published": printed,
        "published_unit": published.unit(study.layout.published) if printed else "",
        "checksum": record.checksum,
        "quick": result.run.header.quick,
        "run": spreadsheet_text(result.run.name),
        "typical": result.typical,
        "slice": str(record.slice or ""),
        "caveat": result.times.caveat if result.timed else "",
        "clock_factor": result.times.clock_factor if result.timed else None,
        "protocol": str(record.depends.protocol) if record.depends and result.timed else "",
        "operations": " ".join(f"{name}={count:g}" for name, count in record.operations.items()),
        **dict(zip(("whole", "whole_low", "whole_high"), result.whole or (None, None, None), strict=True)),
        "timer": result.timer if result.timed else "",
        "suite": str(record.depends.suite or "") if record.depends else "",
    }


def _rows(bench: Bench) -> Iterator[dict[str, Any]]:
    where = {"machine": spreadsheet_text(bench.machine.name), "cpu_target": spreadsheet_text(bench.cpu_target)}
    for study in bench.studies.values():
        for series, row, lag in itertools.product(study.series, range(len(study.layout.rows)), study.lags):
            yield where | _row(study, series, row, lag)


def export_csv(benches: list[Bench]) -> str:
    rows, out = [row for bench in benches for row in _rows(bench)], io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(rows[0] if rows else ())
    writer.writerows([f"{value:.6g}" if isinstance(value, float) else value for value in row.values()] for row in rows)
    return out.getvalue()
