"""The choice of route, as kernels. In the interpreter it would cost as much as 30 variates."""

import inspect

from betadraw._auto import routes
from betadraw._auto.entries import REAL, WHOLE, entry
from betadraw._jit import jitable

for _, function in inspect.getmembers(routes, inspect.isfunction):
    jitable(function)

johnk_trials = routes.johnk_trials
"""Kernels take it from here, where it has been made fit to compile."""
route = entry(routes.route, REAL, REAL, WHOLE, nogil=False)
table_length = entry(routes.table_length, WHOLE, nogil=False)
