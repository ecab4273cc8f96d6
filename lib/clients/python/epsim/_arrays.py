"""Checks arrays of numbers, and hands them to the library."""
from __future__ import annotations

from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._errors import BadInput
from ._floats import FloatReader, is_narrow
from ._names import is_frame
from ._numbers import exact

Array: TypeAlias = NDArray[Any]

# From here on, the number rule might take an integer for a rounded double.
_LONG_INTEGER = 10**9


def is_sparse(matrix: object) -> bool:
    return hasattr(matrix, "tocoo")


def _unmixed(given: Any, reader: FloatReader) -> Any:
    """Widens the floats in lists before NumPy does, which would keep their binary errors."""
    if isinstance(given, (list, tuple)):
        is_plain = set(map(type, given)) <= {int, float, bool, np.float64, np.int64}
        return given if is_plain else [_unmixed(each, reader) for each in given]
    if isinstance(given, (np.ndarray, np.generic)) and is_narrow(given.dtype):
        return reader.widened(np.ravel(given)).reshape(given.shape)[()]
    return given


def array_of(given: Any, name: str, reader: FloatReader | None = None) -> Array:
    """Of real numbers, or of objects that may be such."""
    reader = reader or FloatReader()
    if is_frame(given):
        types = set(given.dtypes)
        if len(types) > 1 or not all(isinstance(each, np.dtype) for each in types):
            columns = [np.asarray(column) for _, column in given.items()]
            return array_of(columns, name, reader).T
    elif np.ma.is_masked(given):
        raise BadInput(f"{name} has masked entries; fill them in first")
    try:
        array = np.asarray(given)
        if isinstance(given, (list, tuple)) and not is_narrow(array.dtype):
            unmixed = _unmixed(given, reader)
            array = np.asarray(unmixed) if reader.has_met_narrow else array
    except ValueError:
        raise BadInput(f"the rows of {name} differ in length") from None
    if array.dtype.kind not in "biufOU":
        raise BadInput(f"{name} must hold real numbers, but holds {array.dtype}")
    return array


def fraction_of(value: Any, place: str) -> Fraction:
    try:
        return exact(value, place)
    except TypeError as error:
        raise BadInput(str(error)) from None


def native_numbers(values: Array) -> Array | list[Fraction]:
    """Doubles, which are fast, unless they would lose something. Objects must be Fractions."""
    if values.dtype.kind == "O" or (values.dtype.kind in "iu" and values.size > 0 and max(
            int(values.max()), -int(values.min())) >= _LONG_INTEGER):
        return [Fraction(value) for value in values.tolist()]
    return np.ascontiguousarray(values, np.float64)


def offsets(sizes: Array) -> Array:
    starts = np.zeros(sizes.size + 1, np.int64)
    np.cumsum(sizes, out=starts[1:])
    return starts


def split_sparse(given: Any, order: list[int]) -> list[Any]:
    """The matrices of a sparse array of three axes. `order` is as for a transposition."""
    entries = given.tocoo()
    first, rows, columns = (entries.coords[axis] for axis in order)
    count, *shape = (given.shape[axis] for axis in order)
    return [type(entries)((entries.data[first == i], (rows[first == i], columns[first == i])),
                          shape=tuple(shape)) for i in range(count)]
