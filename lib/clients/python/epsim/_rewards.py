"""The rewards that go with a matrix: of states, of choices, and of transitions."""
from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from . import _core
from ._arrays import Array, array_of, fraction_of, is_sparse, native_numbers, split_sparse
from ._errors import BadInput
from ._floats import FloatReader
from ._layers import checked_axes, is_dictionary, summed
from ._names import Axis, is_frame, is_series, name_of
from ._rows import named


def _is_by_action(given: Any) -> bool:
    """Whether its parts must be read one by one."""
    return is_dictionary(given) or (
        (isinstance(given, (list, tuple)) or getattr(given, "dtype", None) == np.dtype(object))
        and not is_sparse(given) and np.iterable(given)
        and any(is_sparse(each) or is_frame(each) or is_series(each) for each in given))


def _rank(given: Any, name: str) -> int:
    if _is_by_action(given):
        parts = list(given.values() if is_dictionary(given) else given)
        return 1 + (_rank(parts[0], name) if parts else 1)
    return int(given.ndim if hasattr(given, "ndim") else array_of(given, name).ndim)


def _joined(parts: list[tuple[Array, Array]], count: int, name: str) -> Array:
    """One array from pairs of places and values."""
    kinds = {values.dtype.kind for _, values in parts if values.size > 0}
    dtype = np.float64 if kinds <= {"f"} else np.int64 if kinds == {"i"} else object
    joined = np.zeros(count, dtype)
    for places, values in parts:
        joined[places] = values if joined.dtype != object else [
            fraction_of(value, name) for value in values.tolist()]
    return joined


@dataclass(frozen=True)
class Rewards:
    """Reads rewards only where they count, so that the rest of an array may hold anything."""

    states: Axis
    actions: Axis
    reader: FloatReader

    def _axis(self, letter: str) -> Axis:
        return self.actions if letter == "a" else self.states

    def _require_shape(self, shape: tuple[int, ...], axes: str, name: str) -> None:
        expected = tuple(self._axis(letter).count for letter in axes)
        if shape != expected:
            hint = ("; for another order, pass reward_axes" if sorted(shape) == sorted(expected)
                    else "; rewards of choices and of transitions go in choice_rewards"
                    if name.startswith("rewards") and len(shape) > 1 else "")
            raise BadInput(f"{name} must have the shape {expected}, but has {shape}{hint}")

    def _by_action(self, given: Any, axes: str, at: Mapping[str, Array], name: str) -> Array:
        if is_dictionary(given):
            keys = list(given)
            parts = dict(zip(self.actions.find(map(name_of, keys), name).tolist(), keys))
        else:
            self._require_shape((len(given),), "a", name)
            parts = {action: action for action in range(len(given))}
        found = []
        for action in np.unique(at["a"]).tolist():
            if action not in parts:
                raise BadInput(f"{name} has nothing for the action {self.actions.mention(action)}")
            places = np.flatnonzero(at["a"] == action)
            found.append((places, self._read(
                given[parts[action]], axes.replace("a", ""),
                {letter: each[places] for letter, each in at.items()},
                f"{name}[{parts[action]!r}]")))
        return _joined(found, len(at["a"]), name)

    def _by_name(self, given: Any, axes: str, at: Mapping[str, Array], name: str) -> Array:
        if given.ndim != len(axes):
            self._require_shape(given.shape, axes, name)
        places = []
        for letter, index in zip(axes, given.axes):
            axis = self._axis(letter)
            positions = np.full(axis.count, -1)
            positions[axis.places_of(index, name)] = np.arange(len(index))
            places.append(positions[at[letter]])
            for absent in at[letter][places[-1] < 0][:1]:
                raise BadInput(f"{name} has nothing for the {axis.kind} {axis.mention(absent)}")
        return np.asarray(array_of(given, name, self.reader)[tuple(places)])

    def _read(self, given: Any, axes: str, at: Mapping[str, Array], name: str) -> Array:
        """The values at these coordinates, which are by the letters of their axes."""
        places = tuple(at[letter] for letter in axes)
        if is_sparse(given) and len(axes) == 1 and max(given.shape) == np.prod(given.shape):
            given = given.toarray().ravel()  # SciPy's matrices have two axes even for a vector.
        if is_frame(given) or is_series(given):
            values = self._by_name(given, axes, at, name)
        elif is_sparse(given):
            self._require_shape(given.shape, axes, name)
            if len(axes) == 3:
                order = sorted(range(3), key=lambda axis: axes[axis] != "a")
                return self._by_action(split_sparse(given, order), axes, at, name)
            matrix = summed(given, name, self.reader)
            values = np.ravel(matrix[places]) if places[0].size > 0 else np.zeros(0)
        elif "a" in axes and _is_by_action(given):
            return self._by_action(given, axes, at, name)
        elif is_dictionary(given):
            raise BadInput(f"{name} must be an array or a series, but is a dictionary")
        else:
            array = array_of(given, name, self.reader)
            self._require_shape(array.shape, axes, name)
            values = array[places]

        def place(entry: int) -> str:
            parts = (self._axis(letter).mention(at[letter][entry]) for letter in axes)
            return f"{name}[{', '.join(parts)}]"

        values = self.reader.widened(values)
        if values.dtype.kind in "OU":
            return np.array([fraction_of(value, place(i)) for i, value in enumerate(values)],
                            object)
        for entry in np.flatnonzero(~np.isfinite(values))[:1]:
            hint = ("; to disable the action there, give it a row of zeros in P"
                    if "a" in at and np.isinf(values[entry]) else "")
            raise BadInput(f"{place(entry)} is {values[entry]}, but must be finite{hint}")
        return values.astype(np.int64) if values.dtype.kind == "b" else values

    def _expected(self, given: Any, axes: str, choices: Mapping[str, Array], model: _core.Model,
                  name: str) -> list[Fraction]:
        """By the probabilities as the model has them, so that it is exact."""
        rows = _core.to_rows(model)
        owners = np.repeat(np.arange(model.choice_count()), np.diff(rows["choice_starts"]))
        at = {letter: each[owners] for letter, each in choices.items()} | {"t": rows["targets"]}
        values = self._read(given, axes, at, name)
        paid = np.flatnonzero(values)
        distinct, which = np.unique(values[paid], return_inverse=True)
        exact = [Fraction(repr(value)) if self.reader.literal and isinstance(value, float) else
                 fraction_of(value, name) for value in distinct.tolist()]
        totals = [Fraction(0)] * model.choice_count()
        for owner, mass, value in zip(owners[paid].tolist(), rows["probabilities"][paid].tolist(),
                                      which.tolist()):
            totals[owner] += rows["values"][mass] * exact[value]
        return totals

    def native(self, of_states: Mapping[str, Any] | None, of_choices: Mapping[str, Any] | None,
               enabled: Array, axes: str, reward_axes: str | None,
               model: Callable[[], _core.Model]) -> dict[str, list[Any]]:
        """`enabled` is by state and action, `axes` are those of P, and `model` has no rewards."""
        forms: Sequence[str] = ("as", "ast") if "a" in axes else ("s", "st")
        if reward_axes is not None:
            checked_axes(reward_axes, "reward_axes", forms)
        rewards: dict[str, list[Any]] = {}
        for name, given in named(of_states, "rewards").items():
            values = self._read(given, "s", {"s": np.arange(len(enabled))}, f"rewards[{name!r}]")
            rewards[name] = [native_numbers(values), None]
        for name, given in named(of_choices, "choice_rewards").items():
            place = f"choice_rewards[{name!r}]"
            choices = dict(zip("sa" if "a" in axes else "s", np.nonzero(enabled)))
            order = reward_axes or axes
            is_vector = is_sparse(given) and len(axes) == 2 and 1 in given.shape
            if _rank(given, place) == len(axes) and not is_vector:
                order = order if "t" in order else order + "t"
                numbers: Any = self._expected(given, order, choices, model(), place)
            else:
                numbers = native_numbers(self._read(given, order.replace("t", ""), choices, place))
            rewards.setdefault(name, [None, None])[1] = numbers
        return rewards
