"""Continuous time, with Storm as the judge of files and of guarantees."""
import json
import os
import random
import subprocess
from fractions import Fraction as F

import numpy as np
import pytest
import stormpy

import epsim
from epsim import Choice, Model

QUEUE = """ctmc
const double mu;
module queue
  n: [0..4];
  [arrive] n < 4 -> 2: (n' = n + 1);
  [serve] n > 0 & n < 4 -> mu: (n' = n - 1) + 1/3: true;
endmodule
label "goal" = n = 4;
"""
AUTOMATON = """init s
label goal: g
s fast -> u
s safe -> v: 1/3, s: 2/3
u => g: 3, x: 1/7, u: 1
v => g: 1/2
g => g: 1
x => x: 1

"""


def run(*words):
    return subprocess.run([os.environ["EPSIM"], *map(str, words)], capture_output=True, text=True)


def chance(built, formula):
    result = stormpy.model_checking(built, stormpy.parse_properties(formula)[0])
    return result.get_value(built.initial_states[0])


def chains(seed, last_rate=0):
    """A stiff chain with loops and an absorbing state, and a copy with noise on every rate."""
    dice = random.Random(seed)
    rates = np.diag([0.0] * 5 + [last_rate])
    for state in range(5):
        for target in {state + 1, dice.randrange(6), dice.randrange(6)}:
            rates[state, target] = dice.randint(1, 9) * 10.0 ** dice.choice([-7, -1, 0, 0, 1, 2])
    noise = np.array([[dice.choice([1, 1.01, 0.98]) for _ in range(6)] for _ in range(6)])
    return [Model.from_generator(q, labels={"goal": [3]}) for q in (rates, rates * noise)]


@pytest.mark.parametrize("uniformize", [False, True])
def test_storms_timed_probabilities_obey_the_guarantee(uniformize):
    shares = []
    for seed in range(30):
        first, second = chains(seed)
        distance = epsim.distance(first, second, uniformize=uniformize)
        ever = epsim.kantorovich(first, second, delta=1e-3).upper
        for time in (0.01, 1, 20):
            bound = epsim.time_bound(first, second, distance, time, uniformize=uniformize)
            a, b = (chance(m.to_stormpy(), f'P=? [F<={time} "goal"]') for m in (first, second))
            assert abs(a - b) <= min(bound, ever) + 1e-6
            shares.append(abs(a - b) / bound)
    assert max(shares) > 0.01


@pytest.mark.filterwarnings("ignore::epsim.ModelWarning")
@pytest.mark.parametrize("suffix", ["pa", "drn", "umb", "tra"])
def test_a_chain_survives_every_format(tmp_path, suffix):
    chain = chains(1, last_rate=1 if suffix == "tra" else 0)[1]
    chain.write(tmp_path / f"m.{suffix}")
    assert epsim.distance(chain, epsim.read(tmp_path / f"m.{suffix}", ctmc=suffix == "tra")) == 0


@pytest.mark.filterwarnings("ignore::epsim.ModelWarning")
@pytest.mark.parametrize("kind", ["drn", "umb", "storm"])
@pytest.mark.parametrize("is_chain", [True, False])
def test_storm_loads_what_we_write(tmp_path, kind, is_chain):
    model = chains(2, last_rate=kind == "storm")[0] if is_chain else epsim.parse(AUTOMATON)
    formula = f'P{"" if is_chain else "max"}=? [F<=1 "goal"]'
    path = tmp_path / ("m.tra" if kind == "storm" else f"m.{kind}")
    model.write(path, format=kind, doubles=True)  # With fractions, Storm checks no time bounds.
    if kind == "storm":
        built = stormpy.build_model_from_explicit(str(path), str(path.with_suffix(".lab")))
    else:
        built = getattr(stormpy, f"build_model_from_{kind}")(str(path))
    assert 0 < chance(built, formula) == pytest.approx(chance(model.to_stormpy(), formula))
    again = epsim.read(path)
    assert epsim.distance(model, again) < 1e-12


def test_a_program_has_the_rates_that_storm_builds(tmp_path):
    (tmp_path / "q.sm").write_text(QUEUE)
    slow, fast = (epsim.read(tmp_path / "q.sm", constants={"mu": mu}) for mu in (3, 4))
    assert slow.choices(1) == [Choice.delay({0: 3, 1: F(1, 3), 2: 2})]
    assert epsim.distance(slow, fast) == F(3, 19)
    assert epsim.distance(fast, Model.from_stormpy(fast.to_stormpy(exact=True))) == 0
    assert slow.to_generator().toarray()[1].tolist() == [3, -5, 2, 0, 0]


def test_a_delay_beside_a_named_choice_comes_back_from_storm(tmp_path):
    model = epsim.parse("init s\nlabel g: t\ns => t: 2\ns a -> s\nt => t: 1\n")
    with pytest.warns(epsim.ModelWarning, match="Storm drops such a delay"):
        model.write(tmp_path / "m.drn")
        assert epsim.distance(model, Model.from_stormpy(model.to_stormpy())) == 0


def test_a_table_is_never_read_as_rates(tmp_path):
    (tmp_path / "q.csv").write_text(",s,t\ns,0,3\nt,2,0\n")
    with pytest.raises(epsim.BadInput, match="never read as a CTMC"):
        epsim.read(tmp_path / "q.csv", ctmc=True)


def test_a_generator_must_sum_to_zero():
    with pytest.raises(epsim.BadInput, match="sum"):
        Model.from_generator([[-2, 1], [1, -1]])
    with pytest.raises(epsim.BadInput, match="negative"):
        Model.from_generator([[0, -1], [1, -1]])
    with pytest.raises(epsim.BadInput, match="to_generator"):
        Model.from_generator([[-1, 1], [1, -1]]).to_matrix()


def test_the_command_line_says_when_a_bound_is_empty(tmp_path):
    for name, leak in ("a", "0.001"), ("b", "0.002"):
        (tmp_path / name).write_text(f"init s\nlabel down: d\ns => d: {leak}\nd => s: 500\n")
    asked = ["distance", tmp_path / "a", tmp_path / "b", "--time", "100"]
    assert "--uniformize" in run(*asked).stdout
    answer = json.loads(run(*asked, "--uniformize", "--json").stdout)
    assert F(answer["time_bound"]) == F("0.095162582")
    run(*asked, "--uniformize", "--certificate", tmp_path / "c.json")
    assert "at the rate 1000." in run("verify", tmp_path / "c.json", *asked[1:3]).stdout
