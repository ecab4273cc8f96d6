"""The edits that both solvers take."""
from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from ._errors import BadInput
from ._model import Choice, Model, derived, native_choice
from ._numbers import Number, flag, index, text
from ._states import Side, StateLike, native_state, side_number


class Editing:
    """In an edit, a plain number or name is a state of the last model."""

    _given: list[Model]

    def _call(self, name: str, *arguments: Any) -> Any:
        raise NotImplementedError

    def _state(self, state: StateLike) -> tuple[int, int]:
        return native_state(self._given, state, len(self._given) - 1)

    def _side(self, side: Side | None) -> int:
        return len(self._given) - 1 if side is None else side_number(side)

    def choices(self, state: StateLike) -> list[Choice]:
        """As edited."""
        return list(self._call("choices", self._state(state)))

    def replace_choice(self, state: StateLike, position: int,
                       choice: Choice | Mapping[int, Number]) -> None:
        """A plain mapping from targets to probabilities keeps the action and the rewards."""
        self.replace_choices([(state, position, choice)])

    def replace_choices(
            self, edits: Iterable[tuple[StateLike, int, Choice | Mapping[int, Number]]]) -> None:
        """All or none. For many choices it is quicker than a call for each."""
        natives = []
        for state, position, choice in edits:
            position = index(position, "the position of a choice")
            old = [] if isinstance(choice, Choice) else self.choices(state)[position:]
            if old and not isinstance(choice, Choice):
                if old[0].exit_rate:
                    raise BadInput("that choice is a delay; give its rates with Choice.delay")
                choice = Choice(choice, old[0].action, old[0].rewards)
            natives.append((self._state(state), position, native_choice(choice)))
        self._call("replace_choices", natives)

    def add_choice(self, state: StateLike, choice: Choice | Mapping[int, Number]) -> None:
        """It comes last, but before the state's delay. A second delay joins the first."""
        self._call("add_choice", self._state(state), native_choice(choice))

    def remove_choice(self, state: StateLike, position: int) -> None:
        """The later choices move up."""
        self._call("remove_choice", self._state(state), index(position, "the position of a choice"))

    def set_label(self, state: StateLike, label: str, holds: bool = True) -> None:
        """Gives the state a label, or takes it away."""
        self._call("set_label", self._state(state), text(label, "a label"), flag(holds, "holds"))

    def model(self, side: Side | None = None) -> Model:
        """As edited. By default the last model."""
        return derived(self._call("model", self._side(side)), self._given[self._side(side)])
