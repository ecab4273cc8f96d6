"""The suites that run epsim beside a peer."""

import math
from pathlib import Path

from . import programs
from .bench import Bench
from .comparison import (
    Match, Sample, growth_table, least_gains, mean_cells, mean_gains, per_thread, process_table,
    time_cells, time_header,
)
from .measure import seconds_to_read
from .models import AUT, FLOWSIM, LARGE, MEDIUM, XLARGE, header_counts, sized
from .report import megabytes, seconds


def distance(bench: Bench) -> None:
    if not (yardstick := bench.peers.yardstick):
        return bench.skip("distance", "yardstick")
    matches, samples = [], {}
    for name in sized(LARGE, "large") + sized(XLARGE, "xlarge"):
        pair = bench.models.pair(name)
        *ours, theirs = bench.run(name, programs.epsim(bench.epsim, "distance", *pair),
                                  [programs.yardstick(yardstick, "pair", *pair)])
        bench.expect_same(name, "distance", [*ours, theirs])
        matches.append(Match(name, ours, theirs))
        samples[name] = Sample(sum(header_counts(tra)[-1] for tra in pair), ours)
    report = bench.report
    process_table(report, "Distance of one pair", "Yardstick", matches,
                  {"Geometric mean, -large alone": matches[:len(LARGE)]})
    report.at_least("Distance: speed-up", 6, mean_gains(matches, "seconds"))
    report.at_least("Distance: less memory", 2, mean_gains(matches, "peak_bytes"))
    growth_table(report, "Distance", "seconds", {
        family: (samples[f"{family}-large"], samples[f"{family}-xlarge"]) for family in XLARGE})


def all_pairs(bench: Bench) -> None:
    if not (yardstick := bench.peers.yardstick):
        return bench.skip("all-pairs", "yardstick")
    matches = []
    for name in sized(MEDIUM, "medium"):
        pair = bench.models.pair(name)
        *ours, theirs = bench.run(
            name, programs.epsim(bench.epsim, "distance", *pair, "--all-pairs"),
            [programs.yardstick(yardstick, "all", *pair)])
        bench.expect_same(name, "histogram", [*ours, theirs])
        matches.append(Match(name, ours, theirs))
    process_table(bench.report, "All distances", "Yardstick", matches)
    bench.report.at_least("All distances: speed-up", 10, mean_gains(matches, "seconds"))


def minimize(bench: Bench) -> None:
    ltspbisim, boa = bench.peers.ltspbisim, bench.peers.boa
    if not ltspbisim:
        bench.skip("minimize, whole process", "ltspbisim")
    if not boa:
        bench.skip("minimize, refinement alone", "boa")
    if not ltspbisim and not boa:
        return
    whole, refinement = [], []
    for name in AUT:
        aut = bench.models.aut(name)
        peers = [programs.ltspbisim(ltspbisim, aut)] if ltspbisim else []
        peers += [programs.boa(boa, bench.models.for_boa(name, boa))] if boa else []
        results = bench.run(name, programs.epsim(bench.epsim, "minimize", aut, "--stats"), peers)
        ours, theirs = results[:-len(peers)], results[-len(peers):]
        bench.expect_same(name, "states", results)
        if ltspbisim:
            bench.expect_same(name, "choices", [*ours, theirs[0]])
            whole.append(Match(name, ours, theirs[0]))
        if boa:
            refinement.append(Match(name, ours, theirs[-1]))
    report = bench.report
    if whole:
        process_table(report, "Minimize, whole process", "ltspbisim", whole)
        report.at_least("Minimize, whole process: speed-up", 10, mean_gains(whole, "seconds"))
    if refinement:
        key = "quotient_seconds"
        report.table("Minimize, refinement alone", time_header("Boa"),
                     [*(time_cells(match, key) for match in refinement),
                      mean_cells(refinement, key)])
        report.at_least("Minimize, refinement alone: speed-up", 1.5, mean_gains(refinement, key))


def simulation(bench: Bench) -> None:
    if not (variants := bench.peers.flowsim):
        return bench.skip("simulation", "flowsim")
    matches = []
    for name in FLOWSIM:
        tra = bench.models.tra(name, "flowsim")
        model, labels = bench.models.for_flowsim(name)
        results = bench.run(
            name, programs.epsim(bench.epsim, "relation", tra, "--relation", "simulation"),
            [programs.flowsim(path, model, labels, header_counts(tra)[0]) for path in variants])
        bench.expect_same(name, "pairs", results)
        ours, theirs = results[:-len(variants)], results[-len(variants):]
        best = min(theirs, key=lambda result: math.inf if result.failure else result.seconds)
        matches.append(Match(f"{name} ({best.name})", ours, best))
    process_table(bench.report, "The simulation relation", "FlowSim", matches)
    bench.report.at_least("Simulation: speed-up", 100, mean_gains(matches, "seconds"))
    bench.report.at_least("Simulation: least speed-up", 10, least_gains(matches, "seconds"))


def reading(bench: Bench) -> None:
    if not bench.peers.yardstick:
        return bench.skip("reading", "yardstick")
    yardstick = bench.peers.yardstick
    key = "read_seconds"
    matches, rows, steps = [], [], {}

    def compare(model: Path, *companions: Path) -> Match:
        *ours, theirs = bench.run(model.stem, programs.epsim(bench.epsim, "info", model, "--stats"),
                                  [programs.yardstick(yardstick, "classes", model)])
        bench.expect_same(model.stem, "states", [*ours, theirs])
        match = Match(model.stem, ours, theirs)
        files = [model, *companions]
        matches.append(match)
        rows.append([*time_cells(match, key), seconds(seconds_to_read(files, bench.runs)),
                     megabytes(sum(file.stat().st_size for file in files)),
                     *(megabytes(result.peak_bytes) for result in ours)])
        return match

    for family in XLARGE:
        for side in "ab":
            large = bench.models.tra(f"{family}-large.{side}")
            xlarge = bench.models.tra(f"{family}-xlarge.{side}")
            on_large = bench.run(large.stem, programs.epsim(bench.epsim, "info", large, "--stats"))
            on_xlarge = compare(xlarge, xlarge.with_suffix(".lab")).ours
            steps[f"{family}.{side}"] = (Sample(header_counts(large)[-1], on_large),
                                         Sample(header_counts(xlarge)[-1], on_xlarge))
    for name in AUT:
        compare(bench.models.aut(name))
    bench.report.table("Reading",
                       [*time_header("Yardstick"), "Bytes alone", "Size", *per_thread("Peak")],
                       [*rows, mean_cells(matches, key)])
    bench.report.at_least("Reading: speed-up", 2, mean_gains(matches, key))
    growth_table(bench.report, "Reading", key, steps)
