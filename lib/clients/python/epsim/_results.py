"""Small answers."""
from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._errors import Error, Interrupted
from ._evidence import Certificate
from ._model import Model


@dataclass(frozen=True)
class Bounds:
    """lower <= the value <= upper. `interruption` is the limit that kept them apart, if any."""

    lower: Fraction
    upper: Fraction
    interruption: Error | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        note = f", interrupted: {self.interruption}" if self.interruption else ""
        return (f"Bounds({_core.decimal_bound(self.lower, 10, False)}, "
                f"{_core.decimal_bound(self.upper, 10, True)}{note})")


@dataclass(frozen=True)
class ValueBounds:
    """lower <= the value of a property <= upper. Each is a Fraction, or math.inf."""

    lower: Fraction | float
    upper: Fraction | float

    def __repr__(self) -> str:
        ends = (_core.decimal_bound(end, 10, is_upper) if isinstance(end, Fraction) else "inf"
                for end, is_upper in ((self.lower, False), (self.upper, True)))
        return f"ValueBounds({', '.join(ends)})"


def finished(bounds: Bounds) -> Bounds:
    if isinstance(bounds.interruption, Interrupted):
        bounds.interruption.bounds = Bounds(bounds.lower, bounds.upper)
    if bounds.interruption:
        raise bounds.interruption
    return bounds


@dataclass(frozen=True, eq=False)
class Minimized:
    """A smaller model, and how it relates to the old one."""

    model: Model
    state_map: NDArray[np.int64]
    """By old state: its new one, or -1 if it was dropped."""
    distance: Fraction
    """Each old state is within this of its new one."""
    certificate: Certificate | None
    min_reach: Bounds | None
    """On the least probability of reaching the label, in the old model and in the new one."""
    max_reach: Bounds | None
    value: ValueBounds | None = None
    """Of the property, in the old model and in the new one."""
    scheduler: NDArray[np.int64] | None = None
    """For a discounted reward, by old state: the position of the choice that the new model's best
    scheduler takes there, or -1."""
    loss: Fraction | None = None
    """At least what that scheduler loses in the old model."""


@dataclass(frozen=True, eq=False)
class Evaluation:
    """Where a formula holds."""

    holds: NDArray[np.bool_]
    """By state."""
    holds_at_root: bool | None
    """At a state whose choices are the initial distributions; None if there are none."""
    holds_at_start: bool | None = None
    """In the initial state, if the model has just one; with hidden steps, of the reduced one."""
