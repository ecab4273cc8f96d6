#!/usr/bin/env python3
"""Runs epsim beside its peers on the same models and prints Markdown tables.

The exit status is 1 if answers differ or epsim gives none, and 2 for bad usage. A missed target
shows in the tables only. No program may take more than half of the machine's memory.
Needs GNU time (Debian's package `time`).
"""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

from peer_bench import alone, versus
from peer_bench.bench import Bench, Peers
from peer_bench.measure import cap_memory
from peer_bench.models import Models

SUITES = {
    "distance": versus.distance,
    "all-pairs": versus.all_pairs,
    "minimize": versus.minimize,
    "simulation": versus.simulation,
    "reading": versus.reading,
    "hard": alone.hard,
    "certificates": alone.certificates,
}


def executable(text: str) -> Path:
    found = shutil.which(text)
    if found is None:
        raise argparse.ArgumentTypeError(f"{text} is not an executable file")
    return Path(found).absolute()


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"{text} is not a positive whole number")
    return int(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--epsim", type=executable, required=True, metavar="PATH")
    add("--models", type=Path, required=True, metavar="DIR",
        help="a folder with prism/, mcrl2/ and flowsim/")
    add("--yardstick", type=executable, metavar="PATH")
    add("--ltspbisim", type=executable, metavar="PATH")
    add("--boa", type=executable, metavar="PATH")
    add("--flowsim", type=executable, action="append", default=[], metavar="PATH",
        help="a benchone_N program; repeat it for each variant, and the best counts")
    add("--work", type=Path, metavar="DIR",
        help="keeps unpacked and converted models between runs (default: a temporary folder)")
    add("--only", nargs="+", choices=SUITES, default=list(SUITES), metavar="SUITE",
        help=", ".join(SUITES))
    add("--runs", type=positive, default=3, metavar="N",
        help="the best of N counts; long runs are not repeated (default: %(default)s)")
    add("--timeout", type=positive, default=300, metavar="SECONDS",
        help="ends any one run after this time (default: %(default)s)")
    arguments = parser.parse_args()
    if shutil.which("time") is None:
        parser.error("GNU time is missing; install the package `time`")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    cap_memory()
    peers = Peers(arguments.yardstick, arguments.ltspbisim, arguments.boa, arguments.flowsim)
    with tempfile.TemporaryDirectory() as scratch:
        models = Models(arguments.models, arguments.work or Path(scratch))
        bench = Bench(arguments.epsim, peers, models, arguments.runs, arguments.timeout)
        try:
            for suite in arguments.only:
                SUITES[suite](bench)
        except OSError as error:
            print(f"peers.py: {error}", file=sys.stderr)
            return 2
    bench.report.summarize()
    return 1 if bench.report.faults else 0


if __name__ == "__main__":
    sys.exit(main())
