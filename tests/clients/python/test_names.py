"""States that go by name: in pandas' frames and series, and beside plain arrays."""
import pickle
from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest

import epsim
from epsim import Model

pytestmark = pytest.mark.filterwarnings("error")

NAMES = ["up", "worn", "down"]
FRAME = pd.DataFrame([[0.9, 0.1, 0], [0, 1 / 3, 2 / 3], [1, 0, 0]], NAMES, NAMES)
STEPS = {"up": [{"up": F(9, 10), "worn": F(1, 10)}], "worn": [{"worn": F(1, 3), "down": F(2, 3)}],
         "down": [{"up": 1}]}


def by_name(model, masses):
    return {model.state_name(state): mass for state, mass in masses.items()}


def steps(model):
    return {model.state_name(state): [by_name(model, each.distribution)
                                      for each in model.choices(state)]
            for state in range(model.state_count)}


@pytest.mark.parametrize("given, options", [
    (FRAME, {}), (FRAME[NAMES[::-1]], {}), (FRAME.iloc[::-1], {}), (FRAME.T, {"axes": "ts"}),
    (FRAME.iloc[::-1], {"states": NAMES}), (FRAME.to_numpy(), {"states": NAMES}),
    (pd.DataFrame(FRAME.to_numpy()), {"states": FRAME.index}),
    (FRAME.reset_index(drop=True), {}), (FRAME.astype({"worn": np.float32}), {}),
    (FRAME.astype("Float32"), {}), ((FRAME * 30).round().astype("Int64"), {})])
def test_every_form_of_a_frame_gives_the_same_chain(given, options):
    model = Model.from_matrix(given, **options)
    assert steps(model) == STEPS
    assert "states" not in options or list(steps(model)) == NAMES


def test_a_crosstab_has_the_states_of_its_rows_and_of_its_columns():
    run = pd.Series(list("abbcbcd"))
    assert steps(Model.from_matrix(pd.crosstab(run, run.shift(-1)))) == {
        "a": [{"b": 1}], "b": [{"b": F(1, 3), "c": F(2, 3)}], "c": [{"b": F(1, 2), "d": F(1, 2)}],
        "d": []}


def test_integers_match_the_floats_and_texts_that_pandas_makes_of_them():
    run = pd.Series([0, 1, 2, 3])
    assert steps(Model.from_matrix(pd.crosstab(run, run.shift(-1)))) == {
        "0": [{"1": 1}], "1": [{"2": 1}], "2": [{"3": 1}], "3": []}
    swapped = pd.DataFrame([[1, 0], [0, 1]], columns=["1", "0"])
    assert steps(Model.from_matrix(swapped)) == {"0": [{"1": 1}], "1": [{"0": 1}]}


def test_an_integer_is_a_number_even_if_it_is_a_name_too():
    with pytest.warns(epsim.ModelWarning, match="for the state named '1', write '1'"):
        model = Model.from_matrix(np.eye(3), states=[1, 2, 3], labels={"a": [1], "b": ["1"]})
    assert [model.labels(name) for name in "123"] == [["b"], ["a"], []]


def test_the_frames_of_an_mdp_may_have_different_states():
    repair = pd.DataFrame({"new": [1]}, ["down"])
    paid = pd.DataFrame({"fix": [5, np.nan, np.nan], "run": [3, 2, 1]}, NAMES[::-1])
    for options in [{"choice_rewards": {"r": paid}, "reward_axes": "sa"},
                    {"choice_rewards": {"r": {"run": paid.run, "fix": repair.new * 5}}}]:
        model = Model.from_matrix({"run": FRAME, "fix": repair}, **options)
        assert steps(model) == STEPS | {"down": [{"up": 1}, {"new": 1}], "new": []}
        assert [[each.rewards["r"] for each in model.choices(name)] for name in NAMES] == [
            [1], [2], [3, 5]]


@pytest.mark.parametrize("label", [
    "down", ["down"], {"down"}, [2, "down"], pd.Index(["down"]), pd.Series(["down"], [7]),
    pd.Series([2]), pd.Series([False, False, True]), pd.Series([0, 0, 1]),
    pd.Series({"down": True, "up": False}), pd.Series({"down": 1, "up": 0, "worn": 0})])
def test_labels_by_name(label):
    model = Model.from_matrix(FRAME, labels={"off": label})
    assert [model.labels(name) for name in NAMES] == [[], [], ["off"]]


@pytest.mark.parametrize("initial, expected", [
    ("down", [{"down": 1}]), (["worn", 0], [{"worn": 1}, {"up": 1}]),
    (NAMES, [{name: 1} for name in NAMES]),
    (pd.Series({"down": True, "up": False}), [{"down": 1}]),
    *((given, [{"up": F(1, 3), "down": F(2, 3)}]) for given in [
        {"down": 2 / 3, "up": 1 / 3}, ["1/3", "0", "2/3"], pd.Series([1 / 3, 0, 2 / 3]),
        pd.Series(["down", "up", "down"]).value_counts(normalize=True),
        pd.Series(["down", "up", "down"]).value_counts()])])
def test_initial_states_by_name(initial, expected):
    model = Model.from_matrix(FRAME, initial=initial)
    assert [by_name(model, each) for each in model.initial] == expected


def test_naming_the_states_loses_nothing():
    options = {"labels": {'no "where"': [], "g": [1]}, "rewards": {"r": [0, 2, 0], "z": [0] * 3},
               "choice_rewards": {"c": [1, 0, 0]}}
    plain, named = (Model.from_matrix(each, **options) for each in (FRAME.to_numpy(), FRAME))
    assert named.rounding == plain.rounding > 0
    for model in (named, pickle.loads(pickle.dumps(named))):
        assert (model.label_names, model.reward_names) == (plain.label_names, plain.reward_names)
        assert [(model.choices(name), model.labels(name), model.rewards(name))
                for name in NAMES] == [
            (plain.choices(state), plain.labels(state), plain.rewards(state)) for state in range(3)]


def test_rewards_by_name():
    paid = pd.DataFrame({"worn": [3, 10], "down": [0, 0], "up": [0, 0]}, ["worn", "up"])
    model = Model.from_matrix(FRAME.iloc[:2], choice_rewards={"step": paid},
                              rewards={"own": pd.Series({"down": 3, "up": 1, "worn": 2})})
    assert [model.rewards(name)["own"] for name in NAMES] == [1, 2, 3]
    assert [model.choices(name)[0].rewards for name in NAMES[:2]] == [{"step": 1}] * 2


@pytest.mark.parametrize("given, options, message", [
    (FRAME.iloc[[0, 0, 1]], {}, "'up' occurs twice in the rows of P"),
    (FRAME.rename(columns={"up": None}), {}, "a name is missing"),
    (FRAME.replace(0.1, np.nan), {}, "P['up', 'worn'] is nan"),
    (FRAME.replace(0.1, 0.2), {}, "in row 'up' of P"),
    (FRAME, {"states": NAMES[:2]}, "P has 'down', but there is no state of that name"),
    (FRAME, {"labels": {"g": ["dwn"]}}, "labels['g'] has 'dwn'"),
    (FRAME, {"initial": "dwn"}, "initial has 'dwn'"),
    (FRAME, {"initial": {"up": 0.5, 0: 0.5}}, "initial has a state twice"),
    (FRAME, {"labels": {"g": FRAME.up}}, "must hold Booleans"),
    (FRAME, {"rewards": {"r": FRAME.up[:2]}}, "nothing for the state 'down'"),
    (FRAME.to_numpy(), {"rewards": {"r": FRAME.up}}, "give them some with states="),
    (pd.concat({"a": FRAME, "b": FRAME}), {}, "a frame for each action")])
def test_names_that_do_not_fit_are_refused(given, options, message):
    with pytest.raises(epsim.BadInput) as caught:
        Model.from_matrix(given, **options)
    assert message in str(caught.value)


def test_frames_that_look_like_slips_get_a_warning():
    with pytest.warns(epsim.ModelWarning, match="share no name"):
        Model.from_matrix(FRAME.add_prefix("to "))
    with pytest.warns(epsim.ModelWarning, match="margins"):
        Model.from_matrix(pd.crosstab(pd.Series(list("ab")), pd.Series(list("ba")), margins=True))


def test_names_that_look_alike_are_shown_apart():
    def fan(names, mass):
        return Model.from_matrix([[1 - mass, mass], [0, 1]], states=names, labels={"g": [1]})
    distances = epsim.same_name_distances(fan(["1_2", "01_2"], 0.1), fan(["1_2", "01_2"], 0.2))
    assert ">01_2<" in distances.to_svg()
    long = "x" * 70
    assert f"{long}a against {long}b" in str(epsim.diff(fan([long + "a", "g"], 0.1),
                                                        fan([long + "b", "g"], 0.2)))


def test_valuations_are_namesakes_whatever_the_order_of_their_variables(tmp_path):
    def written(name, variables, states):
        (tmp_path / f"{name}.tra").write_text("2 2\n0 1 1\n1 1 1\n")
        (tmp_path / f"{name}.lab").write_text('0="init" 1="goal"\n0: 0\n1: 1\n')
        (tmp_path / f"{name}.sta").write_text(f"{variables}\n0:{states[0]}\n1:{states[1]}\n")
        return epsim.read(tmp_path / f"{name}.tra")
    first = written("a", "(x,y)", ["(0,1)", "(1,0)"])
    second = written("b", "(y,x)", ["(1,0)", "(0,1)"])
    assert epsim.same_name_distances(first, second) == {"(0,1)": 0, "(1,0)": 0}
