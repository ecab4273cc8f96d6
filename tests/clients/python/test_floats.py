"""Floats of fewer bits than a double, and numbers too small for any float."""
from fractions import Fraction as F

import numpy as np
import pytest
from scipy import sparse

import epsim
from epsim import Choice, Model

THIRDS = np.array([[1 / 3, 1 / 3, 1 / 3], [2 / 3, 0, 1 / 3], [1 / 7, 0.5, 5 / 14]], np.float32)
EXACT = [dict.fromkeys(range(3), F(1, 3)), {0: F(2, 3), 2: F(1, 3)},
         {0: F(1, 7), 1: F(1, 2), 2: F(5, 14)}]


def rewards_read(values, **options):
    model = Model.from_matrix(sparse.eye_array(len(values)), rewards={"r": values}, **options)
    return [model.rewards(state).get("r", 0) for state in range(len(values))]


@pytest.mark.parametrize("matrix", [
    THIRDS, THIRDS.astype(np.float16), THIRDS.astype(">f4"), list(THIRDS),
    [THIRDS[0], [THIRDS[1, 0], 0, 1 / 3], [1 / 7, 0.5, THIRDS[2, 2]]],
    *(sparse.coo_array(THIRDS).asformat(form) for form in ("csr", "csc", "coo"))])
def test_thirds_are_thirds(matrix):
    model = Model.from_matrix(matrix)
    assert [model.choices(state)[0].distribution for state in range(3)] == EXACT
    assert 1e-8 < model.rounding < 1e-2


def test_single_numbers_are_read_alike():
    builder = epsim.Builder()
    for _ in range(3):
        builder.add_state(rewards={"r": -100 * THIRDS[0, 0]})
    builder.add_choice(0, dict(enumerate(THIRDS[2])))
    builder.add_choice(0, {0: 1 - THIRDS[0, 0], 2: F(1, 3)})
    model = builder.build()
    assert model.choices(0) == [Choice(EXACT[2]), Choice(EXACT[1])]
    assert model.rewards(0) == {"r": F(-100, 3)}


def test_every_small_fraction_and_short_decimal_comes_back():
    meant = [F(top, bottom) for bottom in [*range(1, 200), 701, 997] for top in range(bottom)]
    meant += [F(top, 10**4) for top in range(10**4)] + [F(1, 10**30)]
    assert rewards_read(np.array([float(each) for each in meant], np.float32)) == meant


def test_no_float_moves_by_more_than_its_precision():
    values = np.random.default_rng(1).lognormal(0, 6, 5000).astype(np.float32)
    errors = np.array(rewards_read(values), float) / values - 1
    assert abs(errors).max() <= 1.5 * np.finfo(np.float32).eps


def test_literal_floats_are_their_decimals():
    assert rewards_read(THIRDS[0], numbers="literal") == [F("0.33333334")] * 3


def test_a_tiny_distance_is_never_shown_as_zero():
    tiny = F(1, 10**5000)
    first, second = (Model.from_matrix([[1 - leak, leak], [0, 1]], labels={"g": [1]})
                     for leak in (tiny, 2 * tiny))
    assert epsim.distance(first, second) == tiny
    assert first.to_matrix()[0, 1] > 0
    assert epsim.all_distances(first, second).between[0, 0] > 0
    assert epsim.same_name_distances(first, second).to_pandas().distance["0"] > 0
    differences = epsim.diff(first, second)
    assert differences.to_pandas().gap[0] > 0 and "gap about 1e-5000" in str(differences)
