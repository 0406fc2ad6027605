"""The compiled kernels by name. Each is imported and compiled when it is first used."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from betadraw._auto.entries import can_compile
    from betadraw._auto.gammas.gamma_ratio import fill_log_ratios, fill_ratios
    from betadraw._auto.gammas.gamma_shares import fill_exponential_shares, fill_shares, fill_shares_by_logs
    from betadraw._auto.gammas.singles import few_betas, few_equal_betas, few_vectors, one_beta, survey_weights
    from betadraw._auto.powers import fill_powers
    from betadraw._auto.quantiles.lookup import fill_quantiles
    from betadraw._auto.quantiles.quantile_table import build_quantiles
    from betadraw._auto.strips.columns import fill_columns
    from betadraw._auto.strips.controls import fill_from_words, fill_uniforms
    from betadraw._auto.strips.draws import fill_strips
    from betadraw._auto.strips.logarithms import take_logarithms
    from betadraw._auto.strips.strip_table import build_strips
    from betadraw._auto.truncation.window_draws import finish_window, start_window
    from betadraw._auto.truncation.window_table import build_window

__all__ = [
    "build_quantiles", "build_strips", "build_window", "can_compile", "few_betas", "few_equal_betas", "few_vectors",
    "fill_columns", "fill_exponential_shares", "fill_from_words", "fill_log_ratios", "fill_powers", "fill_quantiles",
    "fill_ratios", "fill_shares", "fill_shares_by_logs", "fill_strips", "fill_uniforms",
    "finish_window", "one_beta", "start_window", "survey_weights", "take_logarithms",
]  # fmt: skip
_MODULES = {
    "betadraw._auto.strips.columns": "fill_columns",
    "betadraw._auto.strips.controls": "fill_from_words fill_uniforms",
    "betadraw._auto.entries": "can_compile",
    "betadraw._auto.gammas.gamma_ratio": "fill_log_ratios fill_ratios",
    "betadraw._auto.gammas.gamma_shares": "fill_exponential_shares fill_shares fill_shares_by_logs",
    "betadraw._auto.powers": "fill_powers",
    "betadraw._auto.quantiles.quantile_table": "build_quantiles",
    "betadraw._auto.quantiles.lookup": "fill_quantiles",
    "betadraw._auto.gammas.singles": "few_betas few_equal_betas few_vectors one_beta survey_weights",
    "betadraw._auto.strips.strip_table": "build_strips",
    "betadraw._auto.strips.logarithms": "take_logarithms",
    "betadraw._auto.strips.draws": "fill_strips",
    "betadraw._auto.truncation.window_draws": "finish_window start_window",
    "betadraw._auto.truncation.window_table": "build_window",
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names.split():
            found = getattr(importlib.import_module(module), name)
            globals()[name] = found() if callable(found) else found
            return globals()[name]
    raise AttributeError(name)
