"""Hidden steps, with Storm as a judge of the weak quotient of chains."""
import pickle
import random
from fractions import Fraction

import pytest
import stormpy

import epsim

RETRIES = "init s\ns send -> t\nt try -> t: 1/2, ok: 3/8, bad: 1/8\nok yes -> s\nbad no -> s\n"
PROMISE = "init s\ns send -> ok: 4/5, bad: 1/5\nok yes -> s\nbad no -> s\n"


def test_a_protocol_against_its_specification():
    protocol, promise = epsim.parse(RETRIES), epsim.parse(PROMISE)
    assert epsim.distance(protocol, promise, weak=True) == 1
    assert epsim.distance(protocol, promise, hide="try") == Fraction(1, 20)
    reduced = pickle.loads(pickle.dumps(epsim.reduce_hidden_steps(protocol, hide=["try"])))
    assert epsim.distance(reduced, epsim.reduce_hidden_steps(promise)) == Fraction(1, 20)
    assert epsim.certify(protocol, promise, hide="try").verify(protocol, promise)
    with pytest.raises(epsim.Error, match="no action 'tri'"):
        epsim.distance(protocol, promise, hide="tri")


@pytest.mark.parametrize("seed", range(40))
def test_on_chains_the_quotient_has_storms_size(seed, tmp_path):
    dice = random.Random(seed)
    rows = [f"s{s} -> s{dice.randrange(30)}: 1/2, s{s + 1}: 1/2" for s in range(27)]
    chain = epsim.parse("\n".join(["init s0", "label goal: s13 s27", *rows, "s27 -> s27",
                                   "s28 -> s28", "s29 -> s28"]))
    # With one property, Storm would merge all states that have the label.
    theirs = stormpy.transformations.perform_bisimulation(
        chain.to_stormpy(),
        stormpy.parse_properties('P=? [F "goal"]; P=? [F !"goal"]'),
        bisimulation_type=stormpy.transformations.BisimulationType.WEAK)
    assert epsim.minimize(chain, weak=True).model.state_count == theirs.nr_states < 30
