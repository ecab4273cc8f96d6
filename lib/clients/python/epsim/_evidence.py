"""Formulas and certificates."""
from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, Unpack

from . import _core
from ._errors import FileError
from ._model import Model, Path, cores
from ._numbers import Number, exact, file_name, text
from ._options import Limits, native
from ._preparation import prepared
from ._states import State


@dataclass(frozen=True)
class FormulaNode:
    """One operator. `children` are positions of earlier nodes."""

    kind: Literal["and", "or", "not", "label", "step", "weighted-step"]
    name: str
    children: list[int]
    thresholds: list[Fraction]
    weights: list[Fraction]
    rate: Fraction = Fraction(0)
    """Above 0 for a step by a delay."""


class Formula:
    """A formula of the modal logic, such as Formula('<send>{"ok": 9/10}')."""

    def __init__(self, source: str | _core.Formula, /) -> None:
        self._core = (source if isinstance(source, _core.Formula) else
                      _core.Formula.parse(text(source, "a formula")))

    @property
    def depth(self) -> int:
        """Of nested modalities."""
        return self._core.depth()

    def nodes(self) -> list[FormulaNode]:
        """Each shared part is there once. The last node is the whole formula."""
        return [self._core.node(i) for i in range(self._core.size())]

    def shift(self, epsilon: Number) -> Formula:
        """The formula that holds exactly where this one holds with that tolerance."""
        return Formula(self._core.shift(exact(epsilon, "epsilon")))

    def __eq__(self, other: object) -> bool:
        return str(self) == str(other) if isinstance(other, Formula) else NotImplemented

    def __hash__(self) -> int:
        return hash(str(self))

    def __str__(self) -> str:
        return self._core.text()

    def __repr__(self) -> str:
        return f"Formula({str(self)!r})"


@dataclass(frozen=True)
class Claim:
    """What a certificate says. `states` is None for the whole models."""

    kind: Literal["related", "unrelated", "distance", "kantorovich-at-most"]
    value: Fraction
    relation: str
    states: tuple[State, State] | None
    combined: bool
    gamma: Fraction
    labels: list[str] | None
    rewards: list[str]
    rename: dict[str, str]
    ignore_actions: bool
    missing: str
    weak: bool = False
    hide: list[str] = field(default_factory=list)
    uniformize: bool = False


@dataclass(frozen=True)
class Verification:
    """True if the certificate is valid. If not, `reason` is the first step that fails."""

    valid: bool
    reason: str

    def __bool__(self) -> bool:
        return self.valid


class Certificate:
    """A proof that a small checker can confirm. Valid means that `claim` is true: read that too."""

    def __init__(self, core: _core.Certificate) -> None:
        if not isinstance(core, _core.Certificate):
            raise TypeError("get a Certificate from epsim.certify or Certificate.read")
        self._core = core

    @staticmethod
    def read(path: Path, **limits: Unpack[Limits]) -> Certificate:
        """Reads what `write` or the command line has written."""
        name = file_name(path)
        try:
            with open(name, "rb") as file:
                content = file.read()
        except OSError as error:
            raise FileError(f"cannot read it: {error.strerror}", name) from None
        return Certificate(_core.Certificate.read(content, name, native(limits, Limits)))

    def write(self, path: Path) -> None:
        """Writes the file whole, or not at all."""
        self._core.write(file_name(path))

    @property
    def claim(self) -> Claim:
        """With all its premises."""
        return self._core.claim()

    @property
    def reading(self) -> dict[str, str]:
        """The options with which the models were read and prepared."""
        return self._core.reading()

    def verify(self, first: Model, second: Model | None = None,
               **limits: Unpack[Limits]) -> Verification:
        """Checks the claim on these models, with none of the solver's code.

        They are first completed, and their rewards matched, if `reading` says so.
        """
        claim, reading = self.claim, self.reading
        options = native(limits, Limits, complete=("complete" in reading and second is not None),
                         reward_tolerance=reading.get("reward_tolerance"), rewards=claim.rewards,
                         rename=claim.rename, ignore_actions=claim.ignore_actions)
        return self._core.verify(cores(*prepared(first, second, options).models), options)

    def __repr__(self) -> str:
        claim = self.claim
        return f"<epsim.Certificate: {claim.kind}, {_core.brief(claim.value)}, {claim.relation}>"
