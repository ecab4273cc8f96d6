"""Checks the arrays that go with a model's rows: numbers, labels and initial states."""
from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import BadInput
from ._numbers import Number, exact, mapping, row, text

Array: TypeAlias = NDArray[Any]
States: TypeAlias = "ArrayLike | Iterable[int]"
Initial: TypeAlias = "SupportsIndex | States | Mapping[int, Number] | None"

# From here on, the number rule might take an integer for a rounded double.
_LONG_INTEGER = 10**9
# The library allows a matrix's rows as much.
_ROW_TOLERANCE = 1e-5


def array_of(given: Any, name: str) -> Array:
    """Of real numbers, or of objects that may be such."""
    if np.ma.is_masked(given):
        raise BadInput(f"{name} has masked entries; fill them in first")
    try:
        array = np.asarray(given)
    except ValueError:
        raise BadInput(f"the rows of {name} differ in length") from None
    if array.dtype.kind not in "biufOU":
        raise BadInput(f"{name} must hold real numbers, but holds {array.dtype}")
    return array


def widened(values: Array) -> Array:
    """A float of fewer bits counts as its own shortest decimal."""
    if values.dtype.kind != "f":
        return values
    if values.dtype.itemsize >= 8:
        return values.astype(np.float64, copy=False)
    distinct = np.unique(values)
    return distinct.astype(str).astype(np.float64)[np.searchsorted(distinct, values)]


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


def reward_array(given: ArrayLike, shape: tuple[int, ...], name: str) -> Array:
    values = widened(array_of(given, name))
    if values.shape != shape:
        raise BadInput(f"{name} must have the shape {shape}, but has {values.shape}")
    if values.dtype.kind in "OU":
        return np.array([fraction_of(value, f"{name}{list(place)}")
                         for place, value in np.ndenumerate(values)], object).reshape(shape)
    for place in np.argwhere(~np.isfinite(values))[:1]:
        raise BadInput(f"{name}{place.tolist()} is {values[tuple(place)]}, but must be finite")
    return values


def named(given: Mapping[str, Any] | None, name: str) -> Mapping[str, Any]:
    if given is None:
        return {}
    return {text(key, f"each name in {name}"): each for key, each in mapping(given, name).items()}


def state_numbers(given: Any, states: int, name: str) -> NDArray[np.uint32]:
    """From one number, several, or a mask."""
    listed = isinstance(given, Iterable) and not isinstance(given, (np.ndarray, str))
    array = np.atleast_1d(array_of(list(given) if listed else given, name))
    if array.dtype.kind == "b":
        if array.shape != (states,):
            raise BadInput(f"{name} is a mask of shape {array.shape}, for {states} states")
        return np.flatnonzero(array).astype(np.uint32)
    if array.ndim != 1 or (array.size > 0 and array.dtype.kind not in "iu"):
        raise BadInput(f"{name} must be a list of state numbers, or a mask of Booleans")
    for state in array[(array < 0) | (array >= states)][:1]:
        raise BadInput(f"{name} has the state {state}, but the states are 0 to {states - 1}")
    return array.astype(np.uint32)


def native_labels(labels: Mapping[str, States] | None, states: int) -> dict[str, Array]:
    return {name: state_numbers(given, states, f"labels[{name!r}]")
            for name, given in named(labels, "labels").items()}


def native_initial(initial: Any, states: int,
                   subdistributions: bool = False) -> list[list[tuple[int, Fraction]]]:
    """Integers and masks are states. A mapping, or a vector of other numbers, is a distribution."""
    if initial is None:
        return []
    if not isinstance(initial, Mapping):
        listed = isinstance(initial, Iterable) and not isinstance(initial, (np.ndarray, str))
        array = array_of(list(initial) if listed else initial, "initial")
        if array.size == 0 or array.ndim == 0 or array.dtype.kind in "biu":
            numbers = state_numbers(array, states, "initial").tolist()
            if len(set(numbers)) < len(numbers):
                raise BadInput("initial lists a state twice; for a distribution, give floats")
            return [[(state, Fraction(1))] for state in numbers]
        masses = reward_array(array, (states,), "initial")
        initial = {state: masses[state] for state in np.flatnonzero(masses).tolist()}
    state_numbers(initial.keys(), states, "initial")
    try:
        distribution = row(initial)
    except BadInput as error:
        raise BadInput(f"in initial: {error.cause}") from None
    if subdistributions:
        return [distribution]
    total = sum((mass for _, mass in distribution), Fraction(0))
    if abs(total - 1) > _ROW_TOLERANCE:
        raise BadInput(f"initial sums to {float(total)}, but must sum to 1")
    return [[(state, mass / total) for state, mass in distribution]]


def action_names(actions: Iterable[str] | None, count: int) -> list[str]:
    """By default their numbers."""
    if actions is None:
        return [str(action) for action in range(count)]
    names = [text(str(action), "an action")
             for action in ([actions] if isinstance(actions, str) else actions)]
    if len(names) != count:
        raise BadInput(f"actions has {len(names)} names, but there are {count} actions")
    return names
