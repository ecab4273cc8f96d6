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


@dataclass(frozen=True, eq=False)
class Evaluation:
    """Where a formula holds."""

    holds: NDArray[np.bool_]
    """By state."""
    holds_at_root: bool | None
    """At a state whose choices are the initial distributions; None if there are none."""
