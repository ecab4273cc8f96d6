"""For figures.py: what one switch is worth, on a question that suits it.

`switches.py FOLDER SWITCH` prints a row of the table, as JSON. Without SWITCH it lists them all.
"""

import json
import random
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import epsim
import made_models as made
import models
from runs import duration, rounded

MOST_SECONDS = 10
EDITS = 20

Pair = tuple[epsim.Model, epsim.Model]
# Takes the models and the switches to turn off. A number that it returns is shown in place of time.
Question = Callable[[Pair, list[str]], float | None]


@dataclass(frozen=True)
class Case:
    wording: str
    pair: Callable[[], Pair]
    ask: Question


def solving(call: str, *, weak: bool = False, **options: Any) -> Question:
    def ask(pair: Pair, without: list[str]) -> None:
        solver = epsim.Solver(*pair, without=without, weak=weak)
        getattr(solver, call)(threads=1, timeout=MOST_SECONDS, **options)
    return ask


def kantorovich(gamma: float) -> Question:
    def ask(pair: Pair, without: list[str]) -> None:
        solver = epsim.KantorovichSolver(*pair, gamma=gamma, without=without)
        if interruption := solver.distance(threads=1, timeout=MOST_SECONDS).interruption:
            raise interruption
    return ask


def upper_after_a_second(pair: Pair, without: list[str]) -> float:
    solver = epsim.KantorovichSolver(*pair, without=without)
    return float(solver.distance(threads=1, timeout=1).upper)


def faults(model: epsim.Model, seed: int = 1) -> Iterator[tuple[int, dict[int, Fraction]]]:
    """States, each with a new first choice. Ever smaller shares of its likeliest target move."""
    dice = random.Random(seed)
    for size in range(EDITS, 0, -1):
        row: dict[int, Any] = {}
        while len(row) < 2:
            state = dice.randrange(model.state_count)
            row = {target: mass for choice in model.choices(state)[:1]
                   for target, mass in choice.distribution.items()}
        *_, taker, giver = sorted(row, key=row.__getitem__)
        moved = row[giver] * size / (2 * EDITS)
        yield state, row | {giver: row[giver] - moved, taker: row[taker] + moved}


def planting(pair: Pair, without: list[str]) -> None:
    solver = epsim.Solver(*pair, without=without)
    solver.distance(threads=1)
    for state, row in faults(pair[1]):
        solver.replace_choice(state, 0, row)
        solver.distance(threads=1)


def repairing(pair: Pair, without: list[str], seed: int = 1) -> None:
    solver = epsim.Solver(*pair, without=without)
    planted = list(faults(pair[1], seed))
    solver.replace_choices((state, 0, row) for state, row in planted)
    solver.distance(threads=1)
    for state, _ in planted:
        solver.replace_choice(state, 0, pair[1].choices(state)[0])
        solver.distance(threads=1)


def cases(folder: Path, scratch: Path) -> dict[str, Case]:
    def files(stem: str, version: str = "b") -> Callable[[], Pair]:
        def read() -> Pair:
            first = models.unpacked(folder / f"{stem}.a", scratch)
            second = (models.estimated(first) if version == "estimate"
                      else models.unpacked(folder / f"{stem}.{version}", scratch))
            return epsim.read(first), epsim.read(second)
        return read

    def large(family: str, version: str = "b") -> Callable[[], Pair]:
        return files(f"prism/{family}-large", version)

    def medium(family: str) -> Callable[[], Pair]:
        return files(f"prism/{family}-medium")

    distance, all_distances = solving("distance"), solving("all_distances")
    simulation = solving("distance", relation="simulation")
    unrelated = Case("Unrelated random chains of 1,000 states", lambda: made.unrelated(1_000),
                     distance)
    walks = Case("Explaining random walks of 1,000 and 1,001 states",
                 lambda: (made.walk(1_000), made.walk(1_001)), solving("explain"))
    mixtures = Case("All distances of a random MDP of 40 states, with combined transitions",
                    lambda: made.noisy(40, choices=2), solving("all_distances", combined=True))
    discounted = Case("Kantorovich on consensus, at γ = 0.9", large("consensus"), kantorovich(0.9))
    return {
        "quotient": Case("All distances of a small crowds", medium("crowds"), all_distances),
        "envelope": walks,
        "closed_forms": Case("consensus", large("consensus"), distance),
        "flow_reuse": Case("All distances of a random chain of 32 states, with all transitions",
                           lambda: made.noisy(32, support=32), all_distances),
        "peeling": Case("The classes of brp", large("brp"), solving("classes")),
        "shortcut": Case("zeroconf", large("zeroconf"), distance),
        "search": Case("brp", large("brp"), distance),
        "namesakes": Case("wlan_dl against another size", files("qvbs/wlan_dl", "resized"),
                          distance),
        "shape": Case("brp against an estimate", large("brp", "estimate"), distance),
        "hand_over": unrelated,
        "transpose": Case("Buffers of 2,000 and 2,200 places",
                          lambda: (made.buffer(2_000, 30), made.buffer(2_200, 32)), distance),
        "killer_moves": Case("wlan", large("wlan"), distance),
        "rewinds": Case("ij against another size", files("qvbs/ij", "resized"), distance),
        "attractors": Case("Simulation on elevators", files("qvbs/elevators"), simulation),
        "traps": Case("elevators against another size", files("qvbs/elevators", "resized"),
                      distance),
        "mirror": mixtures,
        "reach": unrelated,
        "kernels": Case("All distances of a small brp", medium("brp"), all_distances),
        "sieve": Case("The simulation relation of random MDPs of 2,000 states, at ε = 0.1",
                      lambda: made.unrelated(2_000, support=3, actions=3, choices=3, labels=0),
                      solving("all_related", relation="simulation", epsilon=0.1)),
        "block_relation": Case("The simulation relation of a small zeroconf", medium("zeroconf"),
                               solving("all_related", relation="simulation")),
        "lone_sets": mixtures,
        "kept_sets": mixtures,
        "scout": Case("The Kantorovich upper bound on the largest wlan, after a second",
                      files("prism/wlan-xlarge"), upper_after_a_second),
        "split_evidence": walks,
        "pruned_evidence": Case("Explaining simulation on consensus against an estimate",
                                large("consensus", "estimate"),
                                solving("explain", relation="simulation")),
        "kept_refutation": Case("Planting twenty faults in nand", large("nand"), planting),
        "lasting_envelope": Case("Planting twenty faults in wlan", large("wlan"), planting),
        "repairs": Case("Repairing twenty faults in consensus", large("consensus"), repairing),
        "restarts": Case("Repairing twenty faults in a small nand", medium("nand"),
                         lambda pair, without: repairing(pair, without, seed=6)),
        "pivots": Case("A gambler's ruin of 8,000 states, with hidden steps",
                       lambda: (made.ruin(8_000), made.ruin(8_000)),
                       solving("distance", weak=True)),
        "on_the_fly": discounted,
        "state_values": Case("Kantorovich on brp", large("brp"), kantorovich(1)),
        "focus": discounted,
        "policies": Case("Kantorovich on a small consensus", medium("consensus"), kantorovich(1)),
        "exact_cycles": Case("The Kantorovich upper bound on loops that are left once in 10¹⁵ "
                             "steps", lambda: (made.waiting(1, 2), made.waiting(2, 1)),
                             upper_after_a_second),
    }


def cell(ask: Question, pair: Pair, without: list[str]) -> str:
    times: list[float] = []
    while len(times) < 3 and sum(times) < 2:
        start = time.process_time()
        try:
            figure = ask(pair, without)
        except epsim.TimedOut:
            return f"over {MOST_SECONDS} s"
        if figure is not None:
            return rounded(figure)
        times.append(time.process_time() - start)
    return duration(min(times))


def main() -> None:
    _, folder, *switch = sys.argv
    warnings.simplefilter("ignore", epsim.ModelWarning)
    with tempfile.TemporaryDirectory() as scratch:
        known = cases(Path(folder), Path(scratch))
        if not switch:
            return print(json.dumps(list(known)))
        case = known[switch[0]]
        pair = case.pair()
    print(json.dumps([case.wording, cell(case.ask, pair, []), cell(case.ask, pair, switch)]))


if __name__ == "__main__":
    main()
