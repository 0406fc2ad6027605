"""The kernels by name: from the extension module if there is one, and otherwise compiled by Numba when first used."""

import importlib
from typing import Any

from betadraw._prebuilt.loading import PREBUILT

_NAMES_BY_MODULE = {
    "compiled_routes": "route table_length",
    "gammas.gamma_ratio": "fill_log_ratios fill_ratios",
    "gammas.gamma_shares": "fill_exponential_shares fill_shares fill_shares_by_logs",
    "gammas.singles": "few_betas few_equal_betas few_vectors one_beta survey_weights",
    "johnk": "fill_johnk",
    "powers": "fill_powers",
    "quantiles.lookup": "fill_quantiles",
    "quantiles.quantile_table": "build_quantiles",
    "strips.columns": "fill_columns",
    "strips.controls": "fill_from_words fill_uniforms",
    "strips.draws": "fill_strips",
    "strips.logarithms": "take_logarithms",
    "strips.strip_table": "build_strips",
    "truncation.window_draws": "finish_window start_window",
    "truncation.window_table": "build_window",
}
MODULES = {name: f"betadraw._auto.{module}" for module, names in _NAMES_BY_MODULE.items() for name in names.split()}
"""Where each kernel is declared. Those modules import Numba."""


def declared(name: str) -> Any:
    """The `Entry` of this name."""
    return getattr(importlib.import_module(MODULES[name]), name)


def __getattr__(name: str) -> Any:
    if name == "can_compile":
        value = importlib.import_module("betadraw._auto.entries").can_compile
    elif name in MODULES:
        value = declared(name).compiled()
    else:
        raise AttributeError(name)
    globals()[name] = value
    return value


if PREBUILT.module:
    globals().update({name: getattr(PREBUILT.module, name) for name in MODULES}, can_compile=True)
    del __getattr__  # Python looks up a module's attributes more slowly if it has one
