"""Models from and to the matrices of NumPy, SciPy and pandas."""
from __future__ import annotations

import importlib
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from . import _core, _rows
from ._arrays import Array, fraction_of, native_numbers, offsets
from ._errors import BadInput, warn
from ._floats import FloatReader, float_of
from ._layers import Layer, checked_axes, has_actions, is_dictionary, layers_of
from ._names import Axis
from ._numbers import flag
from ._options import WORDS
from ._rewards import Rewards
from ._source import model_of, source_of


def _interleaved(layers: list[Layer], sizes: Array) -> tuple[Array, Array]:
    """The targets and values of all actions, state by state. `sizes` is by state and action."""
    if len(layers) == 1:
        return layers[0].targets, layers[0].values
    starts = offsets(sizes)
    targets = np.empty(starts[-1], np.result_type(*(layer.targets for layer in layers)))
    values = np.empty(starts[-1], np.result_type(*(layer.values for layer in layers)))
    for action, layer in enumerate(layers):
        shifts = starts[action:-1:len(layers)] - layer.starts[:-1]
        places = np.repeat(shifts, sizes[:, action])
        places += np.arange(len(places))
        targets[places] = layer.targets
        is_mixed = values.dtype.kind == "O" and layer.values.dtype.kind != "O"
        values[places] = ([fraction_of(value, layer.name) for value in layer.values.tolist()]
                          if is_mixed else layer.values)
    return targets, values


def _is_transposed(layers: list[Layer], disabled: bool) -> bool:
    """Whether the masses into each state sum to 1, or to 0 if `disabled`, and those out do not."""
    def are_distributions(sums: Array, may_be_empty: bool) -> bool:
        return bool(np.all((abs(sums - 1) <= _rows.ROW_TOLERANCE) | ((sums == 0) & may_be_empty)))
    return (all(are_distributions(layer.sums(by_target=True), disabled) for layer in layers)
            and not all(are_distributions(layer.sums(), True) for layer in layers))


def _transposition_hint(axes: str) -> str:
    swapped = axes.translate(str.maketrans("st", "ts"))
    lines = "columns" if axes.index("s") < axes.index("t") else "rows"
    return f"the {lines} of P sum to 1, so it may be transposed; if so, pass axes={swapped!r}"


def _row_error(cause: str, layer: Layer, state: str, layers: list[Layer], axes: str) -> BadInput:
    if found := re.match(r"the probabilities sum to [^,]*", cause):
        if _is_transposed(layers, disabled=True):
            cause = f"{found[0]}, but {_transposition_hint(axes)}"
        else:
            cause = (f"{found[0]}, not 1; pass counts=True if they are counts or weights, "
                     "normalize=True if they were rounded, or subdistributions=True if mass is "
                     "meant to be missing; for rates, see Model.from_generator")
    return BadInput(f"in {'column' if layer.is_transposed else 'row'} {state} of {layer.name}: "
                    f"{cause}")


def _with_names(model: _core.Model, states: Axis, options: dict[str, Any]) -> _core.Model:
    if states.names is None or all(name == str(i) for i, name in enumerate(states.names)):
        return model
    result = model.with_state_names(list(states.names), options)
    if result.label_names() == model.label_names():
        return result
    unused = re.findall(rb"^label .*:\n", source_of(model), re.MULTILINE)
    return model_of(source_of(result) + b"".join(unused))


def from_matrix(given: Any, *, labels: Mapping[str, _rows.States] | None, initial: _rows.Initial,
                actions: Iterable[str] | None, rewards: Mapping[str, Any] | None,
                choice_rewards: Mapping[str, Any] | None, counts: bool | None,
                states: Iterable[Any] | None, axes: str | None, reward_axes: str | None,
                options: dict[str, Any], are_rates: bool = False) -> tuple[_core.Model, Fraction]:
    """Also returns the rounding that the library's model does not know of."""
    usual = "ast" if has_actions(given) else "st"
    if are_rates and usual == "ast":
        raise BadInput("Q must be one matrix; rates under several actions would make a CTMDP")
    order = usual if axes is None else checked_axes(axes, "axes", [usual])
    literal = options["numbers"] == WORDS["numbers"].index("literal")
    reader = FloatReader(literal)
    layers, axis = layers_of(given, order, states, reader, are_rates)
    if actions is None and (usual == "st" or is_dictionary(given)):
        actions = [""] if usual == "st" else given.keys()
    action_names = _rows.action_names(actions, len(layers))
    sizes = np.stack([np.diff(layer.starts) for layer in layers], axis=1)
    enabled = sizes > 0
    targets, values = _interleaved(layers, sizes)
    action_of = np.tile(np.arange(len(layers), dtype=np.uint32), axis.count)[enabled.ravel()]
    are_counts = values.dtype.kind in "iu" if counts is None else flag(counts, "counts")
    normalize = options.get("normalize", False)
    rows = options | {
        "state_starts": np.ascontiguousarray(offsets(enabled)[::len(layers)]).view(np.uint64),
        "choice_starts": offsets(sizes.ravel()[enabled.ravel()]).view(np.uint64),
        "actions": action_of,
        "action_names": action_names,
        "targets": np.ascontiguousarray(targets, np.int32 if targets.itemsize <= 4 else np.int64),
        "probabilities": native_numbers(values),
        "counts": are_counts or normalize,
        "delays": np.ones(len(action_of) if are_rates else 0, np.uint8),
        "labels": _rows.native_labels(labels, axis),
        "initial": _rows.native_initial(initial, axis, options["subdistributions"], normalize),
    }

    def build(rewards: dict[str, list[Any]]) -> _core.Model:
        try:
            return _core.from_rows(rows | {"rewards": rewards})
        except BadInput as error:
            found = re.fullmatch(r"in choice (\d+), of state (\d+): (.*)", error.cause)
            if found is None:
                raise
            raise _row_error(found[3], layers[action_of[int(found[1])]],
                             axis.mention(int(found[2])), layers, order) from None

    by_action = Axis(len(layers), None if actions is None else action_names, "action")
    model = build(Rewards(axis, by_action, FloatReader(literal)).native(
        rewards, choice_rewards, enabled, order, reward_axes, cache(lambda: build({}))))
    # Only scaling lets a transposed matrix get this far.
    if axes is None and rows["counts"] and _is_transposed(layers, disabled=False):
        warn([_transposition_hint(order)])
    change = 2 * reader.change  # It shows in a number's own share, and again through the total.
    if normalize and not are_counts:
        sums = np.stack([layer.sums() for layer in layers], axis=1)[enabled]
        errors = sizes[enabled] * np.finfo(float).eps * np.maximum(sums, 1)  # Of these doubles.
        change += float(np.minimum(abs(sums - 1) + errors, 1e300).max(initial=0))
    result = _with_names(model, axis, options)
    return result, Fraction(change) + model.rounding() - result.rounding()


def to_matrix(model: _core.Model, by_position: bool) -> Any:
    sparse = importlib.import_module("scipy.sparse")
    rows = _core.to_rows(model)
    states = model.state_count()
    doubles = np.array([float_of(value) for value in rows["values"]])[rows["probabilities"]]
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


def to_generator(model: _core.Model) -> Any:
    if not model.is_ctmc():
        raise BadInput("only a CTMC has a generator, and here some choice is no delay")
    sparse = importlib.import_module("scipy.sparse")
    rates = to_matrix(model, by_position=False)
    leaving = rates - sparse.diags_array(rates.diagonal())
    return sparse.csr_array(leaving - sparse.diags_array(leaving.sum(axis=1)))
