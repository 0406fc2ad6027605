"""The published runs, which are read once."""

import functools
import warnings

from betabench.render.report import Report, report_of
from betabench.store.published import shipped_published
from betabench.store.runs import Run


@functools.cache
def runs() -> list[Run]:
    return shipped_published(warnings.warn)


@functools.cache
def report() -> Report:
    """What the published report rests on. A reader's own run moves no figure."""
    return report_of([], runs(), warnings.warn)
