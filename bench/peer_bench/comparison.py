"""The tables that set epsim against a peer, or against itself on a smaller model."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from .measure import Result
from .programs import THREADS
from .report import Report, Row, mean, megabytes, ratio, seconds, times, worst

MOST_GROWTH = 1.5


@dataclass(frozen=True)
class Match:
    """epsim, once for each of THREADS, and a peer on one model."""

    model: str
    ours: Sequence[Result]
    theirs: Result

    def gains(self, key: str) -> list[float]:
        """The peer's figure over epsim's: more is better."""
        return [ratio(self.theirs.best(key), result.best(key)) for result in self.ours]


def mean_gains(matches: Iterable[Match], key: str) -> list[float]:
    return [mean(column) for column in zip(*(match.gains(key) for match in matches))]


def least_gains(matches: Iterable[Match], key: str) -> list[float]:
    columns = zip(*(match.gains(key) for match in matches))
    return [worst(column, is_largest=False) for column in columns]


def per_thread(heading: str) -> list[str]:
    return [f"{heading}, {count} thread{'s' if count > 1 else ''}" for count in THREADS]


def time_header(peer: str) -> list[str]:
    return ["Model", peer, *per_thread("epsim"), *per_thread("Speed-up")]


def time_cells(match: Match, key: str) -> list[str]:
    figures = [seconds(result.best(key)) for result in (match.theirs, *match.ours)]
    return [match.model, *figures, *map(times, match.gains(key))]


def mean_cells(matches: Sequence[Match], key: str, label: str = "Geometric mean") -> list[str]:
    return [f"**{label}**", "", *[""] * len(THREADS), *map(times, mean_gains(matches, key))]


def process_table(
    report: Report, title: str, peer: str, matches: Sequence[Match],
    subsets: Mapping[str, Sequence[Match]] = {},
) -> None:
    """Wall time and peak memory of whole processes, with means over each subset and over all."""
    rows: list[Row] = []
    for match in matches:
        peaks = [megabytes(result.peak_bytes) for result in (match.theirs, *match.ours)]
        rows.append([*time_cells(match, "seconds"), *peaks, times(match.gains("peak_bytes")[0])])
    for label, group in {**subsets, "Geometric mean": matches}.items():
        rows.append([*mean_cells(group, "seconds", label), "", *[""] * len(THREADS),
                     times(mean_gains(group, "peak_bytes")[0])])
    header = [*time_header(peer), f"Peak, {peer}", *per_thread("Peak"), "Less memory"]
    report.table(title, header, rows)


@dataclass(frozen=True)
class Sample:
    """epsim, once for each of THREADS, on an input of known size."""

    transitions: int
    results: Sequence[Result]

    def per_transition(self, key: str) -> list[float]:
        return [result.best(key) / self.transitions for result in self.results]


def growth_table(
    report: Report, work: str, time_key: str, steps: Mapping[str, tuple[Sample, Sample]]
) -> None:
    """How the cost of a transition grows from each -large model to its -xlarge one."""
    def growth(large: Sample, xlarge: Sample, key: str) -> list[float]:
        return list(map(ratio, xlarge.per_transition(key), large.per_transition(key)))

    rows = [[name, f"{large.transitions:,}", f"{xlarge.transitions:,}",
             *map(times, growth(large, xlarge, time_key) + growth(large, xlarge, "peak_bytes"))]
            for name, (large, xlarge) in steps.items()]
    report.table(f"{work}: growth per transition from -large to -xlarge",
                 ["Model", "Transitions, -large", "Transitions, -xlarge",
                  *per_thread("Time"), *per_thread("Memory")], rows)
    for cost, key in (("time", time_key), ("memory", "peak_bytes")):
        columns = zip(*(growth(large, xlarge, key) for large, xlarge in steps.values()))
        report.at_most(f"{work}: worst growth of {cost} per transition", MOST_GROWTH,
                       [worst(column, is_largest=True) for column in columns])
