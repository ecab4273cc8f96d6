#!/usr/bin/env python3
"""Repeats the figures of docs/performance.md, and prints them as that page's tables.

`./dev bench` builds what this needs, and passes its arguments on.

The folder of models holds .tra and .lab files, which may be packed with xz:
  prism/FAMILY-SIZE.a.tra   a model of the PRISM benchmark suite. SIZE is medium, large or xlarge,
                            for about 8,000, 100,000 or a million states.
  prism/FAMILY-SIZE.b.tra   the same with slightly different probabilities
  ctmc/FAMILY-SIZE.a.drn.xz a CTMC of that suite, with a .b likewise
  qvbs/NAME.a.tra           a model of the Quantitative Verification Benchmark Set, with a .b
                            likewise, and a .resized that has another size
  flowsim/NAME.tra          an example of FlowSim, as an MDP
"""

import argparse
import lzma
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import models
from runs import Run, duration, fastest, repeat, rounded, run

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs/performance.md"
MEDIUM = ("brp", "consensus", "csma", "nand", "zeroconf")
LARGE = ("brp", "consensus", "crowds", "nand", "wlan", "zeroconf")
XLARGE = ("brp", "nand", "wlan", "zeroconf")
CHAINS = ("cluster", "polling", "tandem")

Table = Iterator[list[str]]  # The header comes first.


@dataclass(frozen=True)
class Bench:
    build: Path
    folder: Path
    flowsims: list[Path]
    run_count: int
    scratch: Path

    def model(self, name: str) -> Path:
        return models.unpacked(self.folder / name, self.scratch)

    def pair(self, name: str) -> tuple[Path, Path]:
        return self.model(f"prism/{name}.a"), self.model(f"prism/{name}.b")

    def once(self, *arguments: str | Path) -> Run:
        return run(self.build / "epsim", *arguments, "--json")

    def runs(self, *arguments: str | Path, threads: int = 2) -> list[Run]:
        return repeat(self.run_count, self.build / "epsim", *arguments, "--json",
                      f"--threads={threads}")

    def best(self, *arguments: str | Path, threads: int = 2) -> Run:
        return fastest(self.runs(*arguments, threads=threads))


def states(tra: Path) -> str:
    return f"{models.state_count(tra):,}"


def require_equal(name: str, ours: int, theirs: int) -> None:
    if ours != theirs:
        sys.exit(f"{name}: epsim counts {ours}, but the other tool {theirs}")


def distance(bench: Bench) -> Table:
    yield ["Model", "States", "Against the changed copy", "Against an estimate"]
    for size, families in (("large", LARGE), ("xlarge", XLARGE)):
        for family in families:
            model, changed = bench.pair(f"{family}-{size}")
            yield [family, states(model),
                   *(bench.best("distance", model, other).time_and_memory()
                     for other in (changed, models.estimated(model)))]


def random_chains(bench: Bench, size: int, targets: int, *, is_copy: bool) -> tuple[Path, Path]:
    first, second = bench.scratch / "a.pa", bench.scratch / "b.pa"
    chain = ["generate", "random", f"--states={size}", f"--support={targets}", "--actions=1",
             "--choices=1", "--denominator=1000000"]
    bench.once(*chain, "-o", first)
    other = ["generate", "noise", str(first)] if is_copy else [*chain, "--seed=2"]
    bench.once(*other, "-o", second)
    return first, second


def random(bench: Bench) -> Table:
    yield ["Two random chains", "States", "Distance", "With `--certificate`"]
    proof = bench.scratch / "proof.json"
    for name, size, targets, is_copy in (("One is a noisy copy", 100_000, 4, True),
                                         ("The same, with all transitions", 200, 200, True),
                                         ("They are unrelated", 3_000, 4, False)):
        pair = random_chains(bench, size, targets, is_copy=is_copy)
        yield [name, f"{size:,}", bench.best("distance", *pair).time_and_memory(),
               bench.best("distance", *pair, "--certificate", proof).time_and_memory()]


def reuse(bench: Bench) -> Table:
    def gain(*options: str) -> str:
        kept, fresh = (bench.best("distance", *pair, *options, *switch, threads=1).seconds
                       for switch in ([], ["--no-flow-reuse"]))
        return rounded(fresh / kept)

    pair = random_chains(bench, 32, 32, is_copy=True)
    yield ["`--algorithm`", "One pair", "All pairs"]
    for algorithm in ("auto", "exact", "steps", "bisection"):
        option = f"--algorithm={algorithm}"
        yield [algorithm, gain(option), gain(option, "--all-pairs")]


def all_pairs(bench: Bench) -> Table:
    yield ["Model", "States", "All distances"]
    for family in MEDIUM:
        pair = bench.pair(f"{family}-medium")
        yield [family, states(pair[0]),
               bench.best("distance", *pair, "--all-pairs").time_and_memory()]


def kantorovich(bench: Bench) -> Table:
    def cell(name: str) -> str:
        return bench.best("distance", *bench.pair(name), "--metric=kantorovich").time_and_memory()

    yield ["Model", "About 8,000 states", "About 100,000 states"]
    for family in ("brp", "consensus", "crowds", "nand", "zeroconf"):
        yield [family, cell(f"{family}-medium"), cell(f"{family}-large")]


def shrinking(bench: Bench) -> Table:
    yield ["Model", "Quotient before the noise", "Quotient after it", "Shrunk", "Time to shrink"]
    noisy = bench.scratch / "noisy.tra"
    for family in ("consensus", "crowds", "zeroconf"):
        model = bench.model(f"prism/{family}-large.a")
        bench.once("generate", "noise", model, "--amount=1/200", "-o", noisy)
        shrunk = bench.best("minimize", noisy, "--epsilon=1/100")
        results = (bench.once("minimize", model), bench.once("minimize", noisy), shrunk)
        yield [family, *(f"{result.answer['states']:,}" for result in results), shrunk.time()]


def edits(bench: Bench) -> Table:
    kinds = {"move": "Probability moves within a choice", "target": "A choice gains a target",
             "state": "A state is added", "parameter": "A constant changes everywhere",
             "repairs": "Twenty faults are repaired"}
    gains = [run(bench.build / "bench/bench_edits", *bench.pair(f"{family}-large")).answer
             for family in LARGE]
    yield ["Edit", *LARGE]
    for kind, wording in kinds.items():
        yield [wording, *(rounded(gain[kind]) for gain in gains)]


def switches(bench: Bench) -> Table:
    script = ["env", f"PYTHONPATH={bench.build / 'python'}", sys.executable,
              str(ROOT / "bench/switches.py"), str(bench.folder)]
    yield ["Switch", "Question", "With it", "Without"]
    for switch in run(*script).answer:
        yield [f"`{switch}`", *run(*script, switch).answer]


def on_demand(bench: Bench) -> Table:
    yield ["Model", "Built whole", "On demand", "Without `look_ahead`"]
    for family in LARGE:
        times = [one.answer for one in repeat(
            bench.run_count, bench.build / "bench/bench_on_demand", *bench.pair(f"{family}-large"))]
        yield [family, *(duration(min(one[way] for one in times))
                         for way in ("whole", "on_demand", "without_look_ahead"))]


def infinite(bench: Bench) -> Table:
    found = run(bench.build / "bench/bench_on_demand").answer
    yield ["Time", "States explored", "Without `focus`", "The smallest cut by depth that would do"]
    yield [duration(found["seconds"]),
           *(f"{found[way]:,}" for way in ("by_chance", "by_depth", "least_by_depth"))]


def quotient_times(bench: Bench, model: Path, *, is_weak: bool) -> list[str]:
    drn = bench.scratch / "model.drn"
    bench.once("convert", model, drn, "--doubles")
    theirs = [one.answer for one in repeat(
        bench.run_count, sys.executable, ROOT / "bench/storm_quotient.py", drn,
        "WEAK" if is_weak else "STRONG")]
    ours = [one.answer for one in bench.runs(
        "minimize", model, "--ignore-actions", "--stats", *["--weak"] * is_weak, threads=1)]
    if not is_weak:  # Given one label, Storm's weak quotient also merges what lies beyond it.
        require_equal(model.name, ours[0]["states"], theirs[0]["states"])
    return [duration(min(one["seconds"] for one in theirs)),
            duration(min(one["stats"]["total_seconds"] - one["stats"]["read_seconds"]
                         for one in ours))]


def storm(bench: Bench) -> Table:
    yield ["Model", "Storm", "epsim"]
    for family in ("brp", "consensus", "crowds", "leader_sync", "nand", "zeroconf"):
        model = bench.model(f"prism/{family}-large.a")
        yield [family, *quotient_times(bench, model, is_weak=False)]


def weak_storm(bench: Bench) -> Table:
    yield ["Chain", "Storm", "epsim"]
    for family in ("brp", "crowds", "leader_sync", "nand"):
        model = bench.model(f"prism/{family}-large.a")
        yield [family, *quotient_times(bench, model, is_weak=True)]


def weak(bench: Bench) -> Table:
    yield ["Model", "States", "Weak quotient", "Weak distance"]
    for size, families in (("large", LARGE), ("xlarge", ("brp", "nand"))):
        for family in families:
            pair = bench.pair(f"{family}-{size}")
            option = "--hide=time" if family in ("wlan", "zeroconf") else "--weak"
            yield [family, states(pair[0]),
                   bench.best("minimize", pair[0], option, threads=1).time_and_memory(),
                   bench.best("distance", *pair, option, threads=1).time_and_memory()]


def chains(bench: Bench, name: str) -> list[Path]:
    pair = [bench.scratch / f"{name}.{version}.drn" for version in "ab"]
    for path in pair:
        path.write_bytes(lzma.decompress((bench.folder / f"ctmc/{path.name}.xz").read_bytes()))
    return pair


def ctmc(bench: Bench) -> Table:
    yield ["Chain", "Reading both", "Distance", "Simulation", "With `--uniformize`"]
    for family in CHAINS:
        large, medium = chains(bench, f"{family}-large"), chains(bench, f"{family}-medium")
        best = bench.best("distance", *large, "--stats")
        yield [family, duration(best.answer["stats"]["read_seconds"]), best.time_and_memory(),
               bench.best("distance", *medium, "--relation=simulation").time(),
               bench.best("distance", *medium, "--uniformize").time()]


def ctmc_storm(bench: Bench) -> Table:
    yield ["Chain", "Storm", "epsim"]
    for name in [f"{family}-{size}" for size in ("medium", "large") for family in CHAINS]:
        yield [name, *quotient_times(bench, chains(bench, name)[0], is_weak=False)]


def logs(bench: Bench) -> Table:
    log = bench.scratch / "log.csv"
    models.write_log(log, runs=50_000, steps=200, states=5_000)
    script = ("import sys, time, pandas; start = time.perf_counter(); "
              "pandas.read_csv(sys.argv[1]); print(time.perf_counter() - start)")
    theirs = repeat(bench.run_count, sys.executable, "-c", script, log)
    yield ["`pandas.read_csv`", "`epsim info`"]
    yield [f"{duration(min(one.answer for one in theirs))}, {theirs[0].peak_bytes / 1e6:,.0f} MB",
           bench.best("info", log).time_and_memory()]


def flowsim(bench: Bench) -> Table:
    yield ["Model", "States", "FlowSim", "epsim"]
    for name in ("crypt5", "mutual3", "stabilising0"):
        model = bench.model(f"flowsim/{name}")
        tolerance, repetitions = "1e-9", "1"
        arguments: list[str | Path] = ["strong", "pa", models.flowsim_labels(model), tolerance,
                                       repetitions, models.flowsim_transitions(model)]
        theirs = fastest([one for program in bench.flowsims
                          for one in repeat(bench.run_count, program.absolute(), *arguments)])
        ours = bench.best("relation", model, "--relation=simulation", threads=1)
        if theirs.output is not None:
            # The seventh figure counts the related pairs, but leaves out every (s, s).
            pairs = int(theirs.output.split()[6]) + models.state_count(model)
            require_equal(name, ours.answer["pairs"], pairs)
        yield [name, states(model), theirs.time(), ours.time()]


SECTIONS: dict[str, Callable[[Bench], Table]] = {
    "distance": distance, "random": random, "all-pairs": all_pairs, "reuse": reuse,
    "kantorovich": kantorovich, "shrinking": shrinking, "edits": edits, "weak": weak,
    "ctmc": ctmc, "ctmc-storm": ctmc_storm, "on-demand": on_demand, "infinite": infinite,
    "logs": logs, "storm": storm, "weak-storm": weak_storm, "flowsim": flowsim,
    "switches": switches}
WITHOUT_MODELS = ("random", "reuse", "logs", "infinite")


def markdown(table: Table) -> str:
    header, *rows = table
    rule = "".join("|---" if i == 0 or title == "Question" else "|---:"
                   for i, title in enumerate(header)) + "|\n"
    first, *others = (f"| {' | '.join(row)} |\n" for row in (header, *rows))
    return "".join([first, rule, *others])


def replace_in_page(mark: str, table: str) -> None:
    text, count = re.subn(rf"{mark}(\|.*\n)+", mark + table, PAGE.read_text())
    if count != 1:
        sys.exit(f"{PAGE} must have one table under {mark.strip()}")
    PAGE.write_text(text)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("section", nargs="?", choices=SECTIONS, metavar="SECTION",
        help=f"only this table: {', '.join(SECTIONS)}")
    add("--models", type=Path, metavar="DIR",
        help=f"every table needs it but {', '.join(WITHOUT_MODELS)}")
    add("--flowsim", type=Path, action="append", default=[], metavar="PROGRAM",
        help="a benchone_N program of FlowSim; if repeated, the fastest counts")
    add("--build", type=Path, default=ROOT / "build", metavar="DIR", help="where epsim was built")
    add("--runs", type=int, default=3, metavar="N", help="the fastest of this many counts (3)")
    add("--write", action="store_true", help="also replace the tables in docs/performance.md")
    given = parser.parse_args()

    for name in [given.section] if given.section else SECTIONS:
        if name not in WITHOUT_MODELS and not given.models:
            print(f"Skipping {name}, which needs --models.", file=sys.stderr)
        elif name == "flowsim" and not given.flowsim:
            print(f"Skipping {name}, which needs --flowsim.", file=sys.stderr)
        else:
            with tempfile.TemporaryDirectory() as scratch:
                bench = Bench(given.build.absolute(), given.models, given.flowsim, given.runs,
                              Path(scratch))
                table = markdown(SECTIONS[name](bench))
            mark = f"<!-- {name} -->\n\n"
            print(mark + table, flush=True)
            if given.write:
                replace_in_page(mark, table)


if __name__ == "__main__":
    main()
