#!/usr/bin/env python3
"""Times what the Python package adds to the library: converting models, and asking for a distance.

Run it with a Python that has epsim, SciPy and stormpy, such as build/venv/bin/python. The command
must be built like the package. All times are CPU seconds, each the best of several runs.
"""
import argparse
import functools
import importlib
import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np

epsim = importlib.import_module("epsim")
sparse = importlib.import_module("scipy.sparse")
stormpy = importlib.import_module("stormpy")

RUNS = 5
ROW_WIDTH = 3
# 317 × 317 states.
WALK = """mdp
module walk
  x: [0..316]; y: [0..316];
  [right] x < 316 -> 1/3: (x' = x + 1) + 2/3: (x' = max(0, x - 1));
  [up] y < 316 -> 0.7: (y' = y + 1) + 0.3: (y' = 0);
endmodule
label "goal" = x = 316;
rewards "cost" [right] true: 1/7; endrewards
"""


def seconds_of(call: Callable[[], object]) -> float:
    start = time.process_time()
    result = call()
    seconds = time.process_time() - start
    del result  # Freeing it is not timed.
    return seconds


def seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def report(name: str, ours: Callable[[], float], base: Callable[[], float], limit: float) -> bool:
    """The two sides take turns, so that a busy machine slows both."""
    best, best_base = map(min, zip(*((ours(), base()) for _ in range(RUNS))))
    ratio: float = best / best_base
    print(f"{name:52} {best:7.3f} {best_base:7.3f} {ratio:6.2f} {limit:6.1f}", flush=True)
    return ratio <= limit


def timer(call: Callable[..., object], *arguments: Any, **options: Any) -> Callable[[], float]:
    return lambda: seconds_of(functools.partial(call, *arguments, **options))


def random_chain(states: int, distinct_weights: int, seed: int) -> Any:
    """As in host_numbers.cc: each row is random weights over their sum."""
    random = np.random.default_rng(seed)
    weights = 1 + random.integers(distinct_weights, size=(states, ROW_WIDTH))
    targets = random.integers(states - ROW_WIDTH, size=(states, 1)) + np.arange(ROW_WIDTH)
    return sparse.csr_array(((weights / weights.sum(axis=1, keepdims=True)).ravel(),
                             targets.ravel(), np.arange(states + 1) * ROW_WIDTH), (states, states))


def time_matrix(name: str, matrix: Any) -> bool:
    """Against FromSparseRows alone, on the arrays that from_matrix hands to it."""
    with mock.patch.object(epsim._core, "from_rows", wraps=epsim._core.from_rows) as spy:
        epsim.Model.from_matrix(matrix)
    return report(f"from_matrix, {name}", timer(epsim.Model.from_matrix, matrix),
                  timer(epsim._core.from_rows, *spy.call_args.args), 2)


def time_storm(folder: Path, number: type) -> bool:
    (folder / "walk.prism").write_text(WALK)
    program = stormpy.parse_prism_program(folder / "walk.prism")
    build = stormpy.build_model[number]
    return report(f"from_stormpy, {number.__name__}, against building it",
                  timer(epsim.Model.from_stormpy, build(program)), timer(build, program), 1)


def time_distance(folder: Path, command: str) -> bool:
    paths = [folder / "first.pa", folder / "second.pa"]
    for seed, path in enumerate(paths):
        matrix = random_chain(2000, 1000, seed)
        epsim.Model.from_matrix(matrix, labels={"even": range(0, 2000, 2)}).write(path)

    def by_command() -> float:
        line = [command, "distance", *map(str, paths), "--threads", "1", "--stats", "--json"]
        start = seconds_of_children()
        stats = json.loads(subprocess.check_output(line))["stats"]
        # Its own clock also counts waiting for a core, so only the share is taken from that.
        solving = 1 - float(stats["read_seconds"] / stats["total_seconds"])
        return (seconds_of_children() - start) * solving

    return report("distance, against the command without reading",
                  timer(epsim.distance, *map(epsim.read, paths), threads=1), by_command, 1.1)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("epsim", help="the command")
    command = parser.parse_args().epsim
    print(f"{'':52} {'Python':>7} {'base':>7} {'ratio':>6} {'limit':>6}")
    few = random_chain(1_000_000, 3, seed=1)
    met = [time_matrix("CSR of few values", few), time_matrix("CSC of few values", few.tocsc()),
           time_matrix("COO of few values", few.tocoo()),
           time_matrix("CSR of unrelated doubles", random_chain(1_000_000, 2**50, seed=1)),
           time_matrix("two actions of few values", [few, random_chain(1_000_000, 3, seed=2)])]
    with tempfile.TemporaryDirectory() as folder:
        met += [time_storm(Path(folder), number) for number in (float, stormpy.Rational)]
        met.append(time_distance(Path(folder), command))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
