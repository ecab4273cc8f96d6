"""Logs from frames, and counts wherever they go."""
import pickle
from fractions import Fraction

import gymnasium
import numpy as np
import pandas as pd
import pytest

import epsim

SPECIFICATION = "init 1\nlabel lost: 3\n1 send -> 2: 9/10, 3: 1/10\n1 rest -> 1\n2 -> 1\n3 -> 1\n"


def sendings(lost, total):
    return pd.DataFrame({"case": np.repeat(range(total), 2),
                         "state": [s for i in range(total) for s in (1.0, 2.0 + (i < lost))],
                         "action": ["send", None] * total})


def test_a_frame_is_completed_and_tested():
    specification = epsim.parse(SPECIFICATION)
    noisy, faulty = (epsim.Model.from_log(sendings(lost, 1000), columns={"run": "case"})
                     for lost in (110, 200))
    assert epsim.distance(specification, noisy) == Fraction(1, 100)
    assert epsim.distance(specification, noisy, complete=False) == 1
    assert epsim.kantorovich(specification, noisy, gamma=0.5).upper < 0.02
    assert epsim.Solver(specification, noisy).untried == 3
    assert epsim.certify(specification, noisy).verify(specification, noisy)
    assert epsim.diff(specification, noisy, confidence=0.95).count == 0
    found = epsim.diff(specification, faulty, confidence=0.95)
    assert [(each.second_name, each.samples) for each in found] == [("1", 1000)]
    assert found.to_pandas()["p"][0] < 1e-9
    assert "200 of 1,000" in repr(found)


def test_a_pickled_log_is_still_one():
    log = epsim.Model.from_log(sendings(1, 4).set_index("case"), columns={"run": "case"})
    again = pickle.loads(pickle.dumps(log))
    assert again.choices("1")[0].samples == 4
    assert epsim.distance(epsim.parse(SPECIFICATION), again) == Fraction(3, 20)


def test_a_crosstab_is_a_matrix():
    seen = pd.Series(list("abaab"))
    for make in (epsim.Model.from_log, epsim.Model.from_matrix):
        assert make(pd.crosstab(seen, seen.shift(-1))).choices("a")[0].samples == 3


def test_counts_in_a_matrix_change_no_answer():
    counted = epsim.Model.from_matrix([[1, 3], [0, 0]])
    plain = epsim.Model.from_matrix([[.25, .75], [0, 0]])
    assert counted.choices(0) == plain.choices(0)
    assert [model.choices(0)[0].samples for model in (counted, plain)] == [4, 0]
    assert epsim.distance(counted, epsim.Model.from_matrix([[1, 3], [0, 1]])) == Fraction(3, 4)
    weighted = epsim.Model.from_matrix([[.5, 1.5], [0, 1]], counts=True)
    assert weighted.choices(1)[0].samples == 0


def test_measured_rewards_match_within_a_tolerance():
    lakes = [epsim.Model.from_gymnasium(gymnasium.make("FrozenLake-v1", success_rate=rate))
             for rate in (0.8, 0.79)]
    assert epsim.distance(*lakes, rewards="reward") == Fraction(4, 5)
    solver = epsim.Solver(*lakes, rewards="reward", reward_tolerance=0.01)
    assert solver.distance() == solver.reward_spread == Fraction(1, 100)
    assert solver.certify().verify(*lakes)
    with pytest.raises(epsim.BadInput, match="reward_tolerance"):
        epsim.kantorovich(*lakes, rewards="reward", gamma=0.9, reward_tolerance=0.01)
