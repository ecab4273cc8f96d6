"""How users point at the states of one model, or of two."""
from __future__ import annotations

from collections.abc import Hashable, Sequence, Sized
from typing import Any, Literal, NamedTuple, TypeAlias

from . import _core
from ._errors import BadInput, warn
from ._model import Model, cores
from ._numbers import index, shown
from ._on_demand import AnyModel, OnDemand

Side = Literal["left", "right"]
SIDES: tuple[Side, Side] = ("left", "right")


class State(NamedTuple):
    """A state of the first ("left") or of the second ("right") model, by its own number.

    In a model on demand, `id` is the state itself.
    """

    side: Side
    id: Any

    def __repr__(self) -> str:
        return f"{self.side}({self.id!r})"


def left(state: Hashable) -> State:
    """A state of the first model."""
    return State("left", state)


def right(state: Hashable) -> State:
    """A state of the second model."""
    return State("right", state)


# A number or a name is of the first model if it comes first in a pair, and else of the last model.
StateLike: TypeAlias = "State | Hashable"
StatePair: TypeAlias = "tuple[StateLike, StateLike]"


def side_number(side: Side, models: Sized) -> int:
    if side not in SIDES:
        raise BadInput(f"a side is 'left' or 'right', and not {shown(side)}")
    if side not in SIDES[:len(models)]:
        raise BadInput("there is one model, so all its states are left")
    return SIDES.index(side)


def native_state(models: Sequence[AnyModel], state: Any, side: int) -> tuple[int, int]:
    if isinstance(state, State):
        side, state = side_number(state.side, models), state.id
    model = models[side]
    if isinstance(model, OnDemand):
        return side, model._host.number(state)
    # Edits may have added states, so it is for the library to check a number.
    return side, model.state(state) if isinstance(state, str) else index(state, "a state")


def native_pair(models: Sequence[AnyModel], states: StatePair) -> Any:
    if isinstance(states, (str, State)) or not isinstance(states, Sized) or len(states) != 2:
        raise BadInput(f"states must be a pair, but is {shown(states)}")
    return native_state(models, states[0], 0), native_state(models, states[1], len(models) - 1)


def optional_pair(models: Sequence[AnyModel], states: StatePair | None) -> Any:
    return None if states is None else native_pair(models, states)


def namesakes(first: Model, second: Model) -> list[tuple[str, int, int]]:
    """The first model's names that the second has too, each with its two states."""
    shared = [(first.state_name(state), state, namesake)
              for state, namesake in _core.same_named_states(*cores(first), *cores(second))]
    if not shared:
        raise BadInput("the models share no state names")
    if len(shared) < first.state_count:
        warn([f"left out for want of a namesake: {first.state_count - len(shared)} of the first "
              "model's states"])
    return shared
