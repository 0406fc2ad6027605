"""Tables of cells written out by hand, in plain columns, for tests of ratios."""

import math

import pandas as pd

from betabench.model.facts import Facts

NAN = math.nan
_USUAL = {
    **{"engine": "r", "varies_as": "r", "workload": "fixed", "size": 1, "full_size": 1, "suite": NAN, "release": "1"},
    **{"ok": True, "status": "ok", "page": "", "own": True, "quick": False, "facts": Facts()},
    **{"timer": "quiet", "degrees": 9, "least_variance": 0.0, "interval_factor": 1.0, "noise_floor": NAN},
    **{"ghz": 3.0, "cycles": NAN, "follows_clock": 1.0, "reference_clock": 1.0, "protocol": 3},
    **{"whole": NAN, "whole_degrees": 2, "whole_least_variance": 0.0},
}


def cells(machine, times, run="1", rows=10, worker_errors=(), **columns):
    """Each method takes its time at every one of so many pairs of shapes."""
    table = pd.DataFrame(
        {
            **{"method": method, "label": method, "shapes": f"2 {row}", "row_shapes": (2, row)},
            **{"value": time, "per_variate": time, "worker_errors": worker_errors, "whole_worker_errors": ()},
        }
        for method, time in times.items()
        for row in range(rows)
    )
    return table.assign(**_USUAL | {"machine_title": machine, "fingerprint": machine, "run": run} | columns)
