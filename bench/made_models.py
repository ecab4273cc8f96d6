"""The models of switches.py that come from no file."""

from fractions import Fraction

import epsim


def random_model(states: int, *, seed: int = 1, support: int = 4, actions: int = 1,
                 choices: int = 1, labels: int = 1) -> epsim.Model:
    return epsim.generate_random(seed, states=states, support=support, actions=actions,
                                 choices=choices, labels=labels, denominator=10**6)


def noisy(states: int, **shape: int) -> tuple[epsim.Model, epsim.Model]:
    model = random_model(states, **shape)
    return model, epsim.add_noise(model, Fraction(1, 200))


def unrelated(states: int, **shape: int) -> tuple[epsim.Model, epsim.Model]:
    return random_model(states, **shape), random_model(states, seed=2, **shape)


def walk(states: int) -> epsim.Model:
    last = states - 1
    steps = "".join(f"s{i} -> s{i + 1}: 3/5, s{max(i - 1, 0)}: 2/5\n" for i in range(last))
    return epsim.parse(f"init s0\nlabel end: s{last}\ns{last} -> s{last}\n{steps}")


def ruin(states: int) -> epsim.Model:
    last = states - 1
    bets = "".join(f"s{i} -> s{i + 1}: 1/2, s{i - 1}: 1/2\n" for i in range(1, last))
    ends = f"s0 -> s0\ns{last} -> s{last}\n"
    return epsim.parse(f"init s{last // 2}\nlabel won: s{last}\n{ends}{bets}")


def buffer(places: int, arrival_percent: int) -> epsim.Model:
    """It empties with a chance that grows with its level."""
    up, lines = Fraction(arrival_percent, 100), ["init s0", f"label full: s{places - 1}"]
    for level in range(places):
        down = Fraction(level, 4 * places)
        lines.append(f"s{level} -> s{min(level + 1, places - 1)}: {up}, "
                     f"s{max(level - 1, 0)}: {down}, s{level}: {1 - up - down}")
    return epsim.parse("\n".join(lines))


def waiting(wins: int, losses: int) -> epsim.Model:
    """Of 10^15 steps, so many end the wait in each way."""
    win, loss = (Fraction(count, 10**15) for count in (wins, losses))
    return epsim.parse(f"init s\nlabel won: w\ns -> w: {win}, x: {loss}, s: {1 - win - loss}\n"
                       "w -> w\nx -> x")
