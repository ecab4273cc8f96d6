"""Models that a function gives state by state."""
from __future__ import annotations

import threading
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any, TypeAlias, Unpack

from . import _core
from ._errors import BadInput
from ._model import Choice, Model, cores, native_choice
from ._names import name_of
from ._numbers import Number, exact, mapping, rewards_of, row, shown, text, texts
from ._options import Limits, native


class Host:
    """Numbers the states of a model on demand, and answers the library's questions about them."""

    def __init__(self, explore: Callable[[Any], Any]) -> None:
        self.states: list[Any] = []
        self.lock = threading.RLock()
        self.raised: BaseException | None = None
        self._explore = explore
        self._numbers: dict[Hashable, int] = {}

    def number(self, state: Hashable) -> int:
        with self.lock:
            if state not in self._numbers:
                self.states.append(state)
                self._numbers[state] = len(self.states) - 1
            return self._numbers[state]

    def numbered(self, masses: Mapping[Any, Number]) -> dict[int, Number]:
        return {self.number(state): mass
                for state, mass in mapping(masses, "a distribution").items()}

    def native_choice(self, choice: Any) -> Any:
        if isinstance(choice, (tuple, list)) and len(choice) in (2, 3):
            return native_choice(Choice(self.numbered(choice[1]), choice[0], *choice[2:]))
        if isinstance(choice, Choice):
            return native_choice(replace(choice, distribution=self.numbered(choice.distribution)))
        if isinstance(choice, Mapping):
            return native_choice(self.numbered(choice))
        raise TypeError("a choice must be (action, {target: probability}) or an epsim.Choice, but "
                        f"is {shown(choice)}")

    def describe(self, number: int) -> tuple[list[str], list[Any], Any]:
        parts = self._explore(self.states[number])
        if not isinstance(parts, (tuple, list)) or len(parts) not in (2, 3):
            raise TypeError(f"the function must return (labels, choices), but gave {shown(parts)}")
        return (texts(parts[0], "labels"), [self.native_choice(choice) for choice in parts[1]],
                rewards_of(parts[2]) if len(parts) == 3 else {})

    def name(self, number: int) -> str:
        return name_of(self.states[number])

    def keep(self, raised: BaseException) -> str:
        self.raised = raised
        return str(raised) if isinstance(raised, BadInput) else f"{type(raised).__name__}: {raised}"


class OnDemand:
    """A model that is explored only as far as a question needs, and so may be huge or infinite.

    States are any hashable values. `initial` is one, a dictionary of their probabilities, or a list
    of those. `explore(state)` is called once for each state, and returns `(labels, choices)` or
    `(labels, choices, rewards)`. A choice is `(action, {target: probability})`, which may have its
    rewards as a third part, or an `epsim.Choice`.

    For the Kantorovich distance with rewards, `reward_ranges` gives the least and the greatest
    reward of a step, as in {"cost": (0, 5)}.

    On an infinite model some questions never end, so give them a `timeout` or `max_states`.
    """

    def __init__(self, initial: Any, explore: Callable[[Any], Any], *,
                 reward_ranges: Mapping[str, tuple[Number, Number]] | None = None) -> None:
        if not callable(explore):
            raise TypeError(f"explore must be a function of a state, but is {shown(explore)}")
        self._host = Host(explore)
        rows = initial_rows(self, initial if isinstance(initial, list) else [initial])
        ranges = {text(name, "the name of a reward"): (exact(least), exact(greatest)) for
                  name, (least, greatest) in mapping(reward_ranges or {}, "reward_ranges").items()}
        self._core = _core.OnDemand(rows, self._host, ranges)

    @property
    def explored_count(self) -> int:
        """How many states the function has described."""
        with self._host.lock:
            return self._core.explored_count()

    def whole(self, **limits: Unpack[Limits]) -> Model:
        """Explores all that the initial states lead to.

        Its states are numbered as they were met, and have their values as names, such as "(1,2)".
        """
        with exploring([self]):
            return Model(self._core.whole(native(limits, Limits)))

    def __repr__(self) -> str:
        return f"<epsim.OnDemand with {_core.counted(self.explored_count, 'state')} explored>"


AnyModel: TypeAlias = "Model | OnDemand"


def initial_rows(model: AnyModel, initial: Iterable[Any]) -> list[Any]:
    masses = [each if isinstance(each, Mapping) else {each: 1} for each in initial]
    return [row(model._host.numbered(each) if isinstance(model, OnDemand) else each)
            for each in masses]


def any_cores(models: Iterable[AnyModel]) -> list[_core.Model | _core.OnDemand]:
    return [model._core if isinstance(model, OnDemand) else cores(model)[0] for model in models]


@contextmanager
def exploring(models: Sequence[AnyModel]) -> Iterator[None]:
    """Takes the hosts' locks, and gives an error the exception of a host as its cause."""
    hosts = sorted({model._host for model in models if isinstance(model, OnDemand)}, key=id)
    with ExitStack() as locks:
        for host in hosts:
            locks.enter_context(host.lock)
            host.raised = None
        try:
            yield
        except Exception as error:
            for host in hosts:
                raised, host.raised = host.raised, None
                if raised is not None and not isinstance(raised, Exception):
                    raise raised from None
                # A fault in a state that was only looked ahead to need not be the cause.
                if raised is not None and str(error).startswith("cannot "):
                    error.__cause__ = raised
            raise
