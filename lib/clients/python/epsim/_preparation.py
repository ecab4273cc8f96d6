"""What is done to models before they are compared: completion, and a tolerance for rewards."""
from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from . import _core
from ._errors import BadInput
from ._model import Model, cores, derived, wholes
from ._on_demand import AnyModel, OnDemand


@dataclass
class Prepared:
    models: Sequence[AnyModel]
    untried: int = 0
    reward_spread: Fraction = Fraction(0)
    warnings: list[str] = field(default_factory=list)
    reading: dict[str, str] = field(default_factory=dict)
    """What a certificate records of it."""


def prepared(first: AnyModel, second: AnyModel | None, options: Mapping[str, Any]) -> Prepared:
    """`options` are native."""
    result = Prepared([first] if second is None else [first, second])
    if options.get("complete") and second is None:
        raise BadInput("complete and confidence need a second model")
    has_log = any(isinstance(model, Model) and model._core.is_log() for model in result.models)
    if second is not None and options.get("complete", has_log):
        if isinstance(first, OnDemand) or isinstance(second, OnDemand):
            raise BadInput("completing a log needs a whole model; pass the whole() of the one on "
                           "demand, or complete=False")
        natives = cores(first, second)
        left, right, result.untried, result.warnings = _core.complete(
            natives[0], natives[1], dict(options))
        result.models = list(map(derived, (left, right), wholes(first, second)))
        result.reading["complete"] = "yes"
    if "reward_tolerance" in options:
        matched, result.reward_spread = _core.match_rewards(
            cores(*result.models), options["reward_tolerance"], dict(options))
        result.models = list(map(derived, matched, wholes(*result.models)))
        result.reading["reward_tolerance"] = str(options["reward_tolerance"])
    return result
