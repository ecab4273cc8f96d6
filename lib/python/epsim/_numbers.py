"""Checks the numbers and indices that users pass in."""
from __future__ import annotations

import numbers
import operator
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, SupportsIndex, TypeAlias

import numpy as np

from . import _core
from ._errors import BadInput

Number: TypeAlias = "int | float | Fraction | Decimal | str | np.number[Any]"


def exact(number: Number, name: str = "a number") -> Fraction:
    """The fraction that a number stands for: 0.1 and "1/10" are both 1/10."""
    try:
        if isinstance(number, Fraction):
            return number
        if isinstance(number, numbers.Integral):
            return Fraction(int(number))
        if isinstance(number, (str, Decimal)):
            return _core.exact(str(number))
        if isinstance(number, (float, np.floating)):
            # A float of fewer bits counts as its own shortest decimal.
            return _core.exact(float(str(number)))
    except BadInput as error:
        raise BadInput(f"{name}: {error.cause}") from None
    raise TypeError(f"{name} must be a number, but is {number!r}")


def index(value: SupportsIndex, name: str, bits: int = 32) -> int:
    try:
        whole = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, but is {value!r}") from None
    if not 0 <= whole < 2**bits:
        raise BadInput(f"{name} must be from 0 to {2**bits - 1}, but is {whole}")
    return whole


def row(masses: Mapping[int, Number]) -> list[tuple[int, Fraction]]:
    """A row of floats is read as a whole, so that one which should sum to 1 does."""
    targets = [index(target, "a target") for target in masses]
    floats = [float(str(mass)) for mass in masses.values() if isinstance(mass, (float, np.floating))]
    if len(floats) == len(targets):
        return list(_core.row_of_doubles(targets, floats).items())
    return [(target, exact(mass, "a probability")) for target, mass in zip(targets, masses.values())]
