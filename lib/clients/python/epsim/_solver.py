"""The solver that keeps its work across questions and edits."""
from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, Literal, Unpack, cast

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._editing import Editing
from ._errors import BadInput, Interrupted, warn
from ._evidence import Certificate
from ._explanation import Differences, Explanation, Match, Position
from ._host_states import own_explanation, own_witness
from ._model import Model, cores, wholes
from ._numbers import Number, exact, text
from ._on_demand import AnyModel, OnDemand, any_cores, initial_rows
from ._options import Limits, Method, Question, Setup, native
from ._preparation import prepared
from ._results import Bounds, finished
from ._states import SIDES, Side, State, StateLike, StatePair, native_pair, optional_pair
from ._tables import DistanceTable, RelatedPairs


class Mark:
    """What `Solver.push` returns. Leaving its `with` block pops, unless it was committed."""

    def __init__(self, solver: Solver) -> None:
        self._solver = solver

    def commit(self) -> None:
        """Accepts the edits since this mark, and those of any later marks."""
        while self in self._solver._marks:
            self._solver.commit()

    def __enter__(self) -> Mark:
        return self

    def __exit__(self, *exception: object) -> None:
        while self in self._solver._marks:
            self._solver.pop()


class Solver(Editing):
    """Answers questions about two models, or the states of one, and keeps its work across edits.

    A question is about the whole models, unless `states` gives a pair. Where a single state is
    meant, as in an edit, a plain number or name is of the last model; `epsim.left(s)` and
    `epsim.right(s)` say it outright. Threads may share a solver, and then take turns.
    """

    _core: _core.Solver

    def __init__(self, first: AnyModel, second: AnyModel | None = None,
                 **setup: Unpack[Setup]) -> None:
        self._start(first, second, setup)
        warn(self._core.warnings())

    def _start(self, first: AnyModel, second: AnyModel | None, setup: Mapping[str, Any]) -> None:
        options = native(setup, Setup)
        self._prepared = prepared(first, second, options)
        self._take(self._prepared.models)
        self._core = _core.Solver(any_cores(self._given), options)
        warn(self._prepared.warnings)
        self._marks: list[Mark] = []
        self._has_grown = False

    def _about(self, states: StatePair | None, options: Mapping[str, Any], allowed: Any) -> Any:
        return native(options, allowed, states=optional_pair(self._given, states))

    def _sized_models(self) -> list[Model]:
        sides = SIDES[:len(self._given)]
        return [self.model(side) for side in sides] if self._has_grown else wholes(*self._given)

    def distance(self, states: StatePair | None = None, **options: Unpack[Method]) -> Fraction:
        """The least epsilon at which they are related, or 1 if there is none.

        An approximate algorithm gives its upper bound. So may any but "exact" with hidden steps,
        where that is within `delta`. At a limit it raises Interrupted, which has the bounds so far;
        asking again goes on from there.
        """
        return finished(self.bounds(states, **options)).upper

    def bounds(self, states: StatePair | None = None, **options: Unpack[Method]) -> Bounds:
        """As `distance`, but it returns both bounds, even at a limit."""
        return cast(Bounds, self._call("distance", self._about(states, options, Method)))

    def distances(self, pairs: Iterable[StatePair], **options: Unpack[Method]) -> list[Fraction]:
        """As `distance` for each pair, but they share their work."""
        natives = [native_pair(self._given, pair) for pair in pairs]
        return [finished(bounds).upper
                for bounds in self._call("distances", natives, native(options, Method))]

    def check(self, epsilon: Number = 0, states: StatePair | None = None,
              **options: Unpack[Question]) -> bool:
        """Whether they are related. For simulation: whether the second simulates the first."""
        return bool(self._call("check", exact(epsilon, "epsilon"),
                               self._about(states, options, Question)))

    def explain(self, epsilon: Number | None = None, states: StatePair | None = None,
                **options: Unpack[Question]) -> Explanation | None:
        """Why they are unrelated at epsilon, or else why their distance is not less.

        None if they are related, or at distance 0.
        """
        sides = [each._host if isinstance(each, OnDemand) else each._core for each in self._given]
        why: Explanation | None = self._call(
            "explain", None if epsilon is None else exact(epsilon, "epsilon"), sides,
            self._about(states, options, Question))
        return own_explanation(self._given, why) if why and self._is_on_demand else why

    def certify(self, epsilon: Number | None = None, states: StatePair | None = None,
                **options: Unpack[Question]) -> Certificate:
        """Proves the answer of `check` at epsilon, be it yes or no, or else the distance."""
        proof = self._call("certify", None if epsilon is None else exact(epsilon, "epsilon"),
                           self._about(states, options, Question))
        return Certificate(proof.with_reading(self._prepared.reading))

    def witness(self, epsilon: Number = 0, states: StatePair | None = None,
                **options: Unpack[Question]) -> dict[Position, list[Match]] | None:
        """A relation that holds the pair, with a match for each choice; None if there is none."""
        pairs = self._call("witness", exact(epsilon, "epsilon"),
                           self._about(states, options, Question))
        if pairs is None:
            return None
        return own_witness(self._given, dict(pairs)) if self._is_on_demand else dict(pairs)

    def diff(self, states: StatePair | None = None, *, top: int | None = None,
             by: Literal["impact", "gap"] = "impact", epsilon: Number = 0,
             property: str | None = None, confidence: Number | None = None,
             **limits: Unpack[Limits]) -> Differences:
        """The places where the two differ by more than `epsilon`; see `epsim.diff`."""
        if property is not None and "reward_tolerance" in self._prepared.reading:
            raise BadInput("a property counts rewards by their size, and takes no reward_tolerance")
        options = native(limits, Limits, states=optional_pair(self._given, states), top=top,
                         by=by, epsilon=epsilon, property=property, confidence=confidence)
        warnings, differences = self._call("diff", cores(*self._given), options)
        warn(warnings)
        differences.untried = self.untried
        return cast(Differences, differences)

    def all_distances(self, greatest: Number = 1, **options: Unpack[Method]) -> DistanceTable:
        """Leaves out those above `greatest`, which saves time and memory.

        At a limit it raises Interrupted, which may have the `table` so far.
        """
        with self._lock:
            try:
                table = self._call("all_distances", exact(greatest, "greatest"),
                                   native(options, Method))
            except Interrupted as error:
                if sweep := vars(error).pop("_sweep", None):
                    error.reached = sweep[0]
                    error.table = DistanceTable(sweep[1], self._sized_models())
                raise
            return DistanceTable(table, self._sized_models())

    def all_related(self, epsilon: Number = 0, **options: Unpack[Question]) -> RelatedPairs:
        """The whole relation."""
        with self._lock:
            return RelatedPairs(self._call("all_related", exact(epsilon, "epsilon"),
                                           native(options, Question)), self._sized_models())

    def classes(self, **limits: Unpack[Limits]) -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
        """For each model, by state: its class of interchangeable states."""
        first, second = self._call("classes", native(limits, Limits))
        return first, second

    def add_state(self, side: Side | None = None) -> State:
        """Without labels or choices. By default it goes to the last model."""
        self._has_grown = True
        return cast(State, self._call("add_state", self._side(side)))

    def set_reward(self, state: StateLike, structure: str, value: Number) -> None:
        """Sets the state's own reward."""
        self._call("set_reward", self._state(state), text(structure, "the name of a reward"),
                   exact(value, "a reward"))

    def set_initial(self, *initial: Any, side: Side | None = None) -> None:
        """States or distributions, in place of all that the model had."""
        number = self._side(side)
        self._call("set_initial", number, initial_rows(self._given[number], initial))

    def push(self) -> Mark:
        """Sets a mark. `with solver.push():` takes back the edits of its block."""
        with self._lock:
            self._core.push()
            self._marks.append(Mark(self))
            return self._marks[-1]

    def pop(self) -> None:
        """Takes back all edits since the last mark."""
        with self._lock:
            self._core.pop()
            self._marks.pop()

    def commit(self) -> None:
        """Accepts all edits since the last mark. An earlier mark can still take them back."""
        with self._lock:
            self._core.commit()
            self._marks.pop()

    def reset(self) -> None:
        """Frees all that has been worked out. The edits and the marks stay."""
        self._call("reset")

    @property
    def untried(self) -> int:
        """How many choices completion has filled in."""
        return self._prepared.untried

    @property
    def reward_spread(self) -> Fraction:
        """The most by which rewards differ that `reward_tolerance` has made equal."""
        return self._prepared.reward_spread

    @property
    def rounding(self) -> Fraction:
        """How far reading the numbers can have moved a distance."""
        of_arrays = [model._rounding for model in self._given if isinstance(model, Model)]
        return Fraction(self._call("rounding")) + 2 * max(of_arrays, default=0)

    @property
    def statistics(self) -> dict[str, float]:
        """Counters of the work done. Unlike answers, they may change between releases."""
        return dict(self._call("statistics"))
