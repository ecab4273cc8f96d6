"""A relative precision, edits and `compare`, for the Kantorovich distance."""
from fractions import Fraction as F

import pytest

import epsim


def failing(chance):
    return epsim.parse(f"state s rare ok bad\ninit s\nlabel bad: bad\nok -> ok\nbad -> bad\n"
                       f"s -> rare: 1e-9, ok: {1 - F(1, 10**9)}\n"
                       f"rare -> bad: {chance}, ok: {1 - chance}\n")


def test_a_relative_delta_sees_a_rare_failure():
    bounds = epsim.kantorovich(failing(F(1, 4)), failing(F(1, 2)), delta="1%")
    assert bounds.lower <= F(1, 4 * 10**9) <= bounds.upper <= bounds.lower * F(101, 100)
    with pytest.raises(epsim.BadInput, match="at most 100%"):
        epsim.kantorovich(failing(F(1, 4)), failing(F(1, 2)), delta="200%")


def test_only_an_edit_that_runs_are_likely_to_meet_starts_afresh():
    solver = epsim.KantorovichSolver(failing(F(1, 4)), failing(F(1, 2)))
    solver.distance()
    solver.replace_choice("rare", 0, {3: 1})
    assert solver.distance().upper >= F(3, 4 * 10**9)
    assert solver.statistics["restarts"] == 0
    solver.replace_choice("s", 0, {3: F(1, 2), 2: F(1, 2)})
    assert solver.distance().lower > 0.49
    assert solver.statistics["restarts"] == 1


def test_compare_turns_off_each_switch():
    runs = epsim.compare(failing(F(1, 4)), failing(F(1, 2)), metric="kantorovich", gamma=0.9)
    assert runs.agree and {"focus", "state_values"} < {run.without for run in runs}
    with pytest.raises(epsim.BadInput, match="one pair"):
        epsim.compare(failing(F(1, 4)), metric="kantorovich", all_pairs=True)
