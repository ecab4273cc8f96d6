"""Runs programs, and takes their wall time and peak memory.

A figure that could not be taken is NaN, so that no ratio or mean built on it passes for a result.
"""

import contextlib
import math
import os
import resource
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

# Noise matters little beyond this, and repeating such runs would take most of the time.
LONG_RUN_SECONDS = 5.0

Fields = dict[str, Any]


class RunFailed(Exception):
    """A program ran out of time, failed, or printed no answer."""


@dataclass(frozen=True)
class Command:
    name: str
    arguments: Sequence[str | Path]
    parse: Callable[[str, str], Fields]  # from standard output and standard error
    good_statuses: Sequence[int] = (0,)


@dataclass
class Result:
    """The runs of one command: what each printed, with its `seconds` and `peak_bytes`."""

    name: str
    runs: list[Fields] = field(default_factory=list)
    failure: str = ""

    def best(self, key: str) -> float:
        if self.failure:
            return math.nan
        return min((float(run[key]) for run in self.runs if key in run), default=math.nan)

    @property
    def seconds(self) -> float:
        return self.best("seconds")

    @property
    def peak_bytes(self) -> float:
        return self.best("peak_bytes")


def cap_memory() -> None:
    """Holds every program run from now on to half the machine, so that it fails alone."""
    half = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2
    soft, hard = resource.getrlimit(resource.RLIMIT_AS)
    if soft == resource.RLIM_INFINITY or soft > half:
        resource.setrlimit(resource.RLIMIT_AS, (half, hard))


def _kill_group(process: subprocess.Popen[str]) -> None:
    if process.returncode is None:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)


def run_once(command: Command, timeout: float) -> Fields:
    # A child inherits its parent's peak across exec, so the tiny GNU time must be that parent.
    with tempfile.NamedTemporaryFile("r") as usage:
        start = time.perf_counter()
        with subprocess.Popen(
            ["time", "--quiet", "--format=%M", f"--output={usage.name}", *command.arguments],
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
            text=True, errors="replace", start_new_session=True,
        ) as process:
            # A timeout on communicate() would poll, and blur runs of a few milliseconds.
            watchdog = threading.Timer(timeout, _kill_group, [process])
            watchdog.start()
            try:
                output, errors = process.communicate()
                seconds = time.perf_counter() - start
            finally:
                watchdog.cancel()
                _kill_group(process)
        peak_kibibytes = usage.read()
    if seconds >= timeout:
        raise RunFailed(f"no answer in {timeout:g} s")
    if process.returncode not in command.good_statuses:
        last_line = errors.strip().rpartition("\n")[2]
        raise RunFailed(f"exit status {process.returncode} {last_line}".strip())
    try:
        fields = command.parse(output, errors)
    except (ValueError, LookupError) as error:
        raise RunFailed(f"unexpected output {output[:80]!r}") from error
    return fields | {"seconds": seconds, "peak_bytes": 1024 * int(peak_kibibytes)}


def run_in_turn(commands: Sequence[Command], rounds: int, timeout: float) -> list[Result]:
    """Alternates between the commands, so that a change in load hits all of them alike."""
    results = [Result(command.name) for command in commands]
    for _ in range(rounds):
        for command, result in zip(commands, results):
            if result.failure or result.seconds > LONG_RUN_SECONDS:
                continue
            try:
                result.runs.append(run_once(command, timeout))
            except RunFailed as failure:
                result.failure = str(failure)
    return results


def seconds_to_read(paths: Sequence[Path], rounds: int) -> float:
    """The time merely to copy the files' bytes through a small buffer, on one thread."""
    buffer = bytearray(1 << 18)
    best = math.inf
    for _ in range(rounds):
        start = time.perf_counter()
        for path in paths:
            with path.open("rb", buffering=0) as file:
                while file.readinto(buffer):
                    pass
        best = min(best, time.perf_counter() - start)
    return best
