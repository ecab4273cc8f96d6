"""The keyword arguments that many calls share, and their way into the library."""
from __future__ import annotations

import difflib
import numbers
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Protocol, TypedDict, runtime_checkable

from . import _core
from ._errors import BadInput
from ._numbers import Number, exact, flag, index, mapping, shown, text, texts

Relation = Literal["bisimulation", "simulation", "two-way", "apriori-simulation",
                   "apriori-bisimulation"]
Algorithm = Literal["auto", "local", "sweep", "exact", "steps", "bisection"]
Format = Literal["auto", "pa", "prism", "storm", "drn", "aut", "umb", "dot", "table"]

# By keyword, each in the order of the library's enumeration.
WORDS = _core.words()
WORDS["deadlocks"][0] = "by-format"
SWITCHES = tuple(WORDS.pop("without"))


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
    def set_postfix_str(self, text: str, /) -> object: ...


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
    max_states: int | None
    """The most states of models on demand that an answer may rest on."""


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
    weak: bool
    """Leave hidden steps unseen. Those are the unnamed action and "tau"."""
    hide: str | Iterable[str]
    """More actions to hide, which implies `weak`."""
    uniformize: bool
    """Give all states of CTMCs one exit rate, so that loops do not count."""


class Setup(Observation, total=False):
    """What a solver is made with."""

    without: str | Iterable[str]
    """Techniques to switch off, from `epsim.SWITCHES`. That changes the time, and no answer."""
    complete: bool | None
    """Take what a log never tried from the other model. By default, if one is from a table."""
    reward_tolerance: Number | None
    """Observed rewards that are this close count as equal."""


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


def _hint(word: object, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(str(word), list(known), n=1)
    return f"did you mean {close[0]!r}?" if close else "choose from " + ", ".join(known)


def _reporter(bar: ProgressBar) -> Callable[[str, int], None]:
    done = 0

    def report(phase: str, steps: int) -> None:
        nonlocal done
        bar.set_postfix_str(phase)
        bar.update(max(steps - done, 0))  # In `compare`, each run counts from 0.
        done = steps
    return report


def _discount(discount: Discount) -> dict[str, Any]:
    if not isinstance(discount, Discount):
        raise TypeError(f"discount must be an epsim.Discount, but is {shown(discount)}")
    steps, depth, factor = discount.steps, discount.depth, discount.factor
    levels = discount.tolerances
    if sum(part is not None for part in (steps, factor, levels)) != 1:
        raise BadInput("make a Discount with Discount.linear, exponential or levels")
    return {"discount_steps": None if steps is None else index(steps, "the discount's steps", 64),
            "depth": None if depth is None else index(depth, "the depth", 64),
            "discount_factor": None if factor is None else exact(factor, "the discount's factor"),
            "discount_tolerances":
                None if levels is None else [exact(each, "a tolerance") for each in levels]}


def _amount(value: Any, name: str, unit: str) -> Any:
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number of {unit}, but is {shown(value)}")
    if value < 0 or value != value:
        raise BadInput(f"{name} must be a number of {unit} that is at least 0")
    return min(value, 2**62)


def _progress(value: Any) -> Any:
    if isinstance(value, type) or not (isinstance(value, ProgressBar) or callable(value)):
        raise TypeError("progress must be a bar such as tqdm(), or a function of the phase and the "
                        f"steps, but is {shown(value)}")
    return _reporter(value) if isinstance(value, ProgressBar) else value


_CHECKS: dict[str, Callable[[Any, str], Any]] = {
    **dict.fromkeys(("epsilon", "delta", "gamma", "amount", "within", "confidence",
                     "reward_tolerance"), exact),
    **dict.fromkeys(("ignore_actions", "combined", "reachable", "certify", "doubles", "normalize",
                     "subdistributions", "all_pairs", "weak", "complete", "ctmc", "uniformize"),
                    flag),
    **dict.fromkeys(("steps", "seed", "top", "denominator", "max_states"),
                    lambda n, key: index(n, key, 64)),
    "threads": index,
    "labels": texts,
    "rewards": texts,
    "hide": texts,
    "reach": text,
    "property": text,
    "timeout": lambda value, key: float(_amount(value, key, "seconds")),
    "memory": lambda value, key: int(_amount(value, key, "bytes")),
    "rename": lambda value, key: {text(old, "an action"): text(new, "an action")
                                  for old, new in mapping(value, key).items()},
    "columns": lambda value, key: {text(kind, "a kind of column"): str(name)
                                   for kind, name in mapping(value, key).items()},
    "progress": lambda value, _: _progress(value),
}


def _native(key: str, value: Any) -> Any:
    if key in WORDS:
        if text(value, key) not in WORDS[key]:
            raise BadInput(f"there is no {key} {value!r}; {_hint(value, WORDS[key])}")
        return WORDS[key].index(value)
    if key == "algorithms":
        return [_native("algorithm", word) for word in texts(value, key)]
    if key in ("without", "switches"):
        names = texts(value, key)
        for name in names:
            if name not in SWITCHES:
                raise BadInput(f"there is no switch {name!r}; {_hint(name, SWITCHES)}")
        return names
    return _CHECKS[key](value, key) if key in _CHECKS else value


def _refuse_unknown(options: Iterable[str], allowed: Any, more: Iterable[str] = ()) -> None:
    known = allowed.__annotations__
    for key in options:
        if key not in known:
            raise TypeError(f"unexpected keyword argument {key!r}; {_hint(key, [*known, *more])}")


def native(options: Mapping[str, Any], allowed: Any, **more: Any) -> dict[str, Any]:
    """The options, which must be those of the TypedDict `allowed`, as the library takes them."""
    _refuse_unknown(options, allowed, more)
    given = {key: value for key, value in {**options, **more}.items() if value is not None}
    discount = _discount(given.pop("discount")) if "discount" in given else {}
    return {key: _native(key, value) for key, value in given.items()} | discount


def width(key: str, value: Number | None) -> dict[str, Any]:
    """The options for a width that may be relative, as "10%" is."""
    relative = isinstance(value, str) and value.endswith("%")
    return {key: exact(str(value)[:-1], key) / 100 if relative else value, "relative": relative}


def split(options: Mapping[str, Any], allowed: Any) -> tuple[Any, Any]:
    """Those for making a solver, and those for asking it."""
    _refuse_unknown(options, allowed)
    setup = {key: value for key, value in options.items() if key in Setup.__annotations__}
    return setup, {key: value for key, value in options.items() if key not in setup}
