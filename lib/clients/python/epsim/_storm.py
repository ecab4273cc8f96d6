"""Models from and to stormpy.

They pass through a temporary file, as stormpy gives out a matrix only entry by entry. Doubles go as
UMB, the faster format. Fractions go as DRN, since stormpy cannot export them as UMB, and on import
takes a double of UMB for its binary value.
"""
from __future__ import annotations

import importlib
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from . import _core
from ._errors import BadInput, warn


def _stormpy() -> Any:
    stormpy = importlib.import_module("stormpy")
    if not hasattr(stormpy, "build_model_from_umb") or not hasattr(stormpy, "io"):
        raise ImportError("epsim needs stormpy 2.0 or later; with an older one, export a .drn file")
    return stormpy


def _require_supported(model: Any) -> None:
    if not hasattr(model, "is_sparse_model"):
        raise TypeError(f"expected a model that stormpy has built, but got {type(model).__name__}")
    if not model.is_sparse_model:
        raise BadInput("a symbolic model is not supported; "
                       "convert it with stormpy.transformations.transform_to_sparse_model")
    if model.model_type.name not in ("DTMC", "MDP", "CTMC", "MA"):
        raise BadInput("only a DTMC, an MDP, a CTMC or a Markov automaton is supported, "
                       f"but this is a {model.model_type.name}")
    if model.supports_parameters or model.supports_uncertainty:
        kind = "parameters" if model.supports_parameters else "intervals"
        raise BadInput(f"a model with {kind} is not supported; build it with numbers")


def _export(stormpy: Any, model: Any, folder: Path) -> Path:
    if not model.is_exact:
        options = stormpy.io.UmbExportOptions()
        options.compression = stormpy.io.CompressionMode.NO_COMPRESSION
        stormpy.io.export_to_umb(model, folder / "model.umb", options=options)
        return folder / "model.umb"
    if any(rewards.has_transition_rewards for rewards in model.reward_models.values()):
        model = type(model)(model)  # DRN would drop them, and the caller's model must not change.
        model.reduce_to_state_based_rewards()
    stormpy.io.export_to_drn(model, folder / "model.drn")
    return folder / "model.drn"


def from_stormpy(model: Any, options: dict[str, Any]) -> _core.Model:
    stormpy = _stormpy()
    _require_supported(model)
    with tempfile.TemporaryDirectory(prefix="epsim-") as folder:
        path = _export(stormpy, model, Path(folder))
        try:
            core, warnings = _core.read(str(path), "", options)
        except BadInput as error:
            raise BadInput(f"in Storm's model: {error.cause}") from None
    warn(message.replace(str(path), "Storm's model") for message in warnings)
    return core


def _require_storm_can_hold(model: _core.Model) -> None:
    if model.max_exit_rate() == 0 or not model.is_ctmc():  # A CTMC's state may rest.
        for state in np.flatnonzero(np.diff(_core.to_rows(model)["state_starts"]) == 0)[:1]:
            raise BadInput(f"state {state} has no choice, which Storm does not allow; "
                           "give it a loop")
    if not model.is_full():
        raise BadInput("Storm does not allow probabilities that sum to less than 1")
    if any(len(initial) > 1 for initial in model.initial()):
        raise BadInput("Storm has no initial distributions; give the model initial states")
    if not model.initial():
        raise BadInput("Storm needs an initial state; give the model one")


def _with_action_prefix(model: _core.Model, prefix: str) -> _core.Model:
    rows = _core.to_rows(model)
    values = np.array(rows["values"], object)
    return _core.from_rows({
        "state_starts": rows["state_starts"].astype(np.uint64),
        "choice_starts": rows["choice_starts"].astype(np.uint64),
        "actions": rows["actions"].astype(np.uint32),
        "delays": rows["delays"].astype(np.uint8),
        "action_names": [prefix + name for name in rows["action_names"]],
        "targets": rows["targets"],
        "probabilities": values[rows["probabilities"]].tolist(),
        "labels": {name: states.astype(np.uint32) for name, states in rows["labels"].items()},
        "initial": [list(initial.items()) for initial in model.initial()],
        "rewards": {name: [values[part].tolist() for part in both]
                    for name, both in rows["rewards"].items()},
    })


def _write(model: _core.Model, path: Path, options: dict[str, Any]) -> None:
    """Most warnings are about other tools, or about what the caller has asked for."""
    if path.suffix != ".drn" or not all(name.isdigit() for name in model.action_names()):
        warnings = model.write(str(path), options)
    else:
        # The writer refuses actions that our reader would take for positions. Storm's keeps them.
        warnings = _with_action_prefix(model, "_").write(str(path), options)
        path.write_bytes(path.read_bytes().replace(b"\n\taction _", b"\n\taction "))
    if any("the label 'init' is moved" in warning for warning in warnings):
        warn(["the label 'init' is moved to the initial states, as that is what it means in Storm; "
              "to keep it where it is, give it another name"])


def to_stormpy(model: _core.Model, exact: bool, options: dict[str, Any]) -> Any:
    stormpy = _stormpy()
    _require_storm_can_hold(model)
    has_actions = model.action_names() != [""]
    # UMB would put a chain's choice rewards on its transitions, which Storm's bisimulation refuses.
    # Nor could it hold the rates themselves, or a delay beside another choice.
    as_drn = exact or model.max_exit_rate() > 0 or (
        bool(model.reward_names()) and not has_actions
        and model.choice_count() == model.state_count())
    with tempfile.TemporaryDirectory(prefix="epsim-") as folder:
        path = Path(folder) / ("model.drn" if as_drn else "model.umb")
        try:
            _write(model, path, options | {"doubles": not exact})
        except BadInput as error:
            raise BadInput(f"on the way to Storm, as {path.suffix}: {error.cause}") from None
        if as_drn:
            reading = stormpy.io.DirectEncodingParserOptions()
            reading.build_choice_labeling = has_actions
            number = stormpy.Rational if exact else float
            built = stormpy.build_model_from_drn[number](path, options=reading)
        else:
            reading = stormpy.io.UmbImportOptions()
            reading.build_state_valuations = False
            reading.build_choice_labeling = has_actions
            built = stormpy.build_model_from_umb(path, options=reading)
    for label in set(model.label_names()) - built.labeling.get_labels():
        built.labeling.add_label(label)  # DRN has no label that holds nowhere.
    return built
