"""Models from Gymnasium's tabular environments."""
from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from . import _core, _rows
from ._errors import BadInput, warn
from ._floats import FloatReader, double_of, is_residue
from ._names import Axis
from ._numbers import exact, index, row


class _Outcome(NamedTuple):
    probability: float
    target: int
    reward: Fraction
    ends: bool


_Table = list[dict[int, list[_Outcome]]]
_CHANGING_WRAPPERS = {"ActionWrapper", "RewardWrapper", "MaxAndSkipObservation", "NormalizeReward"}


def _items(table: Any) -> Iterable[tuple[Any, Any]]:
    return table.items() if isinstance(table, Mapping) else enumerate(table)


def _outcomes(given: Any, states: int, place: str) -> list[_Outcome]:
    try:
        outcomes = [_Outcome(double_of(probability), index(target, "a target"),
                             exact(reward, "a reward"), bool(ends))
                    for probability, target, reward, ends in given
                    if probability != 0 and not is_residue(probability)]
    except (TypeError, ValueError) as error:
        raise BadInput(f"{place} must list (probability, target, reward, terminated): "
                       f"{error}") from None
    for outcome in outcomes:
        if outcome.target >= states:
            raise BadInput(f"in {place}: there is no state {outcome.target}")
    return outcomes


def _table_of(environment: Any) -> _Table:
    if not hasattr(environment, "P"):
        raise BadInput(f"{type(environment).__name__} is not tabular: it has no table P")
    given = dict(_items(environment.P))
    if not given or set(given) != set(range(len(given))):
        raise BadInput("the states of the table P must be numbered from 0, without gaps")
    return [{index(action, "an action"): _outcomes(outcomes, len(given), f"P[{state}][{action}]")
             for action, outcomes in _items(given[state])} for state in range(len(given))]


def _running(table: _Table, starts: set[int]) -> set[int]:
    """The states in which an episode can be without having ended."""
    def successors(state: int) -> set[int]:
        return {each.target for outcomes in table[state].values() for each in outcomes
                if not each.ends}

    found = set(starts) or set().union(*map(successors, range(len(table))))
    pending = list(found)
    while pending:
        fresh = successors(pending.pop()) - found
        found |= fresh
        pending += fresh
    return found


def _absorb(table: _Table, starts: set[int]) -> dict[int, int]:
    """Makes episodes stay where they end. Returns the absorbing state for each such target.

    That is the target itself, unless an episode can also pass through it. Then it is a new copy.
    """
    running = _running(table, starts)
    ends = {each.target for choices in table for outcomes in choices.values() for each in outcomes
            if each.ends}
    actions = sorted({action for choices in table for action in choices})
    absorbing = {}
    for target in sorted(ends):
        absorbing[target] = len(table) if target in running else target
        if target in running:
            table.append({})
        table[absorbing[target]] = {action: [_Outcome(1, target, Fraction(0), True)]
                                    for action in actions}
    return absorbing


def _expected_reward(outcomes: list[_Outcome], place: str) -> Fraction:
    try:
        masses = row({position: each.probability for position, each in enumerate(outcomes)})
    except BadInput as error:
        raise BadInput(f"in {place}: {error.cause}") from None
    return sum((mass * outcomes[position].reward for position, mass in masses), Fraction(0))


def _outside_the_table(wrapped: Any, environment: Any) -> Iterator[str]:
    """What is known to make the steps differ from those of the table."""
    if getattr(environment, "fickle_passenger", False) and getattr(
            environment, "fickle_probability", 1) > 0:
        yield "the fickle passenger, whose destination changes in step()"
    steppers = [kind for kind in type(environment).__mro__ if "step" in vars(kind)]
    if any(kind.__module__.startswith("gymnasium.envs.") for kind in steppers[1:]):
        yield f"whatever {steppers[0].__name__}.step() changes"
    while wrapped is not environment and hasattr(wrapped, "env") and hasattr(wrapped, "step"):
        kinds = {kind.__name__ for kind in type(wrapped).__mro__}
        has_own_step = not wrapped.step.__module__.startswith("gymnasium.")
        if has_own_step or kinds & _CHANGING_WRAPPERS:
            yield f"the wrapper {type(wrapped).__name__}"
        wrapped = wrapped.env


def from_gymnasium(wrapped: Any, labels: Mapping[str, _rows.States] | None, initial: _rows.Initial,
                   actions: Iterable[str] | None) -> _core.Model:
    environment = getattr(wrapped, "unwrapped", wrapped)
    table = _table_of(environment)
    warn(f"the model has only the table P, and so leaves out {what}"
         for what in _outside_the_table(wrapped, environment))
    if initial is None and hasattr(environment, "initial_state_distrib"):
        initial = FloatReader().widened(np.asarray(environment.initial_state_distrib)) * 1.0
    starts = _rows.native_initial(initial, Axis(len(table)))
    labelled = _rows.native_labels(labels, Axis(len(table)))
    absorbing = _absorb(table, {state for start in starts for state, _ in start})
    labelled = {name: np.union1d(states, [absorbing.get(state, state) for state in states.tolist()])
                for name, states in labelled.items()}
    labelled.setdefault("terminal", np.array(list(absorbing.values())))

    choices = [(state, action, outcomes) for state, by_action in enumerate(table)
               for action, outcomes in by_action.items() if outcomes]
    entries = [each for _, _, outcomes in choices for each in outcomes]
    action_count = 1 + max((action for by_action in table for action in by_action), default=-1)
    return _core.from_rows({
        "state_starts": np.searchsorted([state for state, _, _ in choices],
                                        np.arange(len(table) + 1)).astype(np.uint64),
        "choice_starts": np.cumsum([0, *(len(each) for _, _, each in choices)], dtype=np.uint64),
        "actions": np.array([action for _, action, _ in choices], np.uint32),
        "action_names": _rows.action_names(actions, action_count),
        "targets": np.array([absorbing[each.target] if each.ends else each.target
                             for each in entries], np.int64),
        "probabilities": np.array([each.probability for each in entries], np.float64),
        "labels": {name: states.astype(np.uint32) for name, states in labelled.items()},
        "initial": starts,
        "rewards": {"reward": (None, [_expected_reward(outcomes, f"P[{state}][{action}]")
                                      for state, action, outcomes in choices])},
    })
