"""The solver that keeps its work across edits."""
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest
from small_models import BENT, FAIR, TENTH

import epsim
from epsim import Choice, left, right


def test_questions() -> None:
    solver = epsim.Solver(FAIR, BENT, without="shortcut")
    assert solver.bounds() == epsim.Bounds(TENTH, TENTH)
    assert solver.distances([(0, 0), ("heads", "tails")]) == [TENTH, 1]
    assert solver.witness(0.09) is None
    witness = solver.witness(0.1)
    assert witness and sum(mass for *_, mass in witness[left(1), right(1)][0].flows) == 9 * TENTH
    first, second = solver.classes()
    assert (first == second).tolist() == [False, False, True, True]
    assert solver.rounding == 0 and solver.statistics["classes"] == 6
    solver.reset()
    assert solver.distance() == TENTH


def test_edits() -> None:
    solver = epsim.Solver(FAIR, BENT)
    solver.replace_choice("toss", 0, {2: 0.7, 3: 0.3})
    assert solver.choices("toss") == [Choice({2: 7 * TENTH, 3: 3 * TENTH}, "flip")]
    assert solver.distance() == 2 * TENTH
    solver.replace_choices([(left(1), 0, Choice({2: 0.7, 3: 0.3}, "flip"))])
    assert solver.distance() == 0
    solver.add_choice("toss", Choice({2: 1}, "flip"))
    assert solver.distance() == 3 * TENTH
    solver.remove_choice("toss", 1)
    solver.set_label("heads", "won", False)
    assert solver.distance() == 7 * TENTH
    solver.set_reward(left(0), "cost", 0.5)
    solver.set_initial(3, {2: 0.5, 3: 0.5}, side="left")
    assert solver.model("left").rewards(0) == {"cost": Fraction(1, 2)}
    assert solver.model("left").initial == [{3: 1}, {2: 0.5, 3: 0.5}]


def test_a_new_state_is_in_every_answer() -> None:
    solver = epsim.Solver(FAIR, BENT)
    new = solver.add_state("left")
    solver.add_choice(new, Choice({new.id: 1}, "stay"))
    assert new == left(4) and solver.distance((new, "tails")) == 0
    assert solver.all_distances().between[4].tolist() == [1, 1, 1, 0]
    assert (new, "tails") in solver.all_related()
    assert "4  against  heads" in str(solver.explain(states=(new, "heads")))


def test_a_refused_batch_changes_nothing() -> None:
    solver = epsim.Solver(FAIR, BENT)
    with pytest.raises(epsim.BadInput):
        solver.replace_choices([(1, 0, {2: 1}), (1, 5, {2: 1})])
    assert solver.distance() == TENTH


def test_marks() -> None:
    solver = epsim.Solver(FAIR, BENT)
    with pytest.raises(KeyError), solver.push():
        solver.replace_choice(1, 0, {2: 1})
        solver.push()
        assert solver.distance() == 5 * TENTH
        raise KeyError
    assert solver.distance() == TENTH
    with solver.push():
        with solver.push() as mark:
            solver.replace_choice(1, 0, {2: 1})
            mark.commit()
        assert solver.distance() == 5 * TENTH
    assert solver.distance() == TENTH
    solver.push()
    solver.replace_choice(1, 0, {2: 1})
    solver.commit()
    with pytest.raises(epsim.BadInput):
        solver.pop()
    assert solver.distance() == 5 * TENTH


def test_threads_take_turns() -> None:
    model = epsim.generate_random(3, states=40, actions=1)
    noisy = epsim.add_noise(model, 0.05)
    shared = epsim.Solver(model, noisy)

    def ask(state: int) -> Fraction:
        shared.reset()
        return shared.distance((state, state))
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(ask, range(40)))
    assert found == list(epsim.same_name_distances(model, noisy).values())
