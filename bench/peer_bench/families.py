"""Seeded pairs of measured and learned models, at any size, in the .pa format."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from random import Random

Step = tuple[str, list[tuple[int, str]]]  # An action, and targets with their probabilities.


@dataclass(frozen=True)
class Automaton:
    """State 0 is initial."""

    steps: Sequence[Sequence[Step]]
    marked: Sequence[int]

    def write(self, path: Path, order: Sequence[int]) -> None:
        """State s is written as order[s]."""
        with path.open("w") as out:
            print("state", *range(len(order)), file=out)
            print("init", order[0], file=out)
            print("label marked:", *(order[state] for state in self.marked), file=out)
            for state, steps in enumerate(self.steps):
                for action, targets in steps:
                    listed = ", ".join(f"{order[target]}: {mass}" for target, mass in targets)
                    print(order[state], action, "->", listed, file=out)


Models = tuple[Automaton, Automaton]


def shares(action: str, weights: Iterable[tuple[int, int]]) -> Step:
    kept = [(target, weight) for target, weight in weights if weight > 0]
    total = sum(weight for _, weight in kept)
    return action, [(target, f"{weight}/{total}") for target, weight in kept]


def doubles(targets: Sequence[int], weights: Sequence[float]) -> Step:
    total = math.fsum(weights)
    return "", [(target, repr(weight / total)) for target, weight in zip(targets, weights)]


def random_rows(dice: Random, size: int, width: int) -> list[tuple[list[int], list[int]]]:
    return [(dice.sample(range(size), width), dice.choices(range(1, 50), k=width))
            for _ in range(size)]


def fifth_of(dice: Random, size: int) -> list[int]:
    return dice.sample(range(1, size), size // 5)


def sampled(dice: Random, size: int, actions: Sequence[str] = ("",)) -> Models:
    """A random model with four targets, against the frequencies of 200 to 2,000 draws."""
    rows = {action: random_rows(dice, size, 4) for action in actions}
    marked = fifth_of(dice, size)

    def model(weigh: Callable[[list[int], list[int]], Iterable[tuple[int, int]]]) -> Automaton:
        return Automaton([[shares(action, weigh(*rows[action][state])) for action in actions]
                          for state in range(size)], marked)

    def draw(targets: list[int], weights: list[int]) -> Iterable[tuple[int, int]]:
        return Counter(dice.choices(targets, weights, k=dice.randrange(200, 2000))).items()

    return model(zip), model(draw)


def sampled_mdp(dice: Random, size: int) -> Models:
    """The same with three actions."""
    return sampled(dice, size, ("left", "right", "wait"))


def jittered(dice: Random, size: int, width: int = 4) -> Models:
    """A random chain of 17-digit doubles, against a copy whose weights are off by up to 4%."""
    rows, marked = random_rows(dice, size, width), fifth_of(dice, size)

    def model() -> Automaton:
        return Automaton([[doubles(targets, [w * dice.uniform(0.98, 1.02) for w in weights])]
                          for targets, weights in rows], marked)

    return model(), model()


def complete(dice: Random, size: int) -> Models:
    """The same with a transition between any two states."""
    return jittered(dice, size, size)


def unrelated(dice: Random, size: int) -> Models:
    """Two independent random chains."""
    def model() -> Automaton:
        return Automaton([[shares("", zip(*row))] for row in random_rows(dice, size, 4)],
                         fifth_of(dice, size))

    return model(), model()


def buffers(_: Random, size: int) -> Models:
    """A buffer whose service grows with its content, against a longer and busier one."""
    def model(length: int, arrivals: int) -> Automaton:
        def step(level: int) -> Step:
            service = 500 * level // length
            return shares("", [(min(level + 1, length - 1), arrivals), (max(level - 1, 0), service),
                               (level, 1000 - arrivals - service)])
        return Automaton([[step(level)] for level in range(length)], [length - 1])

    return model(size, 300), model(size + size // 8, 310)


def mazes(dice: Random, size: int) -> Models:
    """Two slippery tori with traps in different places."""
    side = math.isqrt(size)
    headings = {"up": (0, 1), "right": (1, 0), "down": (0, -1), "left": (-1, 0)}

    def model() -> Automaton:
        traps = set(dice.sample(range(1, side * side), side * side // 40))

        def step(state: int, action: str) -> Step:
            (y, x), (dx, dy) = divmod(state, side), headings[action]
            ahead, aside = (((y + b) % side) * side + (x + a) % side
                            for a, b in ((dx, dy), (dy, -dx)))
            moves = [(state, 1)] if state in traps else [(ahead, 15), (aside, 4), (state, 1)]
            return shares(action, moves)

        return Automaton([[step(state, action) for action in headings]
                          for state in range(side * side)], sorted(traps))

    return model(), model()


# With the size at which each is measured.
FAMILIES: dict[str, tuple[Callable[[Random, int], Models], int]] = {
    "sampled": (sampled, 30_000),
    "sampled-mdp": (sampled_mdp, 10_000),
    "jittered": (jittered, 100_000),
    "complete": (complete, 200),
    "unrelated": (unrelated, 3_000),
    "buffers": (buffers, 5_000),
    "mazes": (mazes, 4_900),
}


def write_pair(name: str, size: int, seed: int, renumbered: bool, folder: Path) -> list[Path]:
    """Files that are there already are kept."""
    stem = f"{name}-{size}-{seed}{'-renumbered' if renumbered else ''}"
    paths = [folder / f"{stem}.{side}.pa" for side in "ab"]
    if not all(path.exists() for path in paths):
        dice = Random(seed)
        for model, path in zip(FAMILIES[name][0](dice, size), paths):
            order = list(range(len(model.steps)))
            if renumbered:
                dice.shuffle(order)
            model.write(path.with_suffix(".partial"), order)
            path.with_suffix(".partial").replace(path)
    return paths
