"""Models from what AALpy learns."""
import random
from fractions import Fraction as F

import pytest
from aalpy.automata import Mdp, StochasticMealyMachine
from aalpy.learning_algs import run_Alergia
from aalpy.utils import save_automaton_to_file

import epsim
from epsim import Choice, Model


def pump(starts=0.9):
    return Mdp.from_state_setup({
        "off": ("quiet", {"start": [("on", starts), ("off", 0.1)], "stop": [("off", 1)]}),
        "on": ("humming", {"start": [("on", 1.0)], "stop": [("off", 2 / 3), ("on", 1 / 3)]})})


def test_an_mdp_keeps_names_outputs_and_inputs():
    model = Model.from_aalpy(pump())
    assert (model.initial, model.state("on"), model.labels("on")) == ([{0: 1}], 1, ["humming"])
    assert model.choices("on") == [Choice({1: 1}, "start"),
                                   Choice({0: F(2, 3), 1: F(1, 3)}, "stop")]


def test_a_learned_mdp_is_near_the_truth_and_like_its_file(tmp_path):
    random.seed(1)
    truth, traces = pump(), []
    for _ in range(3000):
        truth.reset_to_initial()
        inputs = random.choices(["start", "stop"], k=4)
        traces.append(["quiet", *((letter, truth.step(letter)) for letter in inputs)])
    learned = run_Alergia(traces, "mdp")
    model = Model.from_aalpy(learned)
    assert 0 < epsim.distance(model, Model.from_aalpy(truth)) < 0.05
    save_automaton_to_file(learned, str(tmp_path / "learned"))
    assert epsim.distance(model, epsim.read(tmp_path / "learned.dot")) < 0.01


def test_a_learned_chain_has_the_frequencies():
    model = Model.from_aalpy(run_Alergia([["a", "b"]] * 100 + [["a", "c"]] * 200, "mc"))
    expected = epsim.parse("init a\nlabel a: a\nlabel b: b\nlabel c: c\na -> b: 1/3, c: 2/3\n"
                           "b -> b\nc -> c")
    assert epsim.distance(model, expected) == 0


def test_a_mealy_state_is_split_by_its_outputs():
    model = Model.from_aalpy(StochasticMealyMachine.from_state_setup(
        {"q": {"toss": [("q", "heads", 0.2), ("q", "tails", 0.7), ("q", "heads", 0.1)]}}))
    assert [(model.state_name(state), model.labels(state)) for state in range(3)] == [
        ("q", []), ("q/heads", ["heads"]), ("q/tails", ["tails"])]
    for state in range(model.state_count):
        assert model.choices(state) == [Choice({1: F(3, 10), 2: F(7, 10)}, "toss")]


def test_bad_automata_are_refused():
    with pytest.raises(epsim.BadInput, match="state 'off', for the input 'start'"):
        Model.from_aalpy(pump(starts=0.95))
    with pytest.raises(TypeError, match="but got dict"):
        Model.from_aalpy({})


def test_a_state_of_a_chain_without_transitions_stays_put():
    model = Model.from_aalpy(run_Alergia([["a", "b"]] * 10, "mc"))
    assert model.choices(1) == [Choice({1: 1})]


def test_missing_mass_gets_a_warning_unless_it_is_rounding():
    with pytest.warns(epsim.ModelWarning, match="'off', for the input 'start'.* sum to 0.2, not 1"):
        assert not Model.from_aalpy(pump(starts=0.1)).has_full_distributions
    assert Model.from_aalpy(pump(starts=0.899999)).has_full_distributions


@pytest.mark.parametrize("output", ["init", "deadlock"])
def test_an_output_that_is_not_observed_gets_a_warning(output):
    with pytest.warns(epsim.ModelWarning, match=f"the output '{output}' is observed only if"):
        Model.from_aalpy(Mdp.from_state_setup({"q": (output, {"go": [("q", 1)]})}))


@pytest.mark.parametrize("setup, kind", [
    ({"p": (1, {}), "q": ("1", {})}, "outputs"),
    ({"q": ("on", {1: [("q", 1)], "1": [("q", 1)]})}, "inputs")])
def test_two_letters_never_become_one(setup, kind):
    with pytest.raises(epsim.BadInput, match=f"the {kind} 1 and '1' would both be named"):
        Model.from_aalpy(Mdp.from_state_setup(setup))
