"""The transitions that a user gives, in any form, as compressed rows for each action."""
from __future__ import annotations

import importlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from ._arrays import Array, array_of, fraction_of, is_sparse, offsets, split_sparse
from ._errors import BadInput
from ._floats import FloatReader
from ._names import Axis, distinct_names, frame_names, is_frame, warn_of_odd_names
from ._numbers import shown, text


@dataclass(frozen=True)
class Layer:
    """The compressed rows of one action. They may share the caller's memory."""

    name: str
    starts: Array
    targets: Array
    values: Array
    is_transposed: bool = False  # The user's rows are the targets.

    def sources(self) -> Array:
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))

    def place(self, entry: int, states: Axis) -> str:
        source = int(np.searchsorted(self.starts, entry, side="right")) - 1
        ends = [states.mention(source), states.mention(int(self.targets[entry]))]
        return f"{self.name}[{', '.join(ends[::-1] if self.is_transposed else ends)}]"

    def sums(self, by_target: bool = False) -> Array:
        """Roughly. A target that is no state is for the library to refuse."""
        count = len(self.starts) - 1
        owners = self.targets.clip(0, count - 1) if by_target else self.sources()
        values = np.minimum(self.values, 10**300) if self.values.dtype.kind == "O" else self.values
        return np.bincount(owners, values.astype(np.float64), count)


def is_dictionary(matrices: object) -> bool:
    return isinstance(matrices, Mapping) and not is_sparse(matrices)  # SciPy's DOK is both.


def checked_axes(axes: str, name: str, allowed: Iterable[str]) -> str:
    if sorted(text(axes, name)) not in [sorted(each) for each in allowed]:
        raise BadInput(f"{name} must be {' or '.join(map(repr, allowed))} in any order, for the "
                       f"action, the state and the target, but is {shown(axes)}")
    return axes


def _require_square(shape: tuple[int, ...], name: str) -> None:
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] == 0:
        raise BadInput(f"{name} must be a square matrix with a row for each state, "
                       f"but has the shape {shape}")


def _nonzero(matrix: Array) -> tuple[Array, ...]:
    return np.nonzero(matrix != 0 if matrix.dtype.kind != "U" else matrix != "0")


def _dense_layer(matrix: Array, name: str) -> Layer:
    _require_square(matrix.shape, name)
    sources, targets = _nonzero(matrix)
    starts = np.searchsorted(sources, np.arange(len(matrix) + 1))
    return Layer(name, starts, targets, matrix[sources, targets])


def _named_layer(matrix: Array, rows: Array, columns: Array, count: int, name: str) -> Layer:
    """`rows` and `columns` are the states that those of the matrix stand for."""
    matrix = matrix[np.argsort(rows)]
    sources, targets = _nonzero(matrix)
    starts = offsets(np.bincount(np.sort(rows)[sources], minlength=count))
    return Layer(name, starts, columns[targets], matrix[sources, targets])


def _compressed(matrix: Any, name: str) -> tuple[Array, Array, Array]:
    """The values, indices and offsets of a CSR or CSC matrix. SciPy trusts them blindly."""
    starts = matrix.indptr
    if (len(starts) != matrix.shape[0] + 1 or starts[0] != 0 or np.any(starts[1:] < starts[:-1])
            or starts[-1] > min(len(matrix.indices), len(matrix.data))):
        raise BadInput(f"{name}.indptr must ascend from 0 to the number of entries")
    return array_of(matrix.data[:starts[-1]], name), matrix.indices[:starts[-1]], starts


def summed(matrix: Any, name: str, reader: FloatReader) -> Any:
    """As CSR, with its repeated entries added up only after they were widened."""
    try:
        entries = matrix.tocoo()
        values = reader.widened(array_of(entries.data, name))
        if values.dtype.itemsize < 8:  # Sums must not overflow.
            values = values.astype(np.int64)
        return importlib.import_module("scipy.sparse").csr_array(
            (values, (entries.row, entries.col)), shape=matrix.shape)
    except ValueError as error:
        raise BadInput(f"in {name}: {error}") from None


def _sparse_layer(matrix: Any, name: str, reader: FloatReader) -> Layer:
    if matrix.format == "csc":
        values, sources, starts = _compressed(matrix, name)
        if sources.size > 0 and not 0 <= sources.min() <= sources.max() < matrix.shape[0]:
            raise BadInput(f"in {name}: its indices must be from 0 to {matrix.shape[0] - 1}")
        if max(len(sources), len(starts)) < 2**31:  # Narrow indices transpose faster.
            sources, starts = (part.astype(np.int32, copy=False) for part in (sources, starts))
        matrix = type(matrix)((reader.widened(values), sources, starts), matrix.shape).tocsr()
    elif matrix.format != "csr":
        matrix = summed(matrix, name, reader)
    values, targets, starts = _compressed(matrix, name)
    return Layer(name, starts, targets, values)


def _off_diagonal(layer: Layer, states: Axis) -> Layer:
    """Leaves out the negative diagonal of a generator, which must make its row sum to 0."""
    roughly = np.array([float(fraction_of(value, layer.name)) for value in layer.values]
                       if layer.values.dtype.kind in "OU" else layer.values, np.float64)
    sources = layer.sources()
    is_diagonal = (layer.targets == sources) & (roughly < 0)
    sums = np.bincount(sources, roughly, states.count)[sources]
    for entry in np.flatnonzero(is_diagonal & ~(abs(sums) <= -1e-5 * roughly))[:1]:
        raise BadInput(f"{layer.place(entry, states)} is {roughly[entry]:g}, but other rates of "
                       f"that state sum to {sums[entry] - roughly[entry]:g}")
    kept = np.flatnonzero(~is_diagonal)
    return replace(layer, starts=np.searchsorted(kept, layer.starts), targets=layer.targets[kept],
                   values=layer.values[kept])


def _checked(layer: Layer, states: Axis, reader: FloatReader) -> Layer:
    """Refuses what is no probability or count, and drops stored zeros and residues."""
    values = reader.widened(layer.values)
    if values.dtype.kind in "OU":
        values = np.array([Fraction(0) if reader.is_residue(value) else
                           fraction_of(value, layer.place(entry, states))
                           for entry, value in enumerate(values)], object)
    if values.size == 0:
        return replace(layer, values=values)
    if values.dtype.kind == "f" and values.min() < 0:
        totals = replace(layer, values=values.clip(0)).sums()[layer.sources()]
        values = np.where((values < 0) & (values >= -reader.residue * totals), 0, values)
    least = values.min()
    if not (least >= 0 and values.max() < np.inf):
        entry = int(np.argmin((values >= 0) & (values < np.inf)))
        raise BadInput(f"{layer.place(entry, states)} is {values[entry]}, "
                       "but must be finite and not negative")
    if least > 0:
        return replace(layer, values=values)
    kept = np.flatnonzero(values)
    return replace(layer, starts=np.searchsorted(kept, layer.starts), targets=layer.targets[kept],
                   values=values[kept])


def has_actions(given: Any) -> bool:
    if is_dictionary(given):
        return True
    if isinstance(given, (list, tuple)) or (isinstance(given, np.ndarray) and given.ndim == 1):
        return len(given) > 0 and (is_sparse(given[0]) or array_of(given[0], "P[0]").ndim == 2)
    return getattr(given, "ndim", None) == 3


def _by_action(given: Any, axes: str, reader: FloatReader) -> dict[str, Any]:
    """The matrices, by the name that errors give them."""
    if "a" not in axes:
        return {"P": given}
    if is_dictionary(given):
        if axes[0] != "a":
            raise BadInput(f"a dictionary P goes by action, so axes cannot be {axes!r}")
        return {f"P[{action!r}]": matrix for action, matrix in given.items()}
    order = sorted(range(3), key=lambda axis: axes[axis] != "a")
    if not is_sparse(given) and (axes[0] != "a" or getattr(given, "ndim", None) == 3):
        if isinstance(given, (list, tuple)) and (is_sparse(given[0]) or is_frame(given[0])):
            raise BadInput("a list of frames or of sparse matrices goes by action, so axes cannot "
                           f"be {axes!r}")
        given = array_of(given, "P", reader)
    if getattr(given, "ndim", None) == 3:
        shape = given.shape
        if shape[order[1]] != shape[order[2]] and len(set(shape)) == 2:
            odd = [shape.count(size) for size in shape].index(1)
            fitting = ["ast", "sat", "sta"][odd]
            raise BadInput(f"P has the shape {shape}, which does not fit P[{', '.join(axes)}]; "
                           f"if it is P[{', '.join(fitting)}], pass axes={fitting!r}")
        given = split_sparse(given, order) if is_sparse(given) else given.transpose(order)
    return {f"P[{':, ' * axes.index('a')}{a}]": matrix for a, matrix in enumerate(given)}


def _state_names(states: Iterable[Any] | None,
                 frames: Mapping[str, tuple[list[str], list[str]]]) -> list[str] | None:
    sources, targets = (dict.fromkeys(name for both in frames.values() for name in both[side])
                        for side in (0, 1))
    warn_of_odd_names(sources.keys(), targets.keys())
    if states is None:
        return list(sources | targets) or None
    if isinstance(states, (str, bytes, set, frozenset)) or not isinstance(states, Iterable):
        raise TypeError(f"states must be a list of names, but is {shown(states)}")
    return distinct_names(states, "states")


def layers_of(given: Any, axes: str, states: Iterable[Any] | None,
              reader: FloatReader, are_rates: bool = False) -> tuple[list[Layer], Axis]:
    is_transposed = axes.index("t") < axes.index("s")
    matrices = {"Q": given} if are_rates else _by_action(given, axes, reader)
    if not matrices:
        raise BadInput("P must have a matrix for at least one action")
    frames = {name: both[::-1] if is_transposed else both for name, matrix in matrices.items()
              if is_frame(matrix) and (both := frame_names(matrix, name))}
    names = _state_names(states, frames)
    axis = Axis(len(names), names) if names is not None else None
    layers = []
    for name, matrix in matrices.items():
        if is_sparse(matrix):
            _require_square(matrix.shape, name)
            layer = _sparse_layer(matrix.T if is_transposed else matrix, name, reader)
        else:
            array = array_of(matrix, name, reader)
            array = array.T if is_transposed else array
            if axis and name in frames:
                rows, columns = (axis.find(side, name) for side in frames[name])
                layer = _named_layer(array, rows, columns, axis.count, name)
            else:
                layer = _dense_layer(array, name)
        axis = axis or Axis(len(layer.starts) - 1)
        if len(layer.starts) - 1 != axis.count:
            other = ("states has" if states is not None else "the frames have" if frames else
                     f"{next(iter(matrices))} has")
            raise BadInput(f"{name} has {len(layer.starts) - 1} states, but {other} {axis.count}")
        layer = replace(layer, is_transposed=is_transposed)
        layers.append(_checked(_off_diagonal(layer, axis) if are_rates else layer, axis, reader))
    assert axis is not None
    return layers, axis
