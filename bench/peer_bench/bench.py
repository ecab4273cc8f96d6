"""What the suites share: the programs, the models, and runs whose answers are compared."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from .measure import Command, Result, run_in_turn
from .models import Models
from .report import Report


@dataclass(frozen=True)
class Peers:
    yardstick: Path | None
    ltspbisim: Path | None
    boa: Path | None
    flowsim: Sequence[Path]


@dataclass(frozen=True)
class Bench:
    epsim: Path
    peers: Peers
    models: Models
    runs: int
    timeout: float
    report: Report = field(default_factory=Report)

    def run(
        self, model: str, ours: Sequence[Command], theirs: Sequence[Command] = ()
    ) -> list[Result]:
        """A failure of epsim is a fault; that of a peer only leaves a gap in the table."""
        print(f"{model}: {ours[0].name}", file=sys.stderr)
        results = run_in_turn([*ours, *theirs], self.runs, self.timeout)
        for index, result in enumerate(results):
            if result.failure:
                record = self.report.faults.append if index < len(ours) else self.report.note
                record(f"{model}, {result.name}: {result.failure}")
        return results

    def expect_same(self, model: str, key: str, results: Sequence[Result]) -> None:
        answers = [(result.name, run.get(key)) for result in results for run in result.runs]
        if any(answer is None or answer != answers[0][1] for _, answer in answers):
            listed = "; ".join(dict.fromkeys(f"{name}: {answer}" for name, answer in answers))
            self.report.faults.append(f"{model}, `{key}` differs: {listed}")

    def skip(self, work: str, peer: str) -> None:
        self.report.note(f"Skipped {work}: no `--{peer}` was given.")
