"""Prepares models in PRISM's explicit format for a run: unpacked, estimated, or for FlowSim."""

import itertools
import lzma
import random
import re
import shutil
import sys
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

import numpy as np


def unpacked(stem: Path, scratch: Path) -> Path:
    """Copies STEM.tra and STEM.lab, so that no run is charged for xz. Returns the first."""
    for suffix in (".lab", ".tra"):
        target = scratch / (stem.name + suffix)
        plain, packed = Path(f"{stem}{suffix}"), Path(f"{stem}{suffix}.xz")
        if plain.exists():
            shutil.copyfile(plain, target)
        elif packed.exists():
            target.write_bytes(lzma.decompress(packed.read_bytes()))
        else:
            sys.exit(f"{plain} is missing; see --help for what the folder of models holds")
    return target


def rows(path: Path) -> Iterator[list[str]]:
    with path.open() as lines:
        yield from (line.split() for line in lines if not line.startswith("#"))


def state_count(tra: Path) -> int:
    return int(next(rows(tra))[0])


def estimated(tra: Path) -> Path:
    """A renumbered copy, with the frequencies among 1,000 to 3,000 draws from each choice."""
    dice = np.random.default_rng(1)
    transitions = rows(tra)
    header = next(transitions)
    target = len(header) - 1  # Its column. Only an MDP's rows have a choice before it.
    number = [str(state) for state in dice.permutation(int(header[0]))]
    by_state: list[list[str]] = [[] for _ in number]
    for _, group in itertools.groupby(transitions, key=lambda row: row[:target]):
        choice, counts = list(group), [1]
        if len(choice) > 1:
            masses = np.array([float(row[target + 1]) for row in choice])
            counts = dice.multinomial(dice.integers(1000, 3001), masses / masses.sum()).tolist()
        for row, count in zip(choice, counts):
            row[0], row[target] = number[int(row[0])], number[int(row[target])]
            row[target + 1] = repr(count / sum(counts))
            if count > 0:
                by_state[int(row[0])].append(" ".join(row) + "\n")

    copy = tra.with_suffix(".estimated.tra")
    with copy.open("w") as out:
        print(*header[:-1], sum(map(len, by_state)), file=out)
        out.writelines(itertools.chain.from_iterable(by_state))
    labels = tra.with_suffix(".lab").read_text()
    copy.with_suffix(".lab").write_text(
        re.sub(r"(?m)^\d+(?=:)", lambda state: number[int(state[0])], labels))
    return copy


def flowsim_transitions(tra: Path) -> Path:
    """An MDP's rows as `source action/choice target probability`, with numbered actions."""
    header, *transitions = rows(tra)
    actions: dict[str, int] = {}
    numbered = [(int(source), actions.setdefault("".join(action), len(actions)), int(choice),
                 int(target), float(Fraction(probability)))
                for source, choice, target, probability, *action in transitions]
    path = tra.with_suffix(".flowsim")
    with path.open("w") as out:
        print(*header, file=out)
        # FlowSim wants the choices of an action together, and their targets in rising order.
        out.writelines("{} {}/{} {} {}\n".format(*row) for row in sorted(numbered))
    return path


def flowsim_labels(tra: Path) -> Path:
    """One word for each state's set of labels, without those that epsim does not observe."""
    header, *states = rows(tra.with_suffix(".lab"))
    hidden = re.findall(r'(\d+)="(?:init|deadlock)"', " ".join(header))
    path = tra.with_suffix(".labels")
    with path.open("w") as out:
        for state, *labels in states:
            if observed := sorted(set(labels).difference(hidden)):
                print(state.rstrip(":"), "_".join(observed), file=out)
    return path


def write_log(path: Path, *, runs: int, steps: int, states: int) -> None:
    """Runs of an MDP with three actions, each of which has three targets."""
    dice = random.Random(1)
    actions = ("send", "acknowledge", "wait")
    with path.open("w") as log:
        log.write("run,state,action\n")
        for number in range(runs):
            state = 0
            for draw in dice.choices(range(9), k=steps):
                log.write(f"{number},s{state},{actions[draw // 3]}\n")
                state = (7 * state + draw) % states
