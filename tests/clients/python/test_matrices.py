"""Models from and to NumPy and SciPy."""
import pickle
import subprocess
import sys
from fractions import Fraction as F

import numpy as np
import pytest
from scipy import sparse

import epsim
from epsim import Choice, Model

CHAIN = np.array([[0.1, 0.9, 0], [1 / 3, 0, 2 / 3], [0, 0, 1]])
CHAIN_ROWS = [[Choice({0: F(1, 10), 1: F(9, 10)})], [Choice({0: F(1, 3), 2: F(2, 3)})],
              [Choice({2: 1})]]
COUNTS = np.array([[10, 90, 0], [7, 0, 14], [0, 0, 5]])
MDP = np.array([[[0.5, 0.5, 0], [0, 0, 0], [0, 0, 1]], [[0, 0, 1], [0.25, 0, 0.75], [0, 0, 0]]])


def rows(model):
    return [model.choices(state) for state in range(model.state_count)]


@pytest.mark.parametrize("matrix", [
    CHAIN, CHAIN.tolist(), np.asfortranarray(CHAIN), CHAIN.astype(">f8"),
    np.repeat(CHAIN, 2, axis=1)[:, ::2], COUNTS, COUNTS.astype(np.uint8), COUNTS * (10**17 + 1),
    [[F(1, 10), F(9, 10), 0], [F(1, 3), 0, F(2, 3)], [0, 0, 1]],
    [["0.1", "9/10", "0"], ["1/3", "0.0", "2/3"], ["0", "0", "1"]],
    sparse.csr_matrix(CHAIN), sparse.csr_matrix(CHAIN).todense(),
    *(sparse.coo_array(values).asformat(form) for values in (CHAIN, COUNTS)
      for form in ("csr", "csc", "coo", "lil", "dok", "dia", "bsr"))])
def test_every_form_of_a_chain_gives_the_same_fractions(matrix):
    assert rows(Model.from_matrix(matrix)) == CHAIN_ROWS


def test_short_floats_count_as_their_decimals():
    model = Model.from_matrix(np.array([[0.1, 0.9], [0, 1]], np.float32))
    assert rows(model)[0] == CHAIN_ROWS[0]


def test_counts_are_exact_however_they_come():
    assert rows(Model.from_matrix(COUNTS / 4, counts=True)) == CHAIN_ROWS
    large = Model.from_matrix([[2**62 + 1, 1], [0, 1]])
    assert large.choices(0)[0].distribution[1] == F(1, 2**62 + 2)
    samples = sparse.coo_array((np.ones(400, np.uint8), ([0] * 400, [0] * 300 + [1] * 100)), (2, 2))
    assert rows(Model.from_matrix(samples)) == [[Choice({0: F(3, 4), 1: F(1, 4)})], []]


def test_stored_zeros_and_repeated_targets_leave_the_matrix_as_it_was():
    matrix = sparse.csr_array(([0.25, 0.5, 0.25, 0.0], [1, 0, 1, 0], [0, 3, 4]), (2, 2))
    assert rows(Model.from_matrix(matrix)) == [[Choice({0: F(1, 2), 1: F(1, 2)})], []]
    assert matrix.indices.tolist() == [1, 0, 1, 0] and matrix.nnz == 4


def test_a_large_sparse_matrix_stays_sparse():
    assert Model.from_matrix(sparse.eye_array(300_000)).transition_count == 300_000


@pytest.mark.parametrize("matrices", [
    MDP, MDP.tolist(), sparse.coo_array(MDP), [sparse.csc_array(MDP[0]), MDP[1]],
    [MDP[0], [[0, 0, 1], [F(1, 4), 0, F(3, 4)], [0, 0, 0]]]])
def test_an_mdp_has_no_choice_for_a_row_of_zeros(matrices):
    model = Model.from_matrix(
        matrices, actions=["a", "b"], rewards={"r": [0, -0.1, 0]},
        choice_rewards={"r": [[1, 2, 3], [4, F(1, 7), 6]]})
    assert rows(model) == [
        [Choice({0: F(1, 2), 1: F(1, 2)}, "a", {"r": 1}), Choice({2: 1}, "b", {"r": 4})],
        [Choice({0: F(1, 4), 2: F(3, 4)}, "b", {"r": F(1, 7)})], [Choice({2: 1}, "a", {"r": 3})]]
    assert [model.rewards(state) for state in range(3)] == [{}, {"r": F(-1, 10)}, {}]


def test_labels_are_lists_or_masks():
    model = Model.from_matrix(CHAIN, labels={
        "a": [2], "b": np.array([True, False, True]), "c": {1}, "d": 0, "none": []})
    assert [model.labels(state) for state in range(3)] == [["b", "d"], ["c"], ["a", "b"]]
    assert "none" in model.label_names


@pytest.mark.parametrize("initial, expected", [
    (np.int64(1), [{1: 1}]), (None, []), ([0, 2], [{0: 1}, {2: 1}]),
    ([False, True, False], [{1: 1}]), ({0: 0.1, 2: 0.9}, [{0: F(1, 10), 2: F(9, 10)}]),
    (np.full(3, 1 / 3, np.float32), [{0: F(1, 3), 1: F(1, 3), 2: F(1, 3)}]),
    (np.array([1 / 3, 0, 2 / 3]), [{0: F(1, 3), 2: F(2, 3)}])])
def test_initial_states_and_distributions(initial, expected):
    assert Model.from_matrix(CHAIN, initial=initial).initial == expected


def test_a_label_may_hold_any_bytes():
    model = Model.from_matrix([[1]], labels={"a\0b\udcff": [0]})
    assert model.labels(0) == pickle.loads(pickle.dumps(model)).labels(0) == ["a\0b\udcff"]


def test_rows_may_lack_mass_only_on_request():
    assert rows(Model.from_matrix([[0.5]], subdistributions=True)) == [[Choice({0: F(1, 2)})]]
    with pytest.raises(epsim.BadInput, match="row 0 of P"):
        Model.from_matrix([[0.5]])


def changed(matrix, place, value):
    copy = matrix.astype(np.result_type(matrix, np.array(value)))
    copy[place] = value
    return copy


def with_part(form, part, position, value):
    matrix = sparse.coo_array(CHAIN).asformat(form)
    getattr(matrix, part)[position] = value
    return matrix


@pytest.mark.parametrize("matrix, options, message", [
    (np.ones((2, 3)), {}, "shape (2, 3)"), (np.ones(3), {}, "shape (3,)"), ([], {}, "shape (0,)"),
    (None, {}, "shape ()"), (np.ones((1, 1, 1, 1)), {}, "shape (1, 1, 1, 1)"),
    (np.ones((0, 0)), {}, "shape (0, 0)"), (np.ones((0, 2, 2)), {}, "at least one action"),
    ([[1], [0, 1]], {}, "differ in length"), (CHAIN.astype(complex), {}, "complex"),
    (np.ma.masked_equal(CHAIN, 1), {}, "masked"),
    ([CHAIN, np.eye(2)], {}, "P[1] has 2 states"),
    (changed(CHAIN, (1, 2), np.nan), {}, "P[1, 2] is nan"),
    (sparse.csc_array(changed(CHAIN, (2, 0), np.inf)), {}, "P[2, 0] is inf"),
    (changed(COUNTS, (1, 1), -1), {}, "P[1, 1] is -1"),
    (changed(CHAIN, (0, 2), None), {}, "P[0, 2] must be a number"),
    (changed(MDP, (1, 2, 0), -0.5), {}, "P[1][2, 0] is -0.5"),
    (changed(MDP, (1, 1, 1), 0.5), {}, "row 1 of P[1]"),
    (with_part("csr", "indices", 2, 7), {}, "row 1 of P: there is no state 7"),
    (with_part("csr", "indices", 2, -1), {}, "row 1 of P: there is no state"),
    (with_part("csr", "indptr", 3, 99), {}, "P.indptr"),
    (with_part("csc", "indices", 0, 99), {}, "in P: "),
    (CHAIN, {"labels": {"g": [3]}}, "labels['g'] has the state 3"),
    (CHAIN, {"labels": {"g": [-1]}}, "labels['g'] has the state -1"),
    (CHAIN, {"labels": {"g": [0.5]}}, "labels['g'] must be"),
    (CHAIN, {"labels": {"g": [True]}}, "labels['g'] is a mask"),
    (CHAIN, {"labels": {"g": [0, 0, 0, 1]}}, "labels['g'] is a mask of shape (4,)"),
    (CHAIN, {"labels": {"g": ["goal"]}}, "give them some with states="),
    (CHAIN, {"states": ["a", "b"]}, "P has 3 states, but states has 2"),
    (CHAIN, {"states": ["a", 1, "1"]}, "'1' occurs twice in states"),
    (CHAIN, {"axes": "sat"}, "axes must be 'st' in any order"),
    (CHAIN, {"rewards": {"r": CHAIN}}, "go in choice_rewards"),
    (CHAIN, {"initial": {0: "1e-5000"}}, "initial sums to 1e-5000"),
    (changed(CHAIN, (0, 2), -1e-9), {}, "P[0, 2] is -1e-09"),
    (changed(CHAIN * 1e-20, (0, 2), -1e-21), {"counts": True}, "P[0, 2] is -1e-21"),
    (changed(CHAIN, (0, 2), -1).T, {"axes": "ts"}, "P[2, 0] is -1"),
    (MDP.transpose(1, 0, 2), {}, "pass axes='sat'"),
    ({"a": CHAIN}, {"axes": "sat"}, "a dictionary P goes by action"),
    ({1: CHAIN, "1": CHAIN}, {}, "the actions 1 and '1' would both be named '1'"),
    (MDP, {"choice_rewards": {"r": np.ones((3, 2))}}, "pass reward_axes"),
    (MDP, {"choice_rewards": {"r": np.full((2, 3), -np.inf)}}, "give it a row of zeros"),
    (MDP, {"choice_rewards": {"r": {0: [1, 2, 3]}}}, "nothing for the action 1"),
    (CHAIN, {"initial": [1, np.nan, 0]}, "initial[1] is nan"),
    (CHAIN, {"initial": 3}, "initial has the state 3"),
    (CHAIN, {"initial": [1, 0, 0]}, "initial lists a state twice"),
    (CHAIN, {"initial": [0.5, 0.5]}, "initial must have the shape (3,)"),
    (CHAIN, {"initial": [0.5, 0.5, 0.5]}, "in initial"),
    (CHAIN, {"initial": {0: 0.5}}, "initial sums to 0.5"),
    (MDP, {"actions": ["a"]}, "1 names, but there are 2"),
    (CHAIN, {"rewards": {"r": [0, np.nan, 0]}}, "rewards['r'][1] is nan"),
    (MDP, {"choice_rewards": {"r": np.ones((3, 2))}}, "must have the shape (2, 3)")])
def test_bad_input_is_named_with_its_place(matrix, options, message):
    with pytest.raises(epsim.BadInput) as caught:
        Model.from_matrix(matrix, **options)
    assert message in str(caught.value)


def test_the_way_back():
    assert np.array_equal(Model.from_matrix(CHAIN).to_matrix().toarray(), CHAIN)
    random = np.random.default_rng(1)
    counts = random.integers(0, 9, (12, 7, 7)) * (random.random((12, 7, 7)) < 0.2)
    model = Model.from_matrix(counts)
    back = model.to_matrix()
    expected = counts / np.maximum(1, counts.sum(axis=2, keepdims=True))
    assert np.array_equal([back[str(action)].toarray() for action in range(12)], expected)
    assert epsim.distance(Model.from_matrix(back), model) == 0


def test_choices_that_share_an_action_come_back_by_position():
    model = epsim.parse("s -> s\ns -> t\nt -> s")
    with pytest.raises(epsim.BadInput, match="state 0 has several choices"):
        model.to_matrix()
    assert [matrix.toarray().tolist() for matrix in model.to_matrix(by_position=True)] == [
        [[1, 0], [1, 0]], [[0, 1], [0, 0]]]


def test_a_pickle_keeps_names_and_numbers():
    model = epsim.parse('init "é \\"": 1/3\nlabel g: t\nreward r: t = -2\nalphabet x\n'
                        '"é \\"" a -> t: 33333333333333/100000000000000 [r = 1/7]')
    copy = pickle.loads(pickle.dumps(model))
    assert (rows(copy), copy.initial, copy.alphabet) == (rows(model), model.initial, model.alphabet)
    assert (copy.state_name(0), copy.labels("t"), copy.rewards("t")) == ('é "', ["g"], {"r": -2})


def test_other_packages_are_imported_only_when_used():
    script = ("import epsim, sys; epsim.Model.from_matrix([[1]]); "
              "print({'scipy', 'stormpy', 'gymnasium', 'aalpy', 'pandas'} & set(sys.modules))")
    assert subprocess.check_output([sys.executable, "-B", "-c", script], text=True) == "set()\n"


@pytest.mark.parametrize("mask", [[0, 0, 1], np.array([0, 0, 1], np.uint8), [0.0, 0.0, 1.0]])
def test_zeros_and_ones_are_a_mask(mask):
    model = Model.from_matrix(CHAIN, labels={"goal": mask, "early": [0, 1]})
    assert [model.labels(state) for state in range(3)] == [["early"], ["early"], ["goal"]]


def test_what_may_be_a_mask_or_a_list_gets_a_warning():
    for options in [{"labels": {"g": [0, 1]}}, {"initial": [1, 0]}]:
        with pytest.warns(epsim.ModelWarning, match="lists both states"):
            Model.from_matrix(np.eye(2), **options)
    with pytest.warns(epsim.ModelWarning, match="a value for each state"):
        Model.from_matrix(CHAIN, labels={"g": [0, 2, 0]})
    assert Model.from_matrix(np.eye(2), labels={"g": [0, 0]}).labels(0) == []


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array, sparse.coo_array])
def test_a_matrix_by_columns(form):
    with pytest.raises(epsim.BadInput, match="columns of P sum to 1.*axes='ts'") as caught:
        Model.from_matrix(form(CHAIN.T))
    assert "counts" not in str(caught.value)
    assert rows(Model.from_matrix(form(CHAIN.T), axes="ts")) == CHAIN_ROWS
    for option in ("counts", "normalize"):
        with pytest.warns(epsim.ModelWarning, match="columns of P sum to 1"):
            Model.from_matrix(form(CHAIN.T), **{option: True})


@pytest.mark.parametrize("form", [np.asarray, np.ndarray.tolist, sparse.coo_array])
@pytest.mark.parametrize("axes", ["ast", "ats", "sat", "sta", "tas", "tsa"])
def test_the_axes_may_come_in_any_order(axes, form):
    paid = np.arange(18).reshape(2, 3, 3)
    model = Model.from_matrix(form(np.einsum(f"ast->{axes}", MDP)), axes=axes, choice_rewards={
        "step": form(np.einsum(f"ast->{axes}", paid)),
        "choice": form(np.einsum(f"as->{axes.replace('t', '')}", paid[:, :, 1]))})
    assert rows(model) == [
        [Choice({0: F(1, 2), 1: F(1, 2)}, "0", {"step": F(1, 2), "choice": 1}),
         Choice({2: 1}, "1", {"step": 11, "choice": 10})],
        [Choice({0: F(1, 4), 2: F(3, 4)}, "1", {"step": F(27, 2), "choice": 13})],
        [Choice({2: 1}, "0", {"step": 8, "choice": 7})]]


@pytest.mark.parametrize("paid, reward_axes", [
    ([[1, np.nan, 3], [4, 5, -np.inf]], None), ([[1, None, 3], [4, F(5), None]], None),
    ([[1, 4], [-np.inf, 5], [3, -np.inf]], "sa"),
    (sparse.csr_matrix([[1, 0, 3], [4, 5, 0]]), None),
    ({"b": [4, 5, 0], "a": [1.0, 0, 3]}, None),
    ([sparse.dok_array(np.array([[0, 2, np.inf], [0, 0, 0], [0, 0, 3]])),
      sparse.csr_matrix([[0, 0, 4], [8, 0, 4], [0, 0, 0]])], None)])
def test_rewards_count_only_where_something_can_happen(paid, reward_axes):
    model = Model.from_matrix(MDP, actions=["a", "b"], choice_rewards={"r": paid},
                              reward_axes=reward_axes)
    assert [[each.rewards["r"] for each in own] for own in rows(model)] == [[1, 4], [5], [3]]


def test_the_rewards_of_a_chain_may_be_sparse_or_on_its_transitions():
    vector = sparse.csr_matrix([[0, 0.1, 0]])
    model = Model.from_matrix(CHAIN, rewards={"own": vector}, choice_rewards={
        "choice": vector.T, "step": [[0, 0, 7], [0.1, 0, 1], [0, 0, 0]]})
    assert model.rewards(1) == {"own": F(1, 10)}
    assert [own[0].rewards for own in rows(model)] == [
        {}, {"choice": F(1, 10), "step": F(7, 10)}, {}]


def test_normalizing_shows_in_the_rounding_of_all_that_follows():
    model = Model.from_matrix(np.full((3, 3), 0.33), normalize=True, initial=[0.33] * 3,
                              labels={"g": [0]})
    thirds = dict.fromkeys(range(3), F(1, 3))
    assert (model.choices(0), model.initial) == ([Choice(thirds)], [thirds])
    for each in [model, epsim.minimize(model).model, epsim.Solver(model).model(),
                 epsim.add_noise(model, 0.1), epsim.compose_choice(model)]:
        assert F(1, 100) <= each.rounding < 0.0101
    assert epsim.Solver(model).rounding == 2 * model.rounding


@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_a_residue_below_zero_is_zero(kind):
    masses = [kind(1) - kind(0.8) - kind(0.2), kind(0.8), kind(0.2)]
    assert masses[0] < 0
    expected = {1: F(4, 5), 2: F(1, 5)}
    matrix = np.array([masses] * 3)
    for given in [matrix, sparse.csr_array(matrix), [[masses[0], F(4, 5), F(1, 5)]] * 3]:
        model = Model.from_matrix(given, initial=matrix[0], labels={"g": [0]})
        assert (model.choices(0), model.initial) == ([Choice(expected)], [expected])
    solver = epsim.Solver(model)
    solver.set_initial(dict(enumerate(masses)))
    assert solver.model().initial == [expected]
