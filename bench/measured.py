#!/usr/bin/env python3
"""Makes pairs of measured and learned models, times their distances, and prints a Markdown table.

The exit status is 1 if two builds of epsim disagree. No run may take more than half of the
machine's memory. Needs GNU time (Debian's package `time`).
"""

import argparse
import sys
import tempfile
from pathlib import Path

from peer_bench import programs
from peer_bench.families import FAMILIES, write_pair
from peer_bench.measure import cap_memory, run_in_turn
from peer_bench.report import Report, megabytes, seconds


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("epsim", type=Path, nargs="+", help="one build, or several to set side by side")
    add("--only", nargs="+", choices=FAMILIES, default=list(FAMILIES), metavar="FAMILY",
        help=", ".join(FAMILIES))
    add("--scale", type=float, default=1, help="multiplies the numbers of states")
    add("--seed", type=int, default=1)
    add("--renumber", action="store_true", help="shuffles the states of each model")
    add("--work", type=Path, metavar="DIR", help="keeps the models between runs")
    add("--runs", type=int, default=3, help="the best of this many counts (default: %(default)s)")
    add("--timeout", type=float, default=60, help="for one run (default: %(default)s s)")
    return parser.parse_args()


def main() -> int:
    arguments = parse_arguments()
    cap_memory()
    report, rows = Report(), []
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.work or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for name in arguments.only:
            size = round(FAMILIES[name][1] * arguments.scale)
            pair = write_pair(name, size, arguments.seed, arguments.renumber, folder)
            commands = [programs.epsim(build.absolute(), "distance", *pair)[0]
                        for build in arguments.epsim]
            results = run_in_turn(commands, arguments.runs, arguments.timeout)
            answers = sorted({run["distance"] for result in results for run in result.runs})
            if len(answers) > 1:
                report.faults.append(f"{name}: the distances differ: {', '.join(answers)}")
            rows.append([name, f"{size:,}", *(
                cell for result in results
                for cell in (result.failure or seconds(result.seconds),
                             megabytes(result.peak_bytes)))])
    header = [cell for build in arguments.epsim for cell in (f"Time of {build}", "Peak")]
    report.table("Distances, with two threads", ["Family", "States", *header], rows)
    report.summarize()
    return 1 if report.faults else 0


if __name__ == "__main__":
    sys.exit(main())
