"""What both solvers have: their way into the library, and the edits that they take."""
from __future__ import annotations

import threading
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Unpack

from ._errors import BadInput, warn
from ._model import Choice, Model, derived, native_choice
from ._numbers import Number, flag, index, text
from ._on_demand import AnyModel, OnDemand, exploring
from ._options import Limits, native
from ._states import Side, StateLike, native_state, side_number


class Editing:
    """In an edit, a plain number or name is a state of the last model."""

    _core: Any

    def _take(self, models: Sequence[AnyModel]) -> None:
        self._given = models
        self._is_on_demand = any(isinstance(model, OnDemand) for model in models)
        self._lock = threading.RLock()
        self._warned: set[str] = set()

    def _call(self, name: str, *arguments: Any) -> Any:
        with self._lock:
            if not self._is_on_demand:
                return getattr(self._core, name)(*arguments)
            try:
                with exploring(self._given):
                    return getattr(self._core, name)(*arguments)
            finally:  # Models on demand bring their warnings only as they are explored.
                new = [warning for warning in self._core.warnings() if warning not in self._warned]
                self._warned.update(new)
                warn(new)

    def _choice(self, side: int, choice: Choice | Mapping[Any, Number]) -> Any:
        model = self._given[side]
        return (model._host.native_choice if isinstance(model, OnDemand) else native_choice)(choice)

    def _state(self, state: StateLike) -> tuple[int, int]:
        return native_state(self._given, state, len(self._given) - 1)

    def _side(self, side: Side | None) -> int:
        return len(self._given) - 1 if side is None else side_number(side, self._given)

    def choices(self, state: StateLike) -> list[Choice]:
        """As edited."""
        side, number = self._state(state)
        model, choices = self._given[side], self._call("choices", (side, number))
        if not isinstance(model, OnDemand):
            return list(choices)
        return [replace(choice, distribution={model._host.states[target]: mass for target, mass
                                              in choice.distribution.items()})
                for choice in choices]

    def replace_choice(self, state: StateLike, position: int,
                       choice: Choice | Mapping[Any, Number]) -> None:
        """A plain mapping from targets to probabilities keeps the action and the rewards."""
        self.replace_choices([(state, position, choice)])

    def replace_choices(
            self, edits: Iterable[tuple[StateLike, int, Choice | Mapping[Any, Number]]]) -> None:
        """All or none. For many choices it is quicker than a call for each."""
        natives = []
        for state, position, choice in edits:
            position = index(position, "the position of a choice")
            old = [] if isinstance(choice, Choice) else self.choices(state)[position:]
            if old and not isinstance(choice, Choice):
                if old[0].exit_rate:
                    raise BadInput("that choice is a delay; give its rates with Choice.delay")
                choice = Choice(choice, old[0].action, old[0].rewards)
            place = self._state(state)
            natives.append((place, position, self._choice(place[0], choice)))
        self._call("replace_choices", natives)

    def add_choice(self, state: StateLike, choice: Choice | Mapping[Any, Number]) -> None:
        """It comes last, but before the state's delay. A second delay joins the first."""
        place = self._state(state)
        self._call("add_choice", place, self._choice(place[0], choice))

    def remove_choice(self, state: StateLike, position: int) -> None:
        """The later choices move up."""
        self._call("remove_choice", self._state(state), index(position, "the position of a choice"))

    def set_label(self, state: StateLike, label: str, holds: bool = True) -> None:
        """Gives the state a label, or takes it away."""
        self._call("set_label", self._state(state), text(label, "a label"), flag(holds, "holds"))

    def model(self, side: Side | None = None, **limits: Unpack[Limits]) -> Model:
        """As edited. By default the last model. One on demand is explored as by its `whole`."""
        core = self._call("model", self._side(side), native(limits, Limits))
        given = self._given[self._side(side)]
        return derived(core, given) if isinstance(given, Model) else Model(core)
