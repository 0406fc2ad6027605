"""The number of trials that a user's function reports with its sample."""

import reprlib
from typing import Any

import numpy as np

from betabench.model.errors import GeneratorError

_WANTED = "give the total for the whole sample, accepted ones included, as one whole number"


def is_pair(returned: Any) -> bool:
    """Whether a Python function returned (values, trials), and not a sample of two as a tuple."""
    return isinstance(returned, tuple) and len(returned) == 2 and not np.isscalar(returned[0])


def checked_trials(trials: Any, size: int) -> int:
    """The trials, if a sample of this size can have taken so many."""
    if type(trials) is int and trials >= size:  # the usual case comes first, since this runs in timed calls
        return trials
    is_scalar = np.isscalar(trials) or getattr(trials, "shape", None) == ()
    if not (is_scalar and np.asarray(trials).dtype.kind in "iuf"):
        shown = " ".join(reprlib.repr(trials).split())
        raise GeneratorError(f"its trials are {shown}, which is not one number; {_WANTED}")
    count = float(trials)
    if not (count.is_integer() and count >= size):
        raise GeneratorError(f"it reported {count:.12g} trials for {size:,} values; {_WANTED}")
    return int(count)
