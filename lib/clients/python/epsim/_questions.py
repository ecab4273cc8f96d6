"""One question at a time. For several about the same models, a Solver shares their work."""
from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, Literal, Unpack

from ._evidence import Certificate
from ._explanation import Differences, Explanation
from ._model import Model
from ._numbers import Number
from ._on_demand import AnyModel
from ._options import SetupAndLimits, SetupAndMethod, SetupAndQuestion, split
from ._solver import Solver
from ._states import StatePair, namesakes
from ._tables import DistanceTable, NamedDistances, RelatedPairs


def _solver(first: AnyModel, second: AnyModel | None,
            options: Mapping[str, Any]) -> tuple[Solver, Any]:
    setup, rest = split(options, SetupAndMethod)
    return Solver(first, second, **setup), rest


def distance(first: AnyModel, second: AnyModel | None = None, *, states: StatePair | None = None,
             **options: Unpack[SetupAndMethod]) -> Fraction:
    """The least epsilon at which two models, or two states, match each other step by step.

    At a limit it raises Interrupted, which has the bounds so far.
    """
    solver, rest = _solver(first, second, options)
    return solver.distance(states, **rest)


def same_name_distances(first: Model, second: Model,
                        **options: Unpack[SetupAndMethod]) -> NamedDistances[Fraction]:
    """Each state of the first model against the state of the second that has its name."""
    solver, rest = _solver(first, second, options)
    shared = namesakes(first, second)
    distances = solver.distances([(s, t) for _, s, t in shared], **rest)
    return NamedDistances(zip((name for name, _, _ in shared), distances))


def all_distances(first: Model, second: Model | None = None, *, greatest: Number = 1,
                  **options: Unpack[SetupAndMethod]) -> DistanceTable:
    """The distances of all pairs of states, of both models together, up to `greatest`."""
    solver, rest = _solver(first, second, options)
    return solver.all_distances(greatest, **rest)


def check(first: AnyModel, second: AnyModel | None = None, *, epsilon: Number = 0,
          states: StatePair | None = None, **options: Unpack[SetupAndQuestion]) -> bool:
    """Whether they are related. For simulation: whether the second simulates the first."""
    solver, rest = _solver(first, second, options)
    return solver.check(epsilon, states, **rest)


def all_related(first: Model, second: Model | None = None, *, epsilon: Number = 0,
                **options: Unpack[SetupAndQuestion]) -> RelatedPairs:
    """The whole relation, on the states of both models together."""
    solver, rest = _solver(first, second, options)
    return solver.all_related(epsilon, **rest)


def explain(first: AnyModel, second: AnyModel | None = None, *, epsilon: Number | None = None,
            states: StatePair | None = None,
            **options: Unpack[SetupAndQuestion]) -> Explanation | None:
    """Why they are unrelated at epsilon, or else why their distance is not less; None if not so."""
    solver, rest = _solver(first, second, options)
    return solver.explain(epsilon, states, **rest)


def certify(first: Model, second: Model | None = None, *, epsilon: Number | None = None,
            states: StatePair | None = None, **options: Unpack[SetupAndQuestion]) -> Certificate:
    """Proves the answer of `check` at epsilon, be it yes or no, or else the distance."""
    solver, rest = _solver(first, second, options)
    return solver.certify(epsilon, states, **rest)


def diff(first: Model, second: Model | None = None, *, states: StatePair | None = None,
         top: int | None = None, by: Literal["impact", "gap"] = "impact", epsilon: Number = 0,
         property: str | None = None, confidence: Number | None = None,
         **options: Unpack[SetupAndLimits]) -> Differences:
    """The places where two models differ, the greatest first. There are none if bisimilar.

    The impact is the gap times the visits, and gaps up to `epsilon` are left out. With a
    `property`, such as 'P=? [F "fail"]', it gives the value in each model, and ranks the
    differences by their effect on it. With a `confidence`, such as 0.95, it lists only what the
    counts of a log refute.
    """
    if confidence is not None:
        options.setdefault("complete", True)
    if property is None:
        solver, rest = _solver(first, second, options)
    else:  # It observes other things than a solver does, and has warnings of its own.
        setup, rest = split(options, SetupAndMethod)
        solver = Solver.__new__(Solver)
        solver._start(first, second, setup)
    return solver.diff(states, top=top, by=by, epsilon=epsilon, property=property,
                       confidence=confidence, **rest)
