"""Models whose answers can be worked out by hand, and one that takes long."""
from fractions import Fraction

import epsim


def coin(heads: Fraction | str) -> epsim.Model:
    """States 0 to 3 are wait, toss, heads and tails. Two coins are as far apart as their odds."""
    builder = epsim.Builder()
    for name in ("wait", "toss", "heads", "tails"):
        builder.add_state(name, labels=["won"] * (name == "heads"))
    builder.add_choice(0, epsim.Choice({1: 1}, "go"))
    builder.add_choice(1, epsim.Choice({2: Fraction(heads), 3: 1 - Fraction(heads)}, "flip"))
    for end in (2, 3):
        builder.add_choice(end, epsim.Choice({end: 1}, "stay"))
    builder.add_initial(0)
    return builder.build()


FAIR, BENT = coin("1/2"), coin("3/5")
TENTH = Fraction(1, 10)


def tangle(states: int = 600) -> epsim.Model:
    """All its distances by the algorithm "exact" take far longer than any test."""
    return epsim.generate_random(1, states=states, actions=1, support=4, denominator=10**6)
