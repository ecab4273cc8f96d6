"""Prints Markdown tables as they are ready, and at the end the verdict on every target."""

import math
import statistics
from collections.abc import Iterable, Sequence

Row = Sequence[str]


def _figure(value: float, unit: str) -> str:
    """Three significant digits, never with an exponent."""
    if math.isnan(value):
        return "–"
    decimals = max(0, 2 - math.floor(math.log10(value))) if value > 0 else 0
    return f"{value:,.{decimals}f}{unit}"


def seconds(value: float) -> str:
    return _figure(value, " s")


def megabytes(count: float) -> str:
    return _figure(count / 1e6, " MB")


def times(value: float) -> str:
    return _figure(value, "×")


def ratio(numerator: float, denominator: float) -> float:
    return numerator / denominator if numerator > 0 and denominator > 0 else math.nan


def mean(values: Iterable[float]) -> float:
    return statistics.geometric_mean(values)


def worst(values: Iterable[float], *, is_largest: bool) -> float:
    """Unlike min and max, never overlooks a figure that is missing."""
    ordered = sorted(values, reverse=is_largest)
    return math.nan if any(map(math.isnan, ordered)) else ordered[0]


class Report:
    def __init__(self) -> None:
        self.faults: list[str] = []
        self._notes: list[str] = []
        self._verdicts: list[Row] = []

    def table(self, title: str, header: Row, rows: Iterable[Row]) -> None:
        print(f"## {title}\n")
        for row in (header, ["---"] + ["---:"] * (len(header) - 1), *rows):
            print("| " + " | ".join([*row, *[""] * (len(header) - len(row))]) + " |")
        print(flush=True)

    def note(self, text: str) -> None:
        self._notes.append(text)

    def at_least(self, work: str, target: float, by_threads: Sequence[float]) -> None:
        self._ratio_verdict(work, f"≥ {target:g}×", by_threads, by_threads[0] >= target)

    def at_most(self, work: str, target: float, by_threads: Sequence[float]) -> None:
        self._ratio_verdict(work, f"≤ {target:g}×", by_threads, by_threads[0] <= target)

    def verdict(self, work: str, target: str, by_threads: Row, met: bool | None) -> None:
        word = "not measured" if met is None else "met" if met else "**missed**"
        self._verdicts.append([work, target, *by_threads, word])

    def summarize(self) -> None:
        if self._verdicts:
            self.table("Targets, judged with two threads",
                       ["Work", "Target", "2 threads", "1 thread", "Verdict"], self._verdicts)
        for note in self._notes:
            print(f"- {note}")
        for fault in self.faults:
            print(f"- **Fault:** {fault}")
        if self._verdicts and not self.faults:
            print("- No two answers differ.")

    def _ratio_verdict(
        self, work: str, target: str, by_threads: Sequence[float], met: bool
    ) -> None:
        cells = [times(value) for value in by_threads]
        self.verdict(work, target, cells, None if math.isnan(by_threads[0]) else met)
