"""The keyword arguments that many calls share, and their way into the library."""
from __future__ import annotations

import difflib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Protocol, TypedDict, runtime_checkable

from . import _core
from ._errors import BadInput
from ._numbers import Number, exact, index

Relation = Literal["bisimulation", "simulation", "two-way", "apriori-simulation",
                   "apriori-bisimulation"]
Algorithm = Literal["auto", "local", "sweep", "exact", "steps", "bisection"]
Format = Literal["auto", "pa", "prism", "storm", "drn", "aut", "umb", "dot"]

# Each in the order of the library's enumeration.
WORDS: dict[str, tuple[str, ...]] = {
    "relation": ("bisimulation", "simulation", "two-way", "apriori-simulation",
                 "apriori-bisimulation"),
    "algorithm": ("auto", "local", "sweep", "exact", "steps", "bisection"),
    "format": ("auto", "pa", "prism", "storm", "drn", "aut", "umb", "dot"),
    "missing": ("fail", "zero"),
    "numbers": ("simplest", "literal"),
    "deadlocks": ("by-format", "loop", "stuck"),
    "by": ("impact", "gap"),
}


@dataclass(frozen=True)
class Discount:
    """Makes later steps matter less. Make one with `linear`, `exponential` or `levels`."""

    steps: int | None = None
    factor: Number | None = None
    tolerances: Sequence[Number] | None = None
    depth: int | None = None

    @staticmethod
    def linear(steps: int, depth: int | None = None) -> Discount:
        """The tolerance grows by 1/steps with each step. The depth is `steps` unless given."""
        return Discount(steps=steps, depth=depth)

    @staticmethod
    def exponential(factor: Number, depth: int | None = None) -> Discount:
        """A tolerance x becomes 1 - factor * (1 - x). Only `evaluate` can do without a depth."""
        return Discount(factor=factor, depth=depth)

    @staticmethod
    def levels(tolerances: Sequence[Number]) -> Discount:
        """Any tolerances, that of the last step first. They take the place of epsilon."""
        return Discount(tolerances=tuple(tolerances))


@runtime_checkable
class ProgressBar(Protocol):
    """What epsim needs of a tqdm bar."""

    def update(self, n: float, /) -> object: ...
    def set_description(self, description: str, /) -> object: ...


class Limits(TypedDict, total=False):
    """What a call may spend."""

    timeout: float | None
    """Seconds."""
    memory: int | None
    """Bytes, for epsim's own tables."""
    threads: int | None
    """By default one for each core. No answer depends on it."""
    progress: Callable[[str, int], object] | ProgressBar | None
    """A tqdm bar, or a function of the phase and the steps done."""


class Observation(TypedDict, total=False):
    """What counts as a difference."""

    labels: str | Iterable[str] | None
    """By default all but "init" and "deadlock"."""
    rewards: str | Iterable[str]
    rename: Mapping[str, str]
    """Actions, from old name to new."""
    ignore_actions: bool
    missing: Literal["fail", "zero"]
    """With "zero", a state has a choice of mass 0 for each action that it lacks."""


class Setup(Observation, total=False):
    """What a solver is made with."""

    without: str | Iterable[str]
    """Techniques to switch off, from `epsim.SWITCHES`. That changes the time, and no answer."""


class Question(Limits, total=False):
    """Which relation is meant."""

    relation: Relation
    combined: bool
    """An answer may be a mixture of choices."""
    discount: Discount | None


class Method(Question, total=False):
    """How a distance is computed."""

    algorithm: Algorithm
    steps: int
    delta: Number


class ObservedLimits(Observation, Limits, total=False):
    pass


class SetupAndLimits(Setup, Limits, total=False):
    pass


class SetupAndQuestion(Setup, Question, total=False):
    pass


class SetupAndMethod(Setup, Method, total=False):
    pass


SWITCHES = tuple(_core.switches())


def _hint(word: object, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(str(word), list(known), n=1)
    return f"did you mean {close[0]!r}?" if close else "choose from " + ", ".join(known)


def _reporter(bar: ProgressBar) -> Callable[[str, int], None]:
    done = 0

    def report(phase: str, steps: int) -> None:
        nonlocal done
        bar.set_description(phase)
        bar.update(steps - done)
        done = steps
    return report


def _discount(discount: Discount) -> dict[str, Any]:
    if not isinstance(discount, Discount):
        raise TypeError(f"discount must be an epsim.Discount, but is {discount!r}")
    return {"discount_steps": discount.steps, "depth": discount.depth,
            "discount_factor": None if discount.factor is None else exact(discount.factor),
            "discount_tolerances":
                None if discount.tolerances is None else [exact(e) for e in discount.tolerances]}


def _native(key: str, value: Any) -> Any:
    if key in WORDS:
        if value not in WORDS[key]:
            raise BadInput(f"there is no {key} {value!r}; {_hint(value, WORDS[key])}")
        return WORDS[key].index(value)
    if key in ("labels", "rewards", "without"):
        names = [value] if isinstance(value, str) else list(value)
        for name in names:
            if key == "without" and name not in SWITCHES:
                raise BadInput(f"there is no switch {name!r}; {_hint(name, SWITCHES)}")
        return names
    if key in ("epsilon", "delta", "gamma", "amount", "within"):
        return exact(value, key)
    if key == "timeout" and not value >= 0:
        raise BadInput(f"the timeout must be at least 0, but is {value}")
    if key == "memory":
        return index(int(value), key, 63)
    if key == "rename":
        return dict(value)
    if key == "progress" and isinstance(value, ProgressBar):
        return _reporter(value)
    return value


def native(options: Mapping[str, Any], allowed: Any, **more: Any) -> dict[str, Any]:
    """The options, which must be those of the TypedDict `allowed`, as the library takes them."""
    known = allowed.__annotations__
    for key in options:
        if key not in known:
            raise TypeError(f"unexpected keyword argument {key!r}; {_hint(key, [*known, *more])}")
    given = {key: value for key, value in {**options, **more}.items() if value is not None}
    discount = _discount(given.pop("discount")) if "discount" in given else {}
    return {key: _native(key, value) for key, value in given.items()} | discount


def split(options: Mapping[str, Any]) -> tuple[Any, Any]:
    """Those for making a solver, and those for asking it."""
    setup = {key: value for key, value in options.items() if key in Setup.__annotations__}
    return setup, {key: value for key, value in options.items() if key not in setup}
