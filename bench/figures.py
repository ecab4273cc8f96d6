#!/usr/bin/python3
"""Turns the output of the benchmarks into the tables and pictures of the docs.

    ./dev bench --benchmark_out=results.json
    bench/figures.py results.json docs/pictures

The pictures need matplotlib.
"""

import json
import math
import statistics
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

Run = dict[str, Any]
Curves = dict[str, list[tuple[float, float]]]

ALGORITHMS = {2: "sweep", 5: "bisection", 4: "steps", 3: "exact"}
GROWTH_BASE = {"states": 64, "choices": 1, "support": 8, "bits": 20}


def load(path: Path) -> list[Run]:
    """Each run gains its family, its model and its arguments, from a name like A/b/c:1."""
    runs: list[Run] = json.loads(path.read_text())["benchmarks"]
    for run in runs:
        run["family"], *parts = run["name"].split("/")
        run["model"] = next((part for part in parts if ":" not in part), "")
        arguments = (part.split(":") for part in parts if ":" in part)
        run["given"] = {name: int(value) for name, value in arguments}
    return [run for run in runs if not run.get("error_occurred")]


def select(runs: list[Run], family: str, **given: int) -> list[Run]:
    return [run for run in runs
            if run["family"] == family and given.items() <= run["given"].items()]


def table(header: Sequence[str], rows: Iterable[Sequence[str | float]]) -> None:
    def cell(value: str | float) -> str:
        if isinstance(value, str):
            return value
        return f"{value:,.0f}" if value >= 100 or value == int(value) else f"{value:.3g}"

    for row in (header, ["---"] + ["---:"] * (len(header) - 1), *rows):
        print("| " + " | ".join(map(cell, row)) + " |")
    print()


def print_tables(runs: list[Run]) -> None:
    table(["Support", "Kinds", "Reuse, ms", "From nothing, ms", "Speed-up", "Networks built",
           "without reuse", "Augmentations", "without reuse"],
          [[on["given"]["support"], on["given"]["kinds"], on["real_time"], off["real_time"],
            off["real_time"] / on["real_time"], on["built"], off["built"], on["augmentations"],
            off["augmentations"]]
           for on, off in zip(select(runs, "Reuse", reuse=1), select(runs, "Reuse", reuse=0))])
    columns = [select(runs, "AllPairs", algorithm=number) for number in ALGORITHMS]
    table(["Models", *(f"`{name}`, ms" for name in ALGORITHMS.values()), "`exact` / `sweep`"],
          [[row[0]["model"], *(run["real_time"] for run in row),
            row[-1]["real_time"] / row[0]["real_time"]] for row in zip(*columns)])
    table(["Growing", "Exponent"],
          [[name, exponent(curve)] for name, curve in growth(runs).items()])
    table(["Edits", "Fresh, ms", "Median, ms", "Median gain", "Least gain", "Restarts"],
          [[run["name"].removeprefix("Edits/").split("/iterations")[0],
            *(run[key] for key in ("fresh", "median", "median_gain", "least_gain", "restarts"))]
           for run in select(runs, "Edits")])
    table(["Models", "100 checks, ms", "Dearest alone, ms", "Ratio", "Pairs tested",
           "by 100 solvers", "Heap in rounds 1–5,000, MB", "5,001–10,000"],
          [[run["model"], run["together"], run["dearest"], run["together"] / run["dearest"],
            run["pairs"], run["pairs_apart"], rounds["first_half_mb"], rounds["second_half_mb"]]
           for run, rounds in zip(select(runs, "Checks"), select(runs, "Rounds"))])
    table(["Model", "Exact quotient", "its time, ms", "At ε = 1/100", "its time, ms", "Ratio"],
          [[exact["model"], exact["states"], exact["real_time"], small["states"],
            small["real_time"], small["real_time"] / exact["real_time"]]
           for exact, small in zip(select(runs, "Shrink", ten_thousandths=0),
                                   select(runs, "Shrink", ten_thousandths=100))])


def growth(runs: list[Run]) -> Curves:
    """Time against each argument, while the others keep their base values."""
    curves = {}
    for name in GROWTH_BASE:
        others = {other: value for other, value in GROWTH_BASE.items() if other != name}
        curves[name] = sorted((run["given"][name], run["real_time"])
                              for run in select(runs, "Growth", **others))
    return curves


def exponent(curve: list[tuple[float, float]]) -> float:
    """The slope of the best line through the logarithms."""
    return statistics.linear_regression([math.log(x) for x, _ in curve],
                                        [math.log(y) for _, y in curve]).slope


def plot(path: Path, curves: Curves, x_label: str, y_label: str, x_scale: str = "log") -> None:
    from matplotlib import pyplot  # type: ignore

    pyplot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "epsim"})
    figure, axes = pyplot.subplots(figsize=(6, 3.4), layout="constrained")
    for name, points in curves.items():
        axes.plot(*zip(*points), marker="o", label=name)
    axes.set(xlabel=x_label, ylabel=y_label, xscale=x_scale, yscale="log")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:,g}")
    axes.minorticks_off()
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def draw(runs: list[Run], folder: Path) -> None:
    plot(folder / "growth.svg", growth(runs), "the growing argument", "bisection, ms")
    plot(folder / "apriori.svg",
         {name: [(run["given"]["weights"], run["real_time"])
                 for run in select(runs, "SubsetSum", apriori=apriori)]
          for name, apriori in (("a-priori simulation", 1), ("simulation", 0))},
         "weights", "ms", "linear")
    sizes: Curves = {}
    for run in select(runs, "Shrink"):
        if epsilon := run["given"]["ten_thousandths"] / 10_000:
            sizes.setdefault(run["model"], []).append((epsilon, run["states"]))
    plot(folder / "shrink.svg", sizes, "ε", "states")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    results = load(Path(sys.argv[1]))
    print_tables(results)
    draw(results, Path(sys.argv[2]))
