"""Runs a program under caps on time and memory, and measures it. Needs GNU time."""

import json
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

MOST_BYTES = 8 * 10**9
MOST_SECONDS = 60
TIMED_OUT = 124  # The exit status of `timeout`.
LONG_SECONDS = 3  # Noise matters little beyond this, so such a run is not repeated.


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_bytes: int
    output: str | None  # None if the time ran out.

    @property
    def answer(self) -> Any:
        if self.output is None:
            sys.exit(f"a run whose answer is needed took over {MOST_SECONDS} s")
        return json.loads(self.output)

    def time(self) -> str:
        return f"over {MOST_SECONDS} s" if self.output is None else duration(self.seconds)

    def time_and_memory(self) -> str:
        return f"{self.time()}, {self.peak_bytes / 1e6:,.0f} MB"


def rounded(number: float) -> str:
    """To two digits, as runs vary by more than that."""
    return f"{float(f'{number:.2g}'):,g}"


def duration(seconds: float) -> str:
    return f"{rounded(1000 * seconds)} ms" if seconds < 0.1 else f"{rounded(seconds)} s"


def cap_memory() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))


def run(*command: str | Path) -> Run:
    # A child inherits its parent's peak memory, so the small GNU time must be that parent.
    with tempfile.NamedTemporaryFile("r") as usage:
        start = time.perf_counter()
        done = subprocess.run(
            ["time", "--quiet", "--format=%M", f"--output={usage.name}",
             "timeout", "--foreground", str(MOST_SECONDS), *command],
            capture_output=True, text=True, preexec_fn=cap_memory)
        seconds = time.perf_counter() - start
        if done.returncode not in (0, TIMED_OUT):
            sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
        return Run(seconds, 1024 * int(usage.read()), None if done.returncode else done.stdout)


def repeat(count: int, *command: str | Path) -> list[Run]:
    runs = [run(*command)]
    while len(runs) < count and runs[0].seconds < LONG_SECONDS:
        runs.append(run(*command))
    return runs


def fastest(runs: list[Run]) -> Run:
    return min(runs, key=lambda one: one.seconds)
