"""Models from and to stormpy, and Storm as a judge of quotients."""
from fractions import Fraction as F

import pytest
import stormpy

import epsim
from epsim import Choice, Model

# Three players climb to 3 independently, so their order does not matter.
CLIMBERS = """{kind}
module first
  x: [0..4];
  [] x < 3 -> 1/3: (x' = x + 1) + 0.6: (x' = 0) + 1/15: (x' = 4);
  [] x = 1 -> 0.7: (x' = 3) + 0.3: (x' = 4);
endmodule
module second = first[x = y] endmodule
module third = first[x = z] endmodule
label "goal" = x = 3 & y = 3 | x = 3 & z = 3 | y = 3 & z = 3;
label "end" = x >= 3 & y >= 3 & z >= 3;
"""
# A walk between two walls, with a memory that changes nothing.
WALK = """{kind}
module walk
  x: [0..8] init 3; last: [0..2];
  [] x > 0 & x < 8 -> 0.45: (x' = x + 1) & (last' = 1) + 0.55: (x' = x - 1) & (last' = 2);
  [] x > 1 & x < 7 -> 3/7: (x' = x + 2) & (last' = 0) + 4/7: (x' = x - 2);
endmodule
label "goal" = x = 8;
label "end" = x = 0 | x = 8;
"""
SMALL = """{kind}
module small
  x: [0..1];
  [try] x = 0 -> 1/3: (x' = 1) + 2/3: true;
  [rest] x = 1 -> 0.1: (x' = 0) + 0.9: true;
endmodule
label "goal" = x = 1;
rewards "cost" [try] true: 1/7; x = 1: 0.1; endrewards
"""


@pytest.fixture
def program(tmp_path):
    def parse(text, kind):
        path = tmp_path / "model.prism"
        path.write_text(text.format(kind=kind))
        return stormpy.parse_prism_program(path)
    return parse


def value_of(model, text):
    result = stormpy.model_checking(model, stormpy.parse_property(text))
    return F(str(result.get_value(model.initial_states[0])))


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("kind", ["dtmc", "mdp"])
@pytest.mark.parametrize("text", [CLIMBERS, WALK], ids=["climbers", "walk"])
def test_storm_agrees_with_the_quotient(program, text, kind, exact):
    built = stormpy.build_model[stormpy.Rational if exact else float](program(text, kind))
    quotient = epsim.minimize(Model.from_stormpy(built)).model
    by_storm = stormpy.transformations.perform_bisimulation(
        stormpy.build_model(program(text, kind)),
        stormpy.parse_properties('Pmax=? [X "goal"]; Pmax=? [X "end"]'))
    assert quotient.state_count == by_storm.nr_states < built.nr_states
    back = quotient.to_stormpy(exact=exact)
    assert (back.model_type, back.is_exact) == (built.model_type, exact)
    for query in ['Pmax=? [F "goal"]', 'Pmin=? [F "goal"]', 'Pmax=? [F<=9 "end"]']:
        expected = value_of(built, query)
        assert 0 < expected < 1
        assert abs(value_of(back, query) - expected) <= (0 if exact else 1e-5)


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("kind, actions", [("dtmc", ["", ""]), ("mdp", ["try", "rest"])])
def test_labels_actions_and_rewards_go_both_ways(program, kind, actions, exact):
    built = stormpy.build_model[stormpy.Rational if exact else float](
        program(SMALL, kind), options=stormpy.BuilderOptions(build_full=True))
    model = Model.from_stormpy(built)
    back = model.to_stormpy(exact=exact)
    assert abs(value_of(back, 'R{"cost"}max=? [F "goal"]') - F(3, 7)) <= (0 if exact else 1e-5)
    for each in [model, Model.from_stormpy(back)]:
        assert each.choices(0) == [Choice({0: F(2, 3), 1: F(1, 3)}, actions[0], {"cost": F(1, 7)})]
        assert each.choices(1) == [Choice({0: F(1, 10), 1: F(9, 10)}, actions[1])]
        assert (each.labels(1), each.rewards(1)) == (["goal"], {"cost": F(1, 10)})
        assert each.initial == [{0: 1}]


def test_exact_numbers_of_many_digits_stay_as_they_are():
    near = F(33333333333333, 10**14)
    model = Model.from_matrix([[near, 1 - near], [0, 1]], labels={"never": []})
    back = model.to_stormpy(exact=True)
    assert "never" in back.labeling.get_labels()
    assert Model.from_stormpy(back).choices(0) == model.choices(0)


@pytest.mark.parametrize("exact", [False, True])
def test_numbered_actions_reach_storm(exact):
    built = Model.from_matrix([[[1, 2], [0, 1]], [[0, 1], [1, 0]]], labels={"goal": [1]},
                              choice_rewards={"r": [[1, 0], [5, 0]]}).to_stormpy(exact=exact)
    labels = [built.choice_labeling.get_labels_of_choice(choice) for choice in range(4)]
    assert labels == [{"0"}, {"1"}, {"0"}, {"1"}]
    assert value_of(built, 'Rmin=? [F "goal"]') == pytest.approx(1.5)


def test_exact_transition_rewards_become_expectations(tmp_path):
    with pytest.warns(epsim.ModelWarning):
        epsim.parse("init s\ns -> s: 1/3, t: 2/3 [r = 1/7]\nt -> t").write(tmp_path / "m.umb")
    built = stormpy.build_model_from_umb(tmp_path / "m.umb")
    assert Model.from_stormpy(built).rewards(0) == {"r": F(1, 7)}
    assert built.is_exact and built.reward_models["r"].has_transition_rewards


def test_other_kinds_are_refused(program):
    hidden = "{kind} observables x endobservables module m x: [0..1]; [] true -> true; endmodule"
    chain = program(SMALL, "dtmc")
    for built, message in [(stormpy.build_model(program(hidden, "pomdp")), "POMDP"),
                           (stormpy.build_model[stormpy.RationalFunction](chain), "parameters"),
                           (stormpy.build_model[stormpy.Interval](chain), "intervals"),
                           (stormpy.build_symbolic_model(chain), "symbolic")]:
        with pytest.raises(epsim.BadInput, match=message):
            Model.from_stormpy(built)
    with pytest.raises(TypeError, match="PrismProgram"):
        Model.from_stormpy(chain)


@pytest.mark.parametrize("text, message", [
    ("init s\ns -> t", "state 1 has no choice"), ("init s\ns -> s: 1/2", "less than 1"),
    ("s -> s", "needs an initial state"),
    ("init s: 1/2, t: 1/2\ns -> t\nt -> s", "no initial distributions")])
def test_what_storm_cannot_hold_is_refused(text, message):
    with pytest.raises(epsim.BadInput, match=message):
        epsim.parse(text).to_stormpy()


@pytest.mark.filterwarnings("error::epsim.ModelWarning")
@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("matrix", [[[0, 1], [0, 1]], [[[0, 1], [0, 1]]] * 2], ids=["dtmc", "mdp"])
def test_moving_the_label_init_gets_a_warning(matrix, exact):
    with pytest.warns(epsim.ModelWarning, match="'init' is moved"):
        Model.from_matrix(matrix, labels={"init": [1]}).to_stormpy(exact=exact)
    Model.from_matrix(matrix, labels={"init": [0]}).to_stormpy(exact=exact)


@pytest.mark.parametrize("kind, choice", [("dtmc", ""), ("mdp", "0 ")])
def test_a_stored_zero_is_no_transition(tmp_path, kind, choice):
    (tmp_path / "m.tra").write_text(f"{kind}\n0 {choice}0 0\n0 {choice}1 1\n1 {choice}0 1\n")
    (tmp_path / "m.lab").write_text("#DECLARATION\ninit far\n#END\n0 init\n1 far\n")
    built = stormpy.build_model_from_explicit(str(tmp_path / "m.tra"), str(tmp_path / "m.lab"))
    assert built.transition_matrix.nr_entries == 3
    model = Model.from_stormpy(built)
    assert [model.choices(0), model.choices(1)] == [[Choice({1: 1})], [Choice({0: 1})]]
    assert model.labels(1) == ["far"]
