"""How finely a sample's values are given. A sample is held to the law rounded in the same way."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

ULPS = 4
"""A value may be this many steps of its type away from the correctly rounded one."""
_SINGLE = np.finfo(np.float32)
_SINGLE_DIGITS, _DOUBLE_DIGITS = 9, 16
_INSPECTED = 2000


@dataclass(frozen=True)
class Precision:
    single: bool = False
    """Whether the values are float32, or may have been before they were written."""
    digits: int | None = None
    """Significant digits, for values that were written as text."""
    decimals: int | None = None

    def _text_slack(self, x: Floats) -> Floats:
        if self.digits is None or self.decimals is None:
            return np.zeros_like(x)
        with np.errstate(divide="ignore", under="ignore"):
            places = np.maximum(np.floor(np.log10(x)) + 1 - self.digits, -self.decimals)
            return np.asarray(0.5 * 10.0**places)

    def slack(self, x: Floats) -> Floats:
        """How far a value near x may lie from the exact one, beyond the rounding of a double."""
        if not self.single:
            return self._text_slack(x)
        with np.errstate(under="ignore"):  # much float32 code flushes subnormal values to 0, or clamps them
            steps = np.maximum(ULPS * np.spacing(x.astype(np.float32)), _SINGLE.tiny)
        return np.asarray(self._text_slack(x) + steps)

    @property
    def epsilon(self) -> float:
        return float(_SINGLE.eps) if self.single else 2.0**-52

    def __str__(self) -> str:
        if self.digits is None:
            return "float32" if self.single else "float64"
        return f"{self.digits} decimals" if self.digits == self.decimals else f"{self.digits} significant digits"


DOUBLE, SINGLE = Precision(), Precision(single=True)


def of_array(values: NDArray[Any]) -> Precision:
    """What its type promises."""
    return SINGLE if values.dtype.itemsize == 4 else DOUBLE


def _digits_and_decimals(values: NDArray[Any]) -> tuple[int, int]:
    """The most of each that the shortest spellings of the values have, in their own type."""
    spelled = [np.format_float_scientific(value, trim="-").partition("e") for value in values]
    lengths = [(len(mantissa.replace(".", "")), int(exponent)) for mantissa, _, exponent in spelled]
    return max(length for length, _ in lengths), max(length - 1 - exponent for length, exponent in lengths)


def of_written(values: Floats) -> Precision:
    """What the values themselves show, since a file or a program does not say how it rounded them."""
    inner = values[(values > 0) & (values < 1)]
    if not inner.size:
        return DOUBLE
    least = np.partition(inner, min(inner.size - 1, 100))[:100]
    some = np.concatenate([inner[:: -(-inner.size // _INSPECTED)], least])
    digits, decimals = _digits_and_decimals(some)
    with np.errstate(under="ignore"):
        as_single = inner.astype(np.float32)
    if digits >= _DOUBLE_DIGITS:
        if not np.array_equal(as_single, inner):
            return DOUBLE
        digits, decimals = _digits_and_decimals(some.astype(np.float32))  # they may have been rounded first
        return Precision(True, digits, decimals) if digits < _SINGLE_DIGITS - 1 else SINGLE
    text = Precision(False, digits, decimals)
    single = np.all(np.abs(inner - as_single) <= 1.01 * text.slack(inner))
    return Precision(bool(single or (digits <= _SINGLE_DIGITS and as_single.all())), digits, decimals)
