"""The suites for which no peer has an answer."""

import math
import tempfile
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from . import programs
from .bench import Bench
from .comparison import per_thread
from .measure import Fields, Result
from .models import LARGE, sized
from .report import mean, megabytes, ratio, seconds, times

HARD_SECONDS = 60
HARD_BYTES = 8e9
# Two models, and the bounds on their distance that are known without epsim.
HARD_QUESTIONS = (
    ("brp-medium.a", "brp-medium.stray", "101/10000", "101/10000"),
    ("brp-large.a", "brp-large.stray", "99/10000", "101/10000"),
    ("herman-medium.a", "herman-medium.b", "0", "1"),
    ("brp-medium.a", "brp-large.b", "0", "1"),
)


def _bounds(run: Fields) -> tuple[Fraction, Fraction]:
    exact = run.get("distance")
    bounds = {"lower": exact or 0, "upper": exact or 1} | run
    return Fraction(bounds["lower"]), Fraction(bounds["upper"])


def _answer(result: Result) -> str:
    if result.failure:
        return "none"
    lower, upper = _bounds(result.runs[0])
    return str(lower) if lower == upper else f"[{lower}, {upper}]"


def _is_solved(result: Result) -> bool:
    within_budget = result.seconds <= HARD_SECONDS and result.peak_bytes <= HARD_BYTES
    return within_budget and all(lower == upper for lower, upper in map(_bounds, result.runs))


def hard(bench: Bench) -> None:
    # epsim must get to print its bounds before it is ended.
    patient = replace(bench, timeout=max(bench.timeout, 1.5 * HARD_SECONDS))
    rows, solved = [], []
    for left, right, known_lower, known_upper in HARD_QUESTIONS:
        name = f"{left} against {right}"
        results = patient.run(name, programs.epsim(
            bench.epsim, "distance", bench.models.tra(left), bench.models.tra(right),
            "--timeout", str(HARD_SECONDS), also_good=[programs.OUT_OF_BUDGET]))
        lowers, uppers = zip((Fraction(known_lower), Fraction(known_upper)),
                             *(_bounds(run) for result in results for run in result.runs))
        if max(lowers) > min(uppers):
            bench.report.faults.append(
                f"{name}: no distance is both ≥ {max(lowers)} and ≤ {min(uppers)}")
        rows.append([name, *map(_answer, results), *(seconds(each.seconds) for each in results),
                     *(megabytes(each.peak_bytes) for each in results)])
        solved.append([_is_solved(result) for result in results])
    bench.report.table(
        "Hard cases",
        ["Models", *per_thread("Distance"), *per_thread("Time"), *per_thread("Peak")], rows)
    counts = [sum(column) for column in zip(*solved)]
    bench.report.verdict(
        f"Hard cases: exact within {HARD_SECONDS} s and {HARD_BYTES / 1e9:g} GB",
        f"all {len(solved)}", [str(count) for count in counts], counts[0] == len(solved))


def _certify(bench: Bench, name: str) -> tuple[list[list[Result]], float]:
    """The runs that answer, certify and verify, and the size of the certificate."""
    pair = bench.models.pair(name)
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch) / "certificate.json"
        results = bench.run(name, [
            *programs.epsim(bench.epsim, "distance", *pair),
            *programs.epsim(bench.epsim, "distance", *pair, "--certificate", file),
            *programs.epsim(bench.epsim, "verify", file, *pair, also_good=[programs.NOT_VALID])])
        size = file.stat().st_size if file.exists() else math.nan
    step = len(programs.THREADS)
    plain, certified, verified = results[:step], results[step:-step], results[-step:]
    bench.expect_same(name, "distance", plain + certified)
    if not all(run.get("valid") for result in verified for run in result.runs):
        bench.report.faults.append(f"{name}: the certificate is not valid")
    return [plain, certified, verified], size


def certificates(bench: Bench) -> None:
    def costs(results: list[Result], plain: list[Result]) -> list[float]:
        return [ratio(result.seconds, base.seconds) for result, base in zip(results, plain)]

    rows, writing, verifying = [], [], []
    for name in sized(LARGE, "large"):
        (plain, certified, verified), size = _certify(bench, name)
        writing.append(costs(certified, plain))
        verifying.append(costs(verified, certified))
        two_threads = plain[0], certified[0], verified[0]
        rows.append([name, *(seconds(result.seconds) for result in two_threads),
                     *map(times, writing[-1] + verifying[-1]), megabytes(size),
                     *(megabytes(result.peak_bytes) for result in two_threads)])
    mean_writing = [mean(column) for column in zip(*writing)]
    mean_verifying = [mean(column) for column in zip(*verifying)]
    rows.append(["**Geometric mean**", "", "", "", *map(times, mean_writing + mean_verifying)])
    bench.report.table(
        "Certificates (certifying is relative to the distance, and verifying to certifying)",
        ["Model", "Distance", "Certify", "Verify", *per_thread("Cost to certify"),
         *per_thread("Cost to verify"), "Size", "Peak, distance", "Peak, certify", "Peak, verify"],
        rows)
    bench.report.at_most("Certificates: cost to certify", 3, mean_writing)
    bench.report.at_most("Certificates: cost to verify", 1, mean_verifying)
