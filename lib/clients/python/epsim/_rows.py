"""Checks what goes with a model's rows: labels, initial states and the names of actions."""
from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping, Set
from fractions import Fraction
from typing import Any, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, array_of, fraction_of
from ._errors import BadInput, warn
from ._floats import FloatReader
from ._names import Axis, Spelling, is_series, name_of
from ._numbers import Number, mapping, row, text

States: TypeAlias = "ArrayLike | Iterable[int | str]"
Initial: TypeAlias = ("SupportsIndex | str | States | Mapping[int, Number] | Mapping[str, Number] "
                      "| None")

# The library allows a matrix's rows as much.
ROW_TOLERANCE = 1e-5


def named(given: Mapping[str, Any] | None, name: str) -> Mapping[str, Any]:
    if given is None:
        return {}
    return {text(key, f"each name in {name}"): each for key, each in mapping(given, name).items()}


def _items_of(given: Any, name: str) -> Array:
    """Numbers beside names stay numbers, which NumPy would turn into texts."""
    if is_series(given) or hasattr(given, "__array__"):
        array = np.atleast_1d(np.asarray(given))
        if array.dtype.kind in "biufc":
            return np.atleast_1d(array_of(given, name))
        if array.ndim > 1:
            raise BadInput(f"{name} must have one axis, but has the shape {array.shape}")
        given = array.tolist()
    is_many = isinstance(given, Iterable) and not isinstance(given, (str, bytes))
    items = list(given) if is_many else [given]
    if any(issubclass(kind, (str, bytes, tuple)) for kind in set(map(type, items))):
        return np.fromiter(items, object, len(items))
    return array_of(items, name)


def _is_binary(array: Array) -> bool:
    return array.dtype.kind in "biuf" and bool(np.all((array == 0) | (array == 1)))


def _goes_by_index(series: Any, states: Axis) -> bool:
    """Whether it has a value for each state that it names, rather than states as its values."""
    values = _items_of(series, "a series")
    if values.dtype.kind not in "iu":
        return not any(isinstance(each, (str, bytes, tuple)) for each in values[:1])
    return bool(series.index.dtype.kind not in "iu" or series.name == "count"
                or (_is_binary(values) and len(values) == states.count > 2))


def _listed(array: Array, states: Axis, name: str) -> Array:
    """An integer is the number of a state, and all else is a name."""
    if array.ndim != 1 or (array.size > 0 and array.dtype.kind not in "iuO"):
        raise BadInput(f"{name} must be a list of states, by number or by name, or a mask")
    is_name = np.zeros(len(array), bool)
    if array.dtype.kind == "O":
        is_name[:] = [not isinstance(each, numbers.Integral) for each in array]
    given = array[~is_name]
    for state in given[(given < 0) | (given >= states.count)][:1]:
        hint = f"; for the state of that name, write '{state}'" if (
            states.names and str(state) in states.numbers) else ""
        raise BadInput(f"{name} has the state {state}, but the states are 0 to "
                       f"{states.count - 1}{hint}")
    for state in given.tolist() if states.names else ():
        if states.numbers.get(str(state), state) != state:
            warn([f"in {name}, {state} is the number of the state {states.mention(state)}; "
                  f"for the state named '{state}', write '{state}'"])
            break
    found = np.empty(len(array), np.uint32)
    found[~is_name] = given
    if is_name.any():
        found[is_name] = states.find(map(name_of, array[is_name]), name)
    return found


def _is_mask(array: Array, states: Axis) -> bool:
    """Zeros and ones are a mask, unless they make sense as a list of different states."""
    if array.dtype.kind not in "iu":
        return array.dtype.kind == "b" or (array.size > 0 and _is_binary(array))
    return _is_binary(array) and (array.size > 2 or (
        array.size == states.count and sorted(array.flat) != list(range(states.count))))


def _masked(mask: Array, states: Axis, name: str) -> Array:
    if mask.shape != (states.count,):
        raise BadInput(f"{name} is a mask of shape {mask.shape}, for {states.count} states")
    return np.flatnonzero(mask).astype(np.uint32)


def _warn_of_two_states(given: Any, array: Array, states: Axis, name: str) -> None:
    if (states.count == 2 and array.shape == (2,) and _is_binary(array) and array[0] != array[1]
            and not isinstance(given, (Set, range))):
        warn([f"{name} is {array.tolist()}, which lists both states; for a mask give Booleans, "
              "and for both states a set"])


def _labelled(given: Any, states: Axis, name: str) -> Array:
    array = _items_of(given, name)
    if is_series(given) and _goes_by_index(given, states):
        if not _is_binary(array):
            raise BadInput(f"{name} is a series by state, so it must hold Booleans, or 0 and 1")
        return states.places_of(given.index, name)[np.flatnonzero(array)].astype(np.uint32)
    if _is_mask(array, states):
        return _masked(array, states, name)
    _warn_of_two_states(given, array, states, name)
    found = _listed(array, states, name)
    if len(found) == states.count > len(np.unique(found)):
        warn([f"{name} has a value for each state, but is read as a list of states; "
              "for a mask, give Booleans"])
    return found


def native_labels(labels: Mapping[str, States] | None, states: Axis) -> dict[str, Array]:
    return {name: _labelled(given, states, f"labels[{name!r}]")
            for name, given in named(labels, "labels").items()}


def _distribution(places: Array, masses: Iterable[Any], scales: bool,
                  subdistributions: bool) -> list[tuple[int, Fraction]]:
    given = dict(zip(places.tolist(), masses))
    if len(given) < len(places):
        raise BadInput("initial has a state twice")
    try:
        distribution = row(given, weights=scales)
    except BadInput as error:
        raise BadInput(f"in initial: {error.cause}") from None
    if subdistributions and not scales:
        return distribution
    total = sum((mass for _, mass in distribution), Fraction(0))
    if total <= 0 or (abs(total - 1) > ROW_TOLERANCE and not scales):
        raise BadInput(f"initial sums to {_core.decimal(total)}, but must sum to 1")
    return [(state, mass / total) for state, mass in distribution]


def _is_vector(given: Any, array: Array, states: Axis) -> bool:
    """Whether it has masses. Texts such as "1/3" are masses too, unless they all name states."""
    if not np.iterable(given) or isinstance(given, (str, bytes)) or array.size == 0:
        return False
    if array.dtype.kind != "O":
        return array.dtype.kind == "f"
    texts = {name_of(each) for each in array.flat if isinstance(each, (str, bytes, tuple))}
    if not texts:
        return not all(isinstance(each, numbers.Integral) for each in array.flat)
    return (len(array) == states.count and not texts.issubset(states.names or ())
            and all(each[:1] in "0123456789." for each in texts))


def native_initial(initial: Any, states: Axis, subdistributions: bool = False,
                   normalize: bool = False) -> list[list[tuple[int, Fraction]]]:
    """Integers, names and masks are states. Masses by state, in any form, are a distribution."""
    if initial is None:
        return []
    if isinstance(initial, Mapping):
        places = _listed(_items_of(initial.keys(), "initial"), states, "initial")
        return [_distribution(places, initial.values(), normalize, subdistributions)]
    reader = FloatReader()
    array = reader.widened(_items_of(initial, "initial"))
    by_index = is_series(initial) and _goes_by_index(initial, states)
    if array.dtype.kind == "b":
        found = (np.sort(states.places_of(initial.index, "initial")[array]) if by_index else
                 _masked(array, states, "initial"))
    elif by_index or _is_vector(initial, array, states):
        if not by_index and array.shape != (states.count,):
            raise BadInput(f"initial must have the shape {(states.count,)}, but has {array.shape}")
        places = states.places_of(initial.index, "initial") if by_index else np.arange(len(array))
        if array.dtype.kind == "f":
            for entry in np.flatnonzero(~np.isfinite(array))[:1]:
                raise BadInput(f"initial[{states.mention(places[entry])}] is {array[entry]}, "
                               "but must be finite")
            array = np.where((array < 0) & (array >= -reader.residue), 0, array)
        elif array.dtype.kind == "O":
            array = np.array([fraction_of(mass, "initial") for mass in array], object)
        return [_distribution(places[array != 0], array[array != 0].tolist(),
                              normalize or array.dtype.kind in "iu", subdistributions)]
    else:
        _warn_of_two_states(initial, array, states, "initial")
        found = _listed(array, states, "initial")
        if len(np.unique(found)) < len(found):
            raise BadInput("initial lists a state twice; for a distribution give floats, and for "
                           "a mask Booleans")
    return [[(state, Fraction(1))] for state in found.tolist()]


def action_names(actions: Iterable[str] | None, count: int) -> list[str]:
    """By default their numbers."""
    if actions is None:
        return [str(action) for action in range(count)]
    names = list(map(Spelling("actions"), [actions] if isinstance(actions, str) else actions))
    if len(names) != count:
        raise BadInput(f"actions has {len(names)} names, but there are {count} actions")
    return names
