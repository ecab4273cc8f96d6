"""Every algorithm and variant on one question. Each run has a solver of its own."""
from __future__ import annotations

import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from statistics import median
from typing import Any, Literal, Unpack

import numpy as np

from . import _display
from ._errors import BadInput, Interrupted, TimedOut
from ._model import Model
from ._numbers import Number, flag, texts
from ._options import Algorithm, SetupAndQuestion, native, split
from ._solver import Solver
from ._states import StatePair
from ._tables import DistanceTable
from ._wording import cell, tabulated

_DEFAULT_TIMEOUT = 5
# A short run is repeated until either of these is reached.
_MOST_REPEATS = 9
_SECONDS_FOR_REPEATS = 0.2

_OF_EVERY_ALGORITHM = ["flow_reuse", "closed_forms", "quotient", "envelope"]
_OF_THE_SEARCH = ["shortcut", "search", "namesakes", "shape", "clusters", "parallel_search",
                  "hand_over", "transpose"]
_COLUMNS = ["algorithm", "without", "status", "lower", "upper", "precision", "seconds", "repeats"]


@dataclass(frozen=True)
class Run:
    """One algorithm, with the switch `without` off, or else with all on.

    `lower` and `upper` are for one pair, and `precision` for a finished table of all pairs.
    `seconds` is the median of `repeats` runs.
    """

    algorithm: Algorithm
    without: str | None
    status: Literal["done", "out of time", "out of memory"]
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

    def __len__(self) -> int:
        return len(self.runs)

    def __iter__(self) -> Iterator[Run]:
        return iter(self.runs)

    def to_pandas(self, *, exact: bool = False) -> Any:
        """A row for each run, with a column for each counter. Fractions stay so if `exact`."""
        return _display.frame((vars(run) | run.statistics for run in self),
                              [*_COLUMNS, *self.runs[0].statistics], exact)

    def _rows(self) -> list[list[str]]:
        columns = [name for name in _COLUMNS if any(vars(run)[name] is not None for run in self)]
        columns += ["peak_memory", "pairs_visited"]
        return [columns, *([cell((vars(run) | run.statistics)[name]) for name in columns]
                           for run in self)]

    def _verdict(self) -> str:
        return (f"{sum(run.status == 'done' for run in self)} of {len(self)} runs finished. "
                f"The answers {'agree within their precision' if self.agree else 'DISAGREE'}.")

    def __repr__(self) -> str:
        return "\n".join([*tabulated(self._rows()), self._verdict()])

    def _repr_html_(self) -> str:
        header, *rows = self._rows()
        return _display.block(_display.table(header, rows), _display.paragraph(self._verdict()))


def tables_agree(one: DistanceTable, other: DistanceTable) -> bool:
    """Looks exactly at one pair of states for each pair of floats that occurs."""
    if one.precision == other.precision == 0 and one.histogram() != other.histogram():
        return False
    for place in np.unique(one.array + 1j * other.array, return_index=True)[1]:
        pair = one._pair_at(int(place))
        a, b = one[pair], other[pair]
        if a is None or b is None or a - one.precision > b or b - other.precision > a:
            return False
    return True


def _switches_that_bear(all_pairs: bool, options: Any) -> list[str]:
    is_plain = options.get("discount") is None
    switches = [*_OF_EVERY_ALGORITHM, "peeling", "kernels"]
    if not all_pairs:
        switches += _OF_THE_SEARCH * is_plain + ["reach"]
    elif is_plain and options.get("relation") not in (None, "bisimulation"):
        switches += ["sieve", "block_relation"]
    return switches + ["lone_sets", "kept_sets"] * bool(options.get("combined"))


def _measure(models: tuple[Model, Model | None], setup: Any, states: StatePair | None,
             all_pairs: bool, method: Any, switch: str | None) -> tuple[Run, DistanceTable | None]:
    """The last run, with the median time of all."""
    off = texts(setup.get("without") or (), "without") + ([switch] if switch else [])
    times: list[float] = []
    limit = table = lower = upper = None
    while not limit and len(times) < _MOST_REPEATS and sum(times) < _SECONDS_FOR_REPEATS:
        solver = Solver(*models, **setup | {"without": off})
        start = time.perf_counter()
        try:
            if all_pairs:
                table = solver.all_distances(**method)
            else:
                bounds = solver.bounds(states, **method)
                lower, upper, limit = bounds.lower, bounds.upper, bounds.interruption
        except Interrupted as error:
            limit, table = error, None
        times.append(time.perf_counter() - start)
    status: Any = ("done" if not limit else
                   "out of time" if isinstance(limit, TimedOut) else "out of memory")
    return Run(method["algorithm"], switch, status, lower, upper,
               None if table is None else table.precision, median(times), len(times),
               solver.statistics), table


def compare(first: Model, second: Model | None = None, *, states: StatePair | None = None,
            all_pairs: bool = False, algorithms: Algorithm | Sequence[Algorithm] | None = None,
            switches: str | Iterable[str] | None = None, steps: int | None = None,
            delta: Number | None = None, **options: Unpack[SetupAndQuestion]) -> Comparison:
    """Runs each algorithm on one distance, or on all, with each of `switches` off in turn.

    By default these are all the algorithms and switches that bear on the question. The `timeout`
    is that of each run, 5 seconds unless given.
    """
    if flag(all_pairs, "all_pairs") and states is not None:
        raise BadInput("all_pairs and states exclude each other")
    setup, method = split(options, SetupAndQuestion)
    method = {"timeout": _DEFAULT_TIMEOUT, **method, "steps": steps, "delta": delta}
    usual = (["auto"] if options.get("discount") else
             ["local"] * (not all_pairs) + ["sweep", "bisection", "steps", "exact"])
    chosen = usual if algorithms is None else texts(algorithms, "algorithms")
    asked = None if switches is None else texts(switches, "switches")
    if not chosen:
        raise BadInput("there must be an algorithm to run")
    for algorithm in chosen:  # A misspelt word is refused before any time is spent.
        native({}, SetupAndQuestion, algorithm=algorithm, without=asked)

    runs, agree, finest = [], True, None
    for algorithm in chosen:
        bearing = (_switches_that_bear(all_pairs, options) if algorithm in ("auto", usual[0]) else
                   _OF_EVERY_ALGORITHM)
        for switch in [None, *(bearing if asked is None else asked)]:
            run, table = _measure((first, second), setup, states, all_pairs,
                                  method | {"algorithm": algorithm}, switch)
            runs.append(run)
            if table is not None:
                agree &= finest is None or tables_agree(finest, table)
                finest = table if finest is None or table.precision < finest.precision else finest
    if not all_pairs:
        agree = (max((run.lower for run in runs if run.lower is not None), default=0) <=
                 min((run.upper for run in runs if run.upper is not None), default=1))
    return Comparison(agree, runs)
