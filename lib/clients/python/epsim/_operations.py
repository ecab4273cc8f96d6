"""What takes one model or a few, and needs no solver."""
from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Unpack

import numpy as np

from . import _core
from ._errors import warn
from ._evidence import Formula
from ._model import Choice, Model, cores, derived, native_choice
from ._numbers import Number, exact, flag, index
from ._options import Discount, Limits, ObservedLimits, Relation, native, width
from ._results import Evaluation, Minimized


def minimize(model: Model, epsilon: Number = 0, *, reachable: bool = False, combined: bool = False,
             certify: bool = False, reach: str | None = None, within: Number | None = None,
             property: str | None = None, **options: Unpack[ObservedLimits]) -> Minimized:
    """The quotient by bisimilarity or, above 0, a smaller model within epsilon.

    `reachable` drops the states that are not. `reach` names a label, and asks for bounds on the
    probability of ever reaching it. `property`, such as 'Pmax=? [F "goal"]', asks for bounds on its
    value. With `within` in place of epsilon, it shrinks only so far that those bounds are that
    close; "10%" is relative to the lower one.
    """
    warnings, smaller, *rest = cores(model)[0].minimize(native(
        options, ObservedLimits, epsilon=epsilon, reachable=reachable, combined=combined,
        certify=certify, reach=reach, property=property, **width("within", within)))
    warn(warnings)
    return Minimized(derived(smaller, model), *rest)


def reduce_hidden_steps(model: Model, **options: Unpack[ObservedLimits]) -> Model:
    """The model without its hidden steps. The distance of two such models is the weak one."""
    return derived(_core.reduce_hidden_steps(cores(model)[0], native(options, ObservedLimits)),
                   model)


def evaluate(model: Model, formula: Formula | str, epsilon: Number = 0, *,
             discount: Discount | None = None, relation: Relation = "bisimulation",
             **options: Unpack[ObservedLimits]) -> Evaluation:
    """Where a formula holds, with a tolerance that may be negative.

    With hidden steps, the formula speaks of the model as it is reduced for `relation`.
    """
    parsed = formula if isinstance(formula, Formula) else Formula(formula)
    holds, at_root, at_start, warnings = _core.evaluate(
        cores(model)[0], parsed._core,
        native(options, ObservedLimits, epsilon=epsilon, discount=discount, relation=relation))
    warn(warnings)
    return Evaluation(holds.view(np.bool_), at_root, at_start)


def reachability_bound(first: Model, second: Model, distance: Number,
                       steps: int) -> Fraction | None:
    """At this distance: how far the probabilities of reaching a label within `steps` can differ.

    None unless all distributions are full. Nothing follows for unbounded reachability.
    """
    return _core.reachability_bound(cores(first)[0], cores(second)[0],
                                    exact(distance, "the distance"), index(steps, "steps", 64))


def time_bound(first: Model, second: Model, distance: Number, time: Number, *,
               uniformize: bool = False) -> Fraction | None:
    """At this distance: how far the probability of any property up to `time` can differ.

    None unless both are CTMCs. `uniformize` must be as it was for the distance.
    """
    models = [cores(first)[0], cores(second)[0]]
    if flag(uniformize, "uniformize"):
        models = _core.uniformize(models, {})
    return _core.time_bound(models[0], models[1], exact(distance, "the distance"),
                            exact(time, "the time"))


def compose_parallel(first: Model, second: Model, **limits: Unpack[Limits]) -> Model:
    """A name in both alphabets moves both sides at once, and any other moves one."""
    return derived(_core.parallel(cores(first)[0], cores(second)[0], native(limits, Limits)),
                   first, second)


def compose_choice(*operands: Model, steps: Iterable[Choice | Mapping[int, Number]] = (),
                   **limits: Unpack[Limits]) -> Model:
    """A new initial state with these steps, whose targets number the operands from 0.

    By default there is one unnamed choice for each operand.
    """
    return derived(_core.choice([cores(operand)[0] for operand in operands],
                                [native_choice(step) for step in steps], native(limits, Limits)),
                   *operands)


def generate_grid(size: int, *, delete: Iterable[tuple[int, int]] = (),
                  **limits: Unpack[Limits]) -> Model:
    """The paper's torus, with states named "I_J". Those in `delete` have no choice."""
    cells = [(index(i, "a row"), index(j, "a column")) for i, j in delete]
    return Model(_core.grid(native(limits, Limits, size=index(size, "size"), delete=cells)))


def generate_random(seed: int, *, states: int = 10, actions: int = 2, choices: int = 2,
                    support: int = 2, denominator: int = 100, labels: int = 1,
                    **limits: Unpack[Limits]) -> Model:
    """Each state has `choices` choices of `support` targets. Equal arguments give equal models."""
    return Model(_core.random(native(
        limits, Limits, seed=index(seed, "seed", 64), state_count=index(states, "states"),
        actions=index(actions, "actions"), choices=index(choices, "choices"),
        support=index(support, "support"), denominator=denominator,
        label_count=index(labels, "labels"))))


def generate_subset_sum(weights: Sequence[int], target: int) -> Model:
    """State "t" fails to simulate "s" a priori just if some of the weights sum to the target."""
    return Model(_core.subset_sum([index(weight, "a weight", 64) for weight in weights],
                                  index(target, "the target", 64)))


def add_noise(model: Model, amount: Number, *, seed: int = 1, **limits: Unpack[Limits]) -> Model:
    """The model as if it had been measured: in each choice, up to `amount` moves."""
    options = native(limits, Limits, seed=seed, amount=exact(amount, "amount"))
    return derived(_core.noise(cores(model)[0], options), model)
