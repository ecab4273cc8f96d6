"""Why states are unrelated, why they are related, and where two models differ."""
from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, TypeAlias, overload

from . import _display, _wording
from ._evidence import Formula
from ._model import Model
from ._states import State, name_of, position_of, state_of

# On each side. None is a model's start, whose choices are its initial distributions.
Position: TypeAlias = "tuple[State | None, State | None]"
# On each side, by its index in its state.
ChoicePair: TypeAlias = "tuple[int | None, int | None]"
Kind = Literal["label", "action", "mass"]
KINDS: tuple[Kind, ...] = ("label", "action", "mass")


@dataclass(frozen=True)
class Step:
    """One step of both sides."""

    action: str
    reached: Position
    choices: ChoicePair


@dataclass(frozen=True)
class Cause:
    """What one side has, and the other lacks: the label or the action `name`, or some mass.

    For a mass, a choice gives `mass` to `states`, and no answer gives more than `answered` to the
    states that could be related to them.
    """

    kind: Kind
    in_first: bool
    name: str
    states: list[State]
    mass: Fraction
    answered: Fraction
    choices: ChoicePair
    answering: list[State]
    mixture: dict[int, Fraction]
    """With combined transitions: the best one, as weights by choice."""


@dataclass(frozen=True)
class Explanation:
    """A path to where two states part, and a formula that tells them apart.

    The formula holds exactly on one side, and fails on the other even with tolerance `epsilon`.
    """

    formula: Formula
    epsilon: Fraction
    holds_in_first: bool
    start: Position
    path: list[Step]
    cause: Cause
    distance: Fraction | None
    _models: Sequence[Model] = field(repr=False, compare=False)

    def __repr__(self) -> str:
        return _wording.explanation_text(self)

    def _repr_html_(self) -> str:
        return _display.explanation_html(self)


def explanation_of(parts: Any, models: Sequence[Model]) -> Explanation | None:
    if parts is None:
        return None
    cause = parts.pop("difference")
    cause["kind"] = KINDS[cause["kind"]]
    for key in ("states", "answering"):
        cause[key] = [state_of(state) for state in cause[key]]
    parts["path"] = [Step(step["action"], position_of(step["reached"]), step["choices"])
                     for step in parts["path"]]
    parts.update(formula=Formula(parts["formula"]), start=position_of(parts["start"]))
    return Explanation(**parts, cause=Cause(**cause), _models=models)


@dataclass(frozen=True)
class Match:
    """A choice of one state, its answer, and the mass that flows between their targets."""

    first_challenges: bool
    choices: ChoicePair
    flows: list[tuple[State, State, Fraction]]
    mixture: dict[int, Fraction]
    """With combined transitions this may be the answer, as weights by choice."""


def witness_of(pairs: Any) -> dict[Position, list[Match]] | None:
    if pairs is None:
        return None
    for _, matches in pairs:
        for match in matches:
            match["flows"] = [(state_of(u), state_of(v), mass) for u, v, mass in match["flows"]]
    return {position_of(at): [Match(**match) for match in matches] for at, matches in pairs}


@dataclass(frozen=True)
class MatchedTargets:
    """Targets of two choices that belong together, and what each choice gives its own."""

    first: list[State]
    second: list[State]
    first_mass: Fraction
    second_mass: Fraction


@dataclass(frozen=True)
class Difference:
    """A place whose own step differs in the two models: the states `at`, with their names."""

    first_name: str
    second_name: str
    kind: Kind
    at: Position
    name: str
    """Of the label or the action."""
    in_first: bool
    """Which side has the label or the action."""
    choices: ChoicePair
    targets: list[MatchedTargets]
    gap: Fraction
    """The mass that finds no match; 1 for a label or an action."""
    visits: float
    """How often a run of the second model takes this step."""


class Differences:
    """The differences, the greatest first. `count` includes those that `top` has left out."""

    def __init__(self, native: Any, models: Sequence[Model]) -> None:
        self.count: int = native[0]
        self._models = models
        self._items = []
        for parts in native[1]:
            parts["targets"] = [
                MatchedTargets([*map(state_of, first)], [*map(state_of, second)], *masses)
                for first, second, *masses in parts["targets"]]
            parts.update(kind=KINDS[parts["kind"]], at=position_of(parts["at"]))
            parts["first_name"], parts["second_name"] = (name_of(models, at) for at in parts["at"])
            self._items.append(Difference(**parts))

    def __len__(self) -> int:
        return len(self._items)

    @overload
    def __getitem__(self, position: int) -> Difference: ...

    @overload
    def __getitem__(self, position: slice) -> list[Difference]: ...

    def __getitem__(self, position: int | slice) -> Difference | list[Difference]:
        return self._items[position]

    def __iter__(self) -> Iterator[Difference]:
        return iter(self._items)

    def to_pandas(self, *, exact: bool = False) -> Any:
        """A row for each, with the states by name. The gaps are floats, or Fractions if `exact`."""
        records = ({**vars(each), "first": each.first_name, "second": each.second_name,
                    "in": None if each.kind == "mass" else "first" if each.in_first else "second",
                    "first_choice": each.choices[0], "second_choice": each.choices[1]}
                   for each in self)
        return _display.frame(records, ["first", "second", "kind", "name", "in", "first_choice",
                                        "second_choice", "gap", "visits"], exact)

    def __repr__(self) -> str:
        return _wording.differences_text(self)

    def _repr_html_(self) -> str:
        return _display.differences_html(self)
