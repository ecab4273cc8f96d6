#!/usr/bin/env python3
"""Times the quotient by epsim and by Storm on the same models, and prints a Markdown table.

Run it with a Python that has stormpy, such as build/venv/bin/python. Both sides observe the labels
and no actions, have one thread, and build the smaller model. Reading does not count, and each time
is the best of several runs. The exit status is 1 if the quotients differ in size.
"""

import argparse
import importlib
import json
import multiprocessing
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from peer_bench.measure import cap_memory
from peer_bench.report import Report, ratio, seconds, times

RUNS = 5


def by_epsim(epsim: Path, model: Path) -> tuple[float, int]:
    command = [str(epsim), "minimize", str(model), "--ignore-actions", "--threads", "1",
               "--stats", "--json"]
    answer = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return answer["stats"]["total_seconds"] - answer["stats"]["read_seconds"], answer["states"]


def by_storm_here(drn: Path) -> tuple[float, int]:
    stormpy = importlib.import_module("stormpy")
    steps = importlib.import_module("stormpy.transformations")
    model = stormpy.build_model_from_drn(str(drn))
    labels = sorted(model.labeling.get_labels() - {"init", "deadlock"})
    properties = stormpy.parse_properties("; ".join(f'Pmax=? [F "{name}"]' for name in labels))
    start = time.perf_counter()
    quotient = steps.perform_bisimulation(model, properties)
    return time.perf_counter() - start, quotient.nr_states


def by_storm(drn: Path) -> tuple[float, int]:
    """In a new process, like epsim: a second run in one process finds its memory already mapped."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(by_storm_here, (drn,))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("epsim", type=Path)
    parser.add_argument("models", type=Path, nargs="+")
    arguments = parser.parse_args()
    cap_memory()
    report, rows = Report(), []
    with tempfile.TemporaryDirectory() as scratch:
        drn = Path(scratch) / "model.drn"
        for model in arguments.models:
            subprocess.run([arguments.epsim, "convert", model, drn, "--doubles"],
                           capture_output=True, check=True)
            runs = [(by_storm(drn), by_epsim(arguments.epsim, model)) for _ in range(RUNS)]
            (theirs, their_states), (ours, our_states) = (min(side) for side in zip(*runs))
            if their_states != our_states:
                report.faults.append(f"{model.name}: {their_states} states against {our_states}")
            rows.append([model.name, seconds(theirs), seconds(ours), times(ratio(theirs, ours))])
    report.table("The quotient", ["Model", "Storm", "epsim", "Speed-up"], rows)
    report.summarize()
    return 1 if report.faults else 0


if __name__ == "__main__":
    sys.exit(main())
