"""Models from Gymnasium's tabular environments."""
from fractions import Fraction as F
from types import SimpleNamespace

import gymnasium
import numpy as np
import pytest
from gymnasium.envs.toy_text import FrozenLakeEnv

import epsim
from epsim import Choice, Model


def best_totals(model, steps):
    """By state, the greatest expected sum of rewards."""
    choices = [model.choices(state) for state in range(model.state_count)]
    totals = [0] * model.state_count
    for _ in range(steps):
        totals = [max(float(each.rewards.get("reward", 0))
                      + sum(float(mass) * totals[t] for t, mass in each.distribution.items())
                      for each in own) for own in choices]
    return totals


def terminal(model):
    return [state for state in range(model.state_count) if "terminal" in model.labels(state)]


def test_frozen_lake_has_exact_thirds():
    lake = Model.from_gymnasium(gymnasium.make("FrozenLake-v1"), labels={"goal": [15]},
                                actions=["left", "down", "right", "up"])
    assert (lake.state_count, lake.initial) == (16, [{0: 1}])
    assert lake.choices(0)[0] == Choice({0: F(2, 3), 4: F(1, 3)}, "left")
    assert lake.choices(14)[2].rewards == {"reward": F(1, 3)}
    assert terminal(lake) == [5, 7, 11, 12, 15] and lake.labels(15) == ["goal", "terminal"]
    reach = epsim.minimize(lake, reach="goal", rewards="reward").max_reach
    assert reach.lower == pytest.approx(14 / 17)


def test_the_cliff_walk_costs_nothing_once_it_has_ended():
    cliff = Model.from_gymnasium(gymnasium.make("CliffWalking-v1"))
    assert (cliff.state_count, terminal(cliff), cliff.initial) == (48, [47], [{36: 1}])
    assert best_totals(cliff, 30)[36] == -13


def test_the_taxi_is_paid_once():
    environment = gymnasium.make("Taxi-v4")
    taxi = Model.from_gymnasium(environment)
    assert (taxi.state_count, len(terminal(taxi))) == (500, 4)
    (initial,) = taxi.initial
    assert list(initial.values()) == [F(1, 300)] * 300
    # It picks up at the top left, drives four cells down, and drops off for 20.
    assert best_totals(taxi, 20)[environment.unwrapped.encode(0, 0, 0, 2)] == 15


def test_a_state_that_only_sometimes_ends_the_episode_is_copied():
    table = [[[(0.25, 1, 4, True), (0.75, 1, 0, False)]], [[(1.0, 0, -1, False)]]]
    model = Model.from_gymnasium(SimpleNamespace(P=table), initial=0, labels={"one": [1]})
    assert [model.choices(state) for state in range(3)] == [
        [Choice({1: F(3, 4), 2: F(1, 4)}, "0", {"reward": 1})],
        [Choice({0: 1}, "0", {"reward": -1})], [Choice({2: 1}, "0")]]
    assert [model.labels(state) for state in range(3)] == [[], ["one"], ["one", "terminal"]]


@pytest.mark.parametrize("outcome", [(1, 1, 0, False), (np.nan, 0, 0, False), (1, 0, np.inf, False),
                                     (-1, 0, 0, False), (1, 0)])
def test_a_bad_table_is_named_with_its_place(outcome):
    with pytest.raises(epsim.BadInput, match=r"P\[0\]\[0\]"):
        Model.from_gymnasium(SimpleNamespace(P={0: {0: [outcome]}}))


def test_an_environment_without_a_table_is_refused():
    with pytest.raises(epsim.BadInput, match="CartPoleEnv is not tabular"):
        Model.from_gymnasium(gymnasium.make("CartPole-v1"))


def test_thirds_in_single_precision_are_thirds():
    single, double = (gymnasium.make("FrozenLake-v1", success_rate=kind(1 / 3)).unwrapped
                      for kind in (np.float32, float))
    for lake, kind in [(single, np.float32), (double, float)]:
        lake.initial_state_distrib = np.array([1 / 3, 2 / 3] + [0] * 14, kind)
    single, double = map(Model.from_gymnasium, (single, double))
    assert single.initial == double.initial
    assert all(single.choices(state) == double.choices(state) for state in range(16))


def test_a_residue_leads_nowhere():
    table = [[[(1 - 0.8 - 0.2, 1, 0, True), (1.0, 0, 0, False)]], [[(1.0, 0, 0, False)]]]
    model = Model.from_gymnasium(SimpleNamespace(P=table), initial=0)
    assert (model.choices(0), terminal(model)) == ([Choice({0: 1}, "0")], [])


class Windy(FrozenLakeEnv):
    def step(self, action):
        return super().step(0)


@pytest.mark.filterwarnings("error::epsim.ModelWarning")
def test_what_lies_outside_the_table_gets_a_warning():
    lake = gymnasium.make("FrozenLake-v1")
    for environment, what in [
            (gymnasium.make("Taxi-v4", fickle_passenger=True), "fickle passenger"),
            (Windy(), "Windy.step"), (gymnasium.wrappers.StickyAction(lake, 0.5), "StickyAction"),
            (gymnasium.wrappers.TransformReward(lake, abs), "TransformReward")]:
        with pytest.warns(epsim.ModelWarning, match=what):
            Model.from_gymnasium(environment)
    Model.from_gymnasium(gymnasium.make("Taxi-v4", is_rainy=True))
