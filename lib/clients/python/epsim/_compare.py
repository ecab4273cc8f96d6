"""Every algorithm and variant on one question. Each run has a solver of its own."""
from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, Unpack

from . import _core
from ._errors import BadInput, warn
from ._explanation import Page
from ._frames import frame
from ._model import Model, cores
from ._numbers import Number
from ._options import Algorithm, SetupAndQuestion, native, width
from ._preparation import prepared
from ._states import StatePair, optional_pair

_COLUMNS = ["algorithm", "without", "status", "lower", "upper", "precision", "seconds", "repeats"]


@dataclass(frozen=True)
class Run:
    """One algorithm, with the switch `without` off, or else with all on.

    `lower` and `upper` are for one pair, and `precision` for a finished table of all pairs.
    `seconds` is the median of `repeats` runs.
    """

    algorithm: Algorithm
    without: str | None
    status: Literal["done", "out of time", "out of memory", "out of precision"]
    lower: Fraction | None
    upper: Fraction | None
    precision: Fraction | None
    seconds: float
    repeats: int
    statistics: dict[str, float]


@dataclass(frozen=True, repr=False)
class Comparison:
    """The runs of `compare`. They `agree` if one true distance fits all their answers."""

    agree: bool
    runs: list[Run]
    _page: Page = field(default=("", ""), compare=False)

    def __len__(self) -> int:
        return len(self.runs)

    def __iter__(self) -> Iterator[Run]:
        return iter(self.runs)

    def to_pandas(self, *, exact: bool = False) -> Any:
        """A row for each run, with a column for each counter. Fractions stay so if `exact`."""
        return frame((vars(run) | run.statistics for run in self),
                     [*_COLUMNS, *self.runs[0].statistics], exact)

    def __repr__(self) -> str:
        return self._page[0]

    def _repr_html_(self) -> str:
        return self._page[1]


def compare(first: Model, second: Model | None = None, *, states: StatePair | None = None,
            all_pairs: bool = False, algorithms: Algorithm | Sequence[Algorithm] | None = None,
            switches: str | Iterable[str] | None = None, steps: int | None = None,
            delta: Number | None = None, metric: Literal["epsilon", "kantorovich"] = "epsilon",
            gamma: Number | None = None, **options: Unpack[SetupAndQuestion]) -> Comparison:
    """Runs each algorithm on one distance, or on all, with each of `switches` off in turn.

    By default these are all the algorithms and switches that bear on the question. The `timeout`
    is that of each run, 5 seconds unless given. `gamma` is for the Kantorovich `metric`.
    """
    if metric not in ("epsilon", "kantorovich"):
        raise BadInput(f"there is no metric {metric!r}; give 'epsilon' or 'kantorovich'")
    if metric == "epsilon" and gamma is not None:
        raise BadInput("gamma needs the metric 'kantorovich'")
    precision = {"delta": delta} if metric == "epsilon" else width("delta", delta)
    models = [first] if second is None else [first, second]
    cores(first, second)
    given = native(options, SetupAndQuestion, states=optional_pair(models, states), steps=steps,
                   all_pairs=all_pairs, algorithms=algorithms, switches=switches, gamma=gamma,
                   kantorovich=metric == "kantorovich", **precision)
    if all_pairs and states is not None:
        raise BadInput("all_pairs and states exclude each other")
    if given.get("algorithms") == []:
        raise BadInput("there must be an algorithm to run")
    natives = cores(*prepared(first, second, given).models)
    warn(_core.Solver(natives, given).warnings())
    return _core.compare(natives, given)
