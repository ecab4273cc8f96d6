#!/usr/bin/env python3
"""Times all Kantorovich distances of a grid world, beside a Python loop over POT's emd2.

The loop is value iteration with one transport problem for each pair of states and each action,
on the supports of the two choices. It would take hours, so it is timed on a sample of the pairs
and scaled to the sweeps that prove the same precision. It needs `pip install pot`.
"""

import argparse
import importlib
import math
import subprocess
import tempfile
import time
from fractions import Fraction
from pathlib import Path
from random import Random

from peer_bench.families import Automaton, Step, shares

GAMMA = 0.9
DELTA = 1e-6
HEADINGS = {"up": (0, 1), "right": (1, 0), "down": (0, -1), "left": (-1, 0)}


def grid_world(dice: Random, side: int) -> Automaton:
    """A move slips to each side with 1/10. The goal, which is marked, and the holes absorb."""
    goal = side * side - 1
    absorbing = {goal, *dice.sample(range(1, goal), goal // 50)}

    def step(state: int, action: str) -> Step:
        (y, x), (dx, dy) = divmod(state, side), HEADINGS[action]
        weights: dict[int, int] = {}
        for a, b, weight in ((dx, dy, 8), (dy, dx, 1), (-dy, -dx, 1)):
            moves = state not in absorbing and 0 <= x + a < side and 0 <= y + b < side
            target = state + a + side * b if moves else state
            weights[target] = weights.get(target, 0) + weight
        return shares(action, weights.items())

    return Automaton([[step(state, action) for action in HEADINGS] for state in range(goal + 1)],
                     [goal])


def seconds_of_epsim(epsim: Path, world: Automaton, threads: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "grid.pa"
        world.write(path, range(len(world.steps)))
        with path.open("a") as out:
            print(f"reward goal: {world.marked[0]} = 1", file=out)
        start = time.perf_counter()
        subprocess.run([str(epsim), "distance", str(path), "--metric", "kantorovich", "--all-pairs",
                        "--gamma", str(GAMMA), "--delta", str(DELTA), "--rewards", "goal",
                        "--threads", str(threads)], check=True, stdout=subprocess.DEVNULL)
        return time.perf_counter() - start


def seconds_per_pair_of_pot(dice: Random, world: Automaton, sample: int) -> float:
    numpy, pot = importlib.import_module("numpy"), importlib.import_module("ot")
    count = len(world.steps)
    choices = [[(numpy.array([target for target, _ in targets]),
                 numpy.array([float(Fraction(mass)) for _, mass in targets]))
                for _, targets in steps] for steps in world.steps]
    rewards = [float(state in world.marked) for state in range(count)]
    distances = numpy.random.default_rng(1).random((count, count))
    pairs = [dice.sample(range(count), 2) for _ in range(sample)]
    start = time.perf_counter()
    for s, t in pairs:
        distances[s, t] = distances[t, s] = abs(rewards[s] - rewards[t]) + GAMMA * max(
            pot.emd2(mu, nu, distances[numpy.ix_(sources, sinks)])
            for (sources, mu), (sinks, nu) in zip(choices[s], choices[t]))
    return (time.perf_counter() - start) / sample


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("epsim", type=Path)
    parser.add_argument("--side", type=int, default=30, help="of the grid")
    parser.add_argument("--sample", type=int, default=3000, help="pairs on which POT is timed")
    parser.add_argument("--threads", type=int, default=2, help="for epsim")
    args = parser.parse_args()
    dice = Random(1)
    world = grid_world(dice, args.side)
    pairs = math.comb(len(world.steps), 2)
    sweeps = math.ceil(math.log(DELTA * (1 - GAMMA), GAMMA))
    per_pair = seconds_per_pair_of_pot(dice, world, args.sample)
    theirs = per_pair * pairs * sweeps
    print(f"POT: {per_pair * 1e6:.0f} us a pair, so {theirs:.0f} s for {sweeps} sweeps "
          f"of {pairs} pairs", flush=True)
    ours = seconds_of_epsim(args.epsim.resolve(), world, args.threads)
    print(f"epsim: {ours:.2f} s, which is {theirs / ours:.0f} times as fast")


if __name__ == "__main__":
    main()
