"""What floats stand for, where the library's rule for doubles does not reach."""
from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

_Doubles = NDArray[np.float64]

# With larger ones, most floats would be near some fraction by chance.
_GREATEST_DENOMINATOR = 1000
# How far below 0 arithmetic may leave a probability, in doubles (as in the library) and in less.
_RESIDUE = 1e-12
_NARROW_RESIDUE = 1e-6


def is_narrow(dtype: Any) -> bool:
    return bool(dtype.kind == "f" and dtype.itemsize < 8)


def _simplest(values: _Doubles, precision: np.finfo[Any]) -> _Doubles:
    """Each value's first convergent that is within the precision, if that is a simple fraction."""
    error = float(precision.eps)
    result = values.copy()
    places = np.flatnonzero(np.isfinite(values) & (values > 0))
    rest = values[places]
    scaled = rest * 10 ** (precision.precision - 3 - np.floor(np.log10(rest)))
    is_long = abs(scaled - np.rint(scaled)) > 1e-6  # A float32 of four digits is meant as such.
    places, rest = places[is_long], rest[is_long]
    before, last = (np.tile(pair, (len(places), 1)) for pair in ([0.0, 1.0], [1.0, 0.0]))
    while places.size > 0:
        whole = np.floor(rest)
        before, last = last, whole[:, None] * last + before
        numerator, denominator = last.T
        # No two such fractions are within the precision of one value.
        is_simple = (denominator <= _GREATEST_DENOMINATOR) & (8 * error * last.prod(axis=1) < 1)
        fraction = numerator / denominator
        is_found = is_simple & (abs(fraction - values[places]) <= error * fraction)
        result[places[is_found]] = fraction[is_found]
        goes_on = is_simple & ~is_found & (rest > whole)
        places, before, last = places[goes_on], before[goes_on], last[goes_on]
        rest = 1 / (rest - whole)[goes_on]
    return result


class FloatReader:
    """Turns floats into the doubles that the library reads as the numbers that were meant."""

    def __init__(self, literal: bool = False) -> None:
        self.literal = literal
        self.change = 0.0  # The greatest so far, relative to a float's shortest decimal.
        self.has_met_narrow = False

    @property
    def residue(self) -> float:
        return _NARROW_RESIDUE if self.has_met_narrow else _RESIDUE

    def is_residue(self, number: object) -> bool:
        """Also for a narrow float that has already been widened."""
        return is_residue(number) or (isinstance(number, float) and -self.residue <= number < 0)

    def widened(self, values: NDArray[Any]) -> NDArray[Any]:
        """A float of fewer bits is a simple fraction next to it, or else its shortest decimal."""
        if not is_narrow(values.dtype):
            return values.astype(np.float64, copy=False) if values.dtype.kind == "f" else values
        self.has_met_narrow = True
        distinct = np.unique(values)
        doubles = decimals = distinct.astype(str).astype(np.float64)
        if not self.literal:
            doubles = np.copysign(_simplest(abs(decimals), np.finfo(values.dtype)), decimals)
            moved = np.isfinite(decimals) & (doubles != decimals)
            self.change = float(abs(decimals[moved] / doubles[moved] - 1).max(initial=self.change))
        return doubles[np.searchsorted(distinct, values)]


@lru_cache(maxsize=4096, typed=True)
def _widened_one(number: np.floating[Any]) -> float:
    return float(FloatReader().widened(np.array([number]))[0])


def double_of(number: Any) -> float:
    return _widened_one(number) if isinstance(number, (np.float16, np.float32)) else float(number)


def is_residue(number: object) -> bool:
    """Whether this probability is a float that only rounding has taken below 0."""
    if isinstance(number, (np.float16, np.float32)):
        return -_NARROW_RESIDUE <= float(number) < 0
    return isinstance(number, (float, np.floating)) and -_RESIDUE <= float(number) < 0


def float_of(value: Fraction) -> float:
    """The nearest double, except that nothing positive becomes 0."""
    return float(value) or (5e-324 if value > 0 else 0.0)
