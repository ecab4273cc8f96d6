"""Puts the hosts' own states into answers about models on demand, which come with numbers."""
from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ._explanation import Explanation, Match, Position
from ._on_demand import AnyModel, OnDemand
from ._states import SIDES, State


def _own(models: Sequence[AnyModel], state: State) -> State:
    model = models[SIDES.index(state.side)]
    return State(state.side, model._host.states[state.id]) if isinstance(model, OnDemand) else state


def _own_position(models: Sequence[AnyModel], position: Position) -> Position:
    first, second = (None if state is None else _own(models, state) for state in position)
    return first, second


def own_explanation(models: Sequence[AnyModel], why: Explanation) -> Explanation:
    return replace(
        why, start=_own_position(models, why.start),
        path=[replace(step, reached=_own_position(models, step.reached)) for step in why.path],
        cause=replace(why.cause, states=[_own(models, state) for state in why.cause.states],
                      answering=[_own(models, state) for state in why.cause.answering]))


def own_witness(models: Sequence[AnyModel],
                pairs: dict[Position, list[Match]]) -> dict[Position, list[Match]]:
    def own_match(match: Match) -> Match:
        return replace(match, flows=[(_own(models, first), _own(models, second), mass)
                                     for first, second, mass in match.flows])
    return {_own_position(models, pair): list(map(own_match, matches))
            for pair, matches in pairs.items()}
