"""Rewrites models in the formats of Boa and FlowSim, line by line."""

import functools
import math
import re
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path


def aut_to_boa(aut: Path) -> Iterator[str]:
    """Boa's text form: for each state a set of (distribution, action), with whole weights.

    Boa's weights have 63 bits, which the common denominator must fit.
    """
    header, *lines = aut.read_text().splitlines()
    steps = [line[1:line.rindex(")")].split('"') for line in lines]
    one = math.lcm(*{int(denominator) for _, _, targets in steps
                     for denominator in re.findall(r"/(\d+)", targets)})

    @functools.cache
    def weight(probability: str) -> int:
        return int(Fraction(probability) * one)

    actions: dict[str, int] = {}
    choices: list[list[str]] = [[] for _ in range(int(re.findall(r"\d+", header)[-1]))]
    for source, action, targets in steps:
        words = targets.lstrip(",").split()
        weights = [weight(word) for word in words[1::2]]
        weights.append(one - sum(weights))  # the last target takes what is left
        entries = ",".join(f"@{state}:{mass}" for state, mass in zip(words[::2], weights))
        number = actions.setdefault(action, len(actions))
        choices[int(source.rstrip(", "))].append(f"Add[0]{{{entries}}}:{number}")
    for of_state in choices:
        yield f"Tag[0]{{{','.join(of_state)}}}\n"


def tra_to_flowsim(tra: Path) -> Iterator[str]:
    """An MDP's rows as `source action/choice target probability`, with numbered actions."""
    header, *lines = tra.read_text().splitlines()
    yield header + "\n"
    actions: dict[str, int] = {}
    rows = []
    for line in lines:
        source, choice, target, probability, *action = line.split()
        number = actions.setdefault("".join(action), len(actions))
        rows.append((int(source), number, int(choice), int(target), float(Fraction(probability))))
    # FlowSim wants the choices of an action together, and their targets in rising order.
    for row in sorted(rows):
        yield "{} {}/{} {} {}\n".format(*row)


def lab_to_flowsim(lab: Path) -> Iterator[str]:
    """One word for each state's set of labels, without those that epsim does not observe."""
    header, *lines = lab.read_text().splitlines()
    hidden = re.findall(r'(\d+)="(?:init|deadlock)"', header)
    for line in lines:
        state, _, labels = line.partition(":")
        observed = sorted(set(labels.split()).difference(hidden))
        if observed:
            yield f"{state} {'_'.join(observed)}\n"
