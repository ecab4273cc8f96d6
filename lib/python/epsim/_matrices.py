"""Models from and to NumPy's and SciPy's matrices."""
from __future__ import annotations

import importlib
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _rows
from ._errors import BadInput
from ._numbers import flag
from ._rows import Array


@dataclass(frozen=True)
class _Layer:
    """The compressed rows of one action, without zeros. They may share the caller's memory."""

    name: str
    starts: Array
    targets: Array
    values: Array

    def place(self, entry: int) -> str:
        state = np.searchsorted(self.starts, entry, side="right") - 1
        return f"{self.name}[{state}, {self.targets[entry]}]"


def _is_sparse(matrix: object) -> bool:
    return hasattr(matrix, "tocoo")


def _is_dictionary(matrices: object) -> bool:
    return isinstance(matrices, Mapping) and not _is_sparse(matrices)  # SciPy's DOK is both.


def _require_square(shape: tuple[int, ...], name: str) -> None:
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] == 0:
        raise BadInput(f"{name} must be a square matrix with a row for each state, "
                       f"but has the shape {shape}")


def _dense_layer(given: Any, name: str) -> _Layer:
    matrix = _rows.array_of(given, name)
    _require_square(matrix.shape, name)
    sources, targets = np.nonzero(matrix != 0 if matrix.dtype.kind != "U" else matrix != "0")
    starts = np.searchsorted(sources, np.arange(len(matrix) + 1))
    return _Layer(name, starts, targets, _rows.widened(matrix[sources, targets]))


def _compressed(matrix: Any, name: str) -> tuple[Array, Array, Array]:
    """The values, indices and offsets of a CSR or CSC matrix. SciPy trusts them blindly."""
    starts = matrix.indptr
    if (len(starts) != matrix.shape[0] + 1 or starts[0] != 0 or np.any(starts[1:] < starts[:-1])
            or starts[-1] > min(len(matrix.indices), len(matrix.data))):
        raise BadInput(f"{name}.indptr must ascend from 0 to the number of entries")
    values = _rows.widened(_rows.array_of(matrix.data[:starts[-1]], name))
    return values, matrix.indices[:starts[-1]], starts


def _as_csr(matrix: Any, name: str) -> Any:
    if matrix.format == "csr":
        return matrix
    if matrix.format == "csc":
        values, sources, starts = _compressed(matrix, name)
        if sources.size > 0 and not 0 <= sources.min() <= sources.max() < matrix.shape[0]:
            raise BadInput(f"in {name}: its indices must be from 0 to {matrix.shape[0] - 1}")
        if max(len(sources), len(starts)) < 2**31:  # Narrow indices transpose faster.
            sources, starts = (part.astype(np.int32, copy=False) for part in (sources, starts))
        return type(matrix)((values, sources, starts), matrix.shape).tocsr()
    try:
        entries = matrix.tocoo()
        values = _rows.widened(_rows.array_of(entries.data, name))
        if values.dtype.itemsize < 8:  # Repeated entries add up, and must not overflow.
            values = values.astype(np.int64)
        return importlib.import_module("scipy.sparse").csr_array(
            (values, (entries.row, entries.col)), shape=matrix.shape)
    except ValueError as error:
        raise BadInput(f"in {name}: {error}") from None


def _sparse_layer(matrix: Any, name: str) -> _Layer:
    _require_square(matrix.shape, name)
    values, targets, starts = _compressed(_as_csr(matrix, name), name)
    return _Layer(name, starts, targets, values)


def _checked(layer: _Layer) -> _Layer:
    """Refuses what is no probability or count, and drops stored zeros."""
    values = layer.values
    if values.dtype.kind in "OU":
        values = np.array([_rows.fraction_of(value, layer.place(entry))
                           for entry, value in enumerate(values)], object)
    if values.size == 0:
        return layer
    least = values.min()
    if not (least >= 0 and values.max() < np.inf):
        entry = int(np.argmin((values >= 0) & (values < np.inf)))
        raise BadInput(f"{layer.place(entry)} is {values[entry]}, "
                       "but must be finite and not negative")
    if least > 0:
        return _Layer(layer.name, layer.starts, layer.targets, values)
    kept = np.flatnonzero(values)
    starts = np.searchsorted(kept, layer.starts)
    return _Layer(layer.name, starts, layer.targets[kept], values[kept])


def _matrices_by_action(given: Any) -> dict[str, Any] | None:
    """By the name that errors give them. None for a chain."""
    if _is_dictionary(given):
        return {f"P[{action!r}]": matrix for action, matrix in given.items()}
    if _is_sparse(given):
        if given.ndim != 3:
            return None
        entries = given.tocoo()
        action, source, target = entries.coords
        return {f"P[{a}]": type(entries)((entries.data[action == a],
                                          (source[action == a], target[action == a])),
                                         shape=given.shape[1:]) for a in range(given.shape[0])}
    if isinstance(given, np.ndarray) and given.ndim != 1:
        is_mdp = given.ndim == 3
    else:
        is_mdp = (isinstance(given, (list, tuple, np.ndarray)) and len(given) > 0
                  and (_is_sparse(given[0]) or _rows.array_of(given[0], "P[0]").ndim == 2))
    return {f"P[{a}]": matrix for a, matrix in enumerate(given)} if is_mdp else None


def _layers(matrices: Mapping[str, Any]) -> list[_Layer]:
    layers = [_checked((_sparse_layer if _is_sparse(matrix) else _dense_layer)(matrix, name))
              for name, matrix in matrices.items()]
    if not layers:
        raise BadInput("P must have a matrix for at least one action")
    for layer in layers:
        if len(layer.starts) != len(layers[0].starts):
            raise BadInput(f"{layer.name} has {len(layer.starts) - 1} states, "
                           f"but {layers[0].name} has {len(layers[0].starts) - 1}")
    return layers


def _offsets(sizes: Array) -> Array:
    offsets = np.zeros(sizes.size + 1, np.int64)
    np.cumsum(sizes, out=offsets[1:])
    return offsets


def _interleaved(layers: list[_Layer], sizes: Array) -> tuple[Array, Array]:
    """The targets and values of all actions, state by state. `sizes` is by state and action."""
    if len(layers) == 1:
        return layers[0].targets, layers[0].values
    starts = _offsets(sizes)
    targets = np.empty(starts[-1], np.result_type(*(layer.targets for layer in layers)))
    values = np.empty(starts[-1], np.result_type(*(layer.values for layer in layers)))
    for action, layer in enumerate(layers):
        shifts = starts[action:-1:len(layers)] - layer.starts[:-1]
        places = np.repeat(shifts, sizes[:, action])
        places += np.arange(len(places))
        targets[places] = layer.targets
        is_mixed = values.dtype.kind == "O" and layer.values.dtype.kind != "O"
        values[places] = ([_rows.fraction_of(value, layer.name) for value in layer.values.tolist()]
                          if is_mixed else layer.values)
    return targets, values


def _rewards(of_states: Mapping[str, ArrayLike] | None, of_choices: Mapping[str, ArrayLike] | None,
             enabled: Array, is_chain: bool) -> dict[str, list[Any]]:
    states, actions = enabled.shape
    rewards: dict[str, list[Any]] = {}
    for name, given in _rows.named(of_states, "rewards").items():
        values = _rows.reward_array(given, (states,), f"rewards[{name!r}]")
        rewards[name] = [_rows.native_numbers(values), None]
    for name, given in _rows.named(of_choices, "choice_rewards").items():
        shape = (states,) if is_chain else (actions, states)
        values = _rows.reward_array(given, shape, f"choice_rewards[{name!r}]")
        rewards.setdefault(name, [None, None])[1] = _rows.native_numbers(
            values.reshape(actions, states).T[enabled])
    return rewards


def from_matrix(given: Any, *, labels: Mapping[str, _rows.States] | None, initial: _rows.Initial,
                actions: Iterable[str] | None, rewards: Mapping[str, ArrayLike] | None,
                choice_rewards: Mapping[str, ArrayLike] | None, counts: bool | None,
                options: dict[str, Any]) -> _core.Model:
    by_action = _matrices_by_action(given)
    layers = _layers({"P": given} if by_action is None else by_action)
    if actions is None and (by_action is None or _is_dictionary(given)):
        actions = [""] if by_action is None else given.keys()
    sizes = np.stack([np.diff(layer.starts) for layer in layers], axis=1)
    enabled = sizes > 0
    states = len(sizes)
    targets, values = _interleaved(layers, sizes)
    action_of = np.tile(np.arange(len(layers), dtype=np.uint32), states)[enabled.ravel()]
    rows = {
        "state_starts": np.ascontiguousarray(_offsets(enabled)[::len(layers)]).view(np.uint64),
        "choice_starts": _offsets(sizes.ravel()[enabled.ravel()]).view(np.uint64),
        "actions": action_of,
        "action_names": _rows.action_names(actions, len(layers)),
        "targets": np.ascontiguousarray(targets, np.int32 if targets.itemsize <= 4 else np.int64),
        "probabilities": _rows.native_numbers(values),
        "counts": values.dtype.kind in "iu" if counts is None else flag(counts, "counts"),
        "labels": _rows.native_labels(labels, states),
        "initial": _rows.native_initial(initial, states, options["subdistributions"]),
        "rewards": _rewards(rewards, choice_rewards, enabled, by_action is None),
    }
    try:
        return _core.from_rows(options | rows)
    except BadInput as error:
        found = re.fullmatch(r"in choice (\d+), of state (\d+): (.*)", error.cause)
        if found is None:
            raise
        hint = "; if these are counts or weights, pass counts=True" if "sum" in found[3] else ""
        raise BadInput(f"in row {found[2]} of {layers[action_of[int(found[1])]].name}: "
                       f"{found[3]}{hint}") from None


def to_matrix(model: _core.Model, by_position: bool) -> Any:
    sparse = importlib.import_module("scipy.sparse")
    rows = _core.to_rows(model)
    states = model.state_count()
    doubles = np.array([float(value) for value in rows["values"]])[rows["probabilities"]]
    choices = sparse.csr_array((doubles, rows["targets"], rows["choice_starts"]),
                               shape=(len(rows["actions"]), states))
    state_of = np.repeat(np.arange(states), np.diff(rows["state_starts"]))

    def matrix_of(is_taken: Array) -> Any:
        sources = state_of[is_taken]
        for state in sources[1:][np.diff(sources) == 0][:1]:
            raise BadInput(f"state {state} has several choices with one action, which one matrix "
                           "cannot hold; pass by_position=True")
        taken = choices[np.flatnonzero(is_taken)].tocoo()
        return sparse.csr_array((taken.data, (sources[taken.row], taken.col)), (states, states))

    if by_position:
        positions = np.arange(len(state_of)) - rows["state_starts"][state_of]
        return [matrix_of(positions == position) for position in np.unique(positions)]
    if rows["action_names"] in ([], [""]):
        return matrix_of(rows["actions"] == 0)
    return {name: matrix_of(rows["actions"] == action)
            for action, name in enumerate(rows["action_names"])}
