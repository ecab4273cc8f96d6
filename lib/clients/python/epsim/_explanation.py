"""Why states are unrelated, why they are related, and where two models differ.

results.cc makes these, and gives the fields in their order.
"""
from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, TypeAlias, overload

from ._evidence import Formula
from ._frames import frame
from ._results import ValueBounds
from ._states import State
from ._valuations import Valuation

# On each side. None is a model's start, whose choices are its initial distributions.
Position: TypeAlias = "tuple[State | None, State | None]"
# On each side, by its index in its state.
ChoicePair: TypeAlias = "tuple[int | None, int | None]"
Kind = Literal["label", "action", "mass", "reward", "rate"]
# Text and HTML.
Page: TypeAlias = "tuple[str, str]"


@dataclass(frozen=True)
class Step:
    """One step of both sides."""

    action: str
    reached: Position
    choices: ChoicePair
    is_delay: bool = False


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
    exit_rate: Fraction = Fraction(0)
    """For the kind "rate": of the delay, whose masses are shares of its jumps."""
    answering_exit_rate: Fraction = Fraction(0)
    """It is 0 if the other side has no delay."""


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
    _page: Page = field(repr=False, compare=False)

    def __repr__(self) -> str:
        return self._page[0]

    def _repr_html_(self) -> str:
        return self._page[1]


@dataclass(frozen=True)
class Match:
    """A choice of one state, its answer, and the mass that flows between their targets."""

    first_challenges: bool
    choices: ChoicePair
    flows: list[tuple[State, State, Fraction]]
    mixture: dict[int, Fraction]
    """With combined transitions this may be the answer, as weights by choice."""


@dataclass(frozen=True)
class MatchedTargets:
    """Targets of two choices that belong together, and what each choice gives its own."""

    first: list[State]
    second: list[State]
    first_mass: Fraction
    second_mass: Fraction
    first_rate: Fraction = Fraction(0)
    """These two are 0 unless it is delays that differ."""
    second_rate: Fraction = Fraction(0)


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
    """The mass that finds no match; 1 for a label or an action; or how far rewards are apart."""
    visits: float
    """How often a run of the second model takes this step."""
    effect: float | None = None
    """How much of the change in the property's value it accounts for, if both values are finite."""
    rewards: tuple[Fraction, Fraction] = (Fraction(0), Fraction(0))
    """On each side, if it is they that differ."""
    first_valuation: Valuation = field(default_factory=dict)
    second_valuation: Valuation = field(default_factory=dict)
    samples: int = field(default=0, compare=False)
    """Of the second model's choice, or else of the first's."""
    p: float | None = None
    """With a confidence: it is listed at any up to 1 - p."""


@dataclass(frozen=True)
class DifferenceGroup:
    """The places with the same action and the same probabilities on each side."""

    example: Difference
    count: int
    visits: float
    effect: float | None
    shared: Valuation
    """The variables that have one value in all their states."""


class Differences:
    """The differences, the greatest first. `count` includes those that `top` has left out.

    `groups` gathers those that are alike, and `total_impact` is the sum of gap times visits. With a
    property, `values` has its bounds in each model, and the change between them is `total_effect`
    plus the `remainder`, which comes from the first model's choosing otherwise. With a confidence,
    a gap of about `unnoticed_gap` could have passed in the choices that were taken most.
    `untried` is the number of choices that completion has filled in.
    """

    def __init__(self, count: int, items: list[Difference], page: Page,
                 groups: Sequence[DifferenceGroup] = (), total_impact: float = 0,
                 values: tuple[ValueBounds, ValueBounds] | None = None,
                 total_effect: float | None = None, remainder: float | None = None,
                 unnoticed_gap: float | None = None) -> None:
        self.untried = 0
        self.unnoticed_gap = unnoticed_gap
        self.count = count
        self.groups = groups
        self.total_impact = total_impact
        self.values = values
        self.total_effect = total_effect
        self.remainder = remainder
        self._items = items
        self._page = page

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
        """A row for each, with the states by name. The gaps are floats, or Fractions if `exact`.

        The last columns are the second model's variables that are not the same in all rows.
        """
        columns = ["first", "second", "kind", "name", "in", "first_choice", "second_choice", "gap",
                   "visits", *(["effect"] if self.values else []),
                   *(["samples", "p"] if any(each.p is not None for each in self) else [])]
        varying = {name: f"{name}_" if name in columns else name
                   for each in self for name, value in each.second_valuation.items()
                   if value != self[0].second_valuation.get(name)}
        records = ({**vars(each), "first": each.first_name, "second": each.second_name,
                    "in": None if each.kind in ("mass", "reward") or (
                        each.kind == "rate" and None not in each.choices) else
                    "first" if each.in_first else "second",
                    "first_choice": each.choices[0], "second_choice": each.choices[1],
                    **{column: each.second_valuation.get(name) for name, column in varying.items()}}
                   for each in self)
        return frame(records, [*columns, *varying.values()], exact)

    def _completion(self, form: str) -> str:
        sentence = f"Choices filled in by completion: {self.untried}."
        return form.format(sentence) if self.untried else ""

    def __repr__(self) -> str:
        return self._page[0] + self._completion("\n{}")

    def _repr_html_(self) -> str:
        return self._page[1] + self._completion("<p>{}</p>")
