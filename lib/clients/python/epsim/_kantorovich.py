"""The Kantorovich distance."""
from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import Literal, Unpack, cast

from . import _core
from ._editing import Editing
from ._errors import BadInput, warn
from ._evidence import Certificate
from ._model import Model, wholes
from ._numbers import Number
from ._on_demand import AnyModel, any_cores
from ._options import Limits, Setup, SetupAndLimits, native, split, width
from ._preparation import prepared
from ._results import Bounds
from ._states import StatePair, namesakes, native_pair, optional_pair
from ._tables import KantorovichTable, NamedDistances

KantorovichRelation = Literal["bisimulation", "simulation", "two-way"]


class KantorovichSolver(Editing):
    """Bounds the Kantorovich distance, and keeps the pairs that it has met for later questions.

    `gamma` discounts each step. `rewards` may name one structure, if gamma is below 1. A `delta`
    such as "1%" is a share of the lower bound. After edits that runs are unlikely to meet, it
    answers from its earlier work.
    """

    _core: _core.KantorovichSolver

    def __init__(self, first: AnyModel, second: AnyModel | None = None, *, gamma: Number = 1,
                 delta: Number = 1e-6, relation: KantorovichRelation = "bisimulation",
                 **setup: Unpack[Setup]) -> None:
        options = native(setup, Setup, gamma=gamma, relation=relation, **width("delta", delta))
        if "reward_tolerance" in options:
            raise BadInput("the Kantorovich distance counts rewards by their difference, and takes "
                           "no reward_tolerance")
        self._prepared = prepared(first, second, options)
        self._take(self._prepared.models)
        self._core = _core.KantorovichSolver(any_cores(self._given), options)
        warn(self._prepared.warnings + self._core.warnings())

    def distance(self, states: StatePair | None = None, **limits: Unpack[Limits]) -> Bounds:
        """Sound bounds, which are at most delta apart unless they have an `interruption`."""
        options = native(limits, Limits, states=optional_pair(self._given, states))
        return cast(Bounds, self._call("distance", options))

    def distances(self, pairs: Iterable[StatePair], **limits: Unpack[Limits]) -> list[Bounds]:
        """As `distance` for each pair."""
        natives = [native_pair(self._given, pair) for pair in pairs]
        return list(self._call("distances", natives, native(limits, Limits)))

    def all_distances(self, **limits: Unpack[Limits]) -> KantorovichTable:
        """Time and memory grow with the square of the states that are not bisimilar."""
        models = wholes(*self._given)
        return KantorovichTable(self._call("all_distances", native(limits, Limits)), models)

    def certify(self, states: StatePair | None = None, **limits: Unpack[Limits]) -> Certificate:
        """Proves the upper bound of `distance`."""
        options = native(limits, Limits, states=optional_pair(self._given, states))
        return Certificate(self._call("certify", options).with_reading(self._prepared.reading))

    @property
    def top(self) -> Fraction:
        """The greatest distance: 1, or more with rewards."""
        return self._core.top()

    @property
    def statistics(self) -> dict[str, float]:
        """Counters of the work done. Unlike answers, they may change between releases."""
        return dict(self._call("statistics"))


def kantorovich(first: AnyModel, second: AnyModel | None = None, *,
                states: StatePair | None = None, gamma: Number = 1, delta: Number = 1e-6,
                relation: KantorovichRelation = "bisimulation",
                **options: Unpack[SetupAndLimits]) -> Bounds:
    """Bounds on the Kantorovich distance, at most delta apart unless they have an `interruption`.

    At gamma 1 it bounds the difference in the probability of any property of the labels. With
    `rewards` it bounds the difference in discounted value.
    """
    setup, limits = split(options, SetupAndLimits)
    solver = KantorovichSolver(first, second, gamma=gamma, delta=delta, relation=relation, **setup)
    return solver.distance(states, **limits)


def same_name_kantorovich(first: Model, second: Model, *, gamma: Number = 1, delta: Number = 1e-6,
                          relation: KantorovichRelation = "bisimulation",
                          **options: Unpack[SetupAndLimits]) -> NamedDistances[Bounds]:
    """As `kantorovich`, for each state of the first model and its namesake in the second."""
    setup, limits = split(options, SetupAndLimits)
    solver = KantorovichSolver(first, second, gamma=gamma, delta=delta, relation=relation, **setup)
    shared = namesakes(first, second)
    distances = solver.distances([(s, t) for _, s, t in shared], **limits)
    return NamedDistances(zip((name for name, _, _ in shared), distances))
