"""Models that a function gives state by state."""
import gc
import threading
import weakref
from fractions import Fraction

import pytest

import epsim
from epsim import Choice, OnDemand, left, right

pytestmark = pytest.mark.filterwarnings("ignore:.*nothing that is observed")


def walk(up, last=None):
    def explore(n):
        higher = n + 1 if last is None else min(n + 1, last)
        return ["zero"] if n == 0 else [], [("step", {higher: up, max(n - 1, 0): 1 - up})]
    return OnDemand(0, explore)


def plane(fault):
    """A walk on pairs of integers, which loses mass at one of them."""
    def explore(at):
        x, y = at
        return [], [("step", {(x - 1, y): 0.5, (x, y + 1): 0.25 if at == fault else 0.5})]
    return OnDemand((0, 0), explore)


LOOP = epsim.parse("init s\ns step -> s")


def test_a_finite_model_gives_the_ordinary_answers():
    first, second = walk(0.4, 60), walk(0.45, 60)
    assert epsim.distance(first, second) == Fraction(1, 20)
    assert epsim.distance(first.whole(), second) == Fraction(1, 20)
    assert first.explored_count == first.whole().state_count == 61
    assert epsim.distance(first, states=(3, 3)) == 0


def test_the_kantorovich_distance_of_infinite_walks_converges():
    first = walk(0.4)
    bounds = epsim.kantorovich(first, walk(0.45), gamma=0.9)
    deep = epsim.kantorovich(walk(0.4, 200).whole(), walk(0.45, 200).whole(), gamma=0.9, delta=1e-9)
    assert bounds.lower <= deep.upper and deep.lower <= bounds.upper <= bounds.lower + 1e-6
    assert first.explored_count < 100


def test_a_limit_leaves_bounds_and_a_later_question_goes_on():
    first = walk(0.4)
    solver = epsim.Solver(first, walk(0.45))
    with pytest.raises(epsim.Interrupted, match="limit of 50 states") as caught:
        solver.distance(max_states=50)
    assert caught.value.bounds.lower == Fraction(1, 20)
    assert isinstance(solver.bounds(timeout=0.05).interruption, epsim.TimedOut)
    assert first.explored_count > 25


def test_answers_and_edits_speak_of_the_hosts_states():
    solver = epsim.Solver(LOOP, plane((-3, 2)))
    why = solver.explain(0)
    assert why.start == (left(0), right((0, 0)))
    assert why.path[-1].reached[1] == right((-3, 2))
    assert "(-3,2)" in repr(why)
    assert solver.choices((-3, 2))[0].distribution == {(-4, 2): 0.5, (-3, 3): 0.25}
    solver.set_initial((-3, 2))
    assert not solver.check(0.1)
    solver.replace_choice((-3, 2), 0, {(-3, 2): 1})
    assert solver.distance() == 0
    assert solver.model().state_name(0) == "(-3,2)"


def test_a_witness_speaks_of_the_hosts_states():
    ring = OnDemand("a", lambda s: ([], [("step", {"b" if s == "a" else "a": 1})]))
    witness = epsim.Solver(LOOP, ring).witness()
    assert set(witness) == {(left(0), right("a")), (left(0), right("b"))}
    assert witness[left(0), right("a")][0].flows == [(left(0), right("b"), 1)]


def test_rewards_need_their_range_and_delays_take_any_states():
    def explore(n):
        return [], [("step", {n + 1: 1}, {"cost": n % 2})], {"cost": 1}
    with pytest.raises(epsim.BadInput, match="range of the reward 'cost'"):
        epsim.kantorovich(OnDemand(0, explore), LOOP, gamma=0.5, rewards="cost")
    costly = OnDemand(0, explore, reward_ranges={"cost": (1, 2)})
    bounds = epsim.kantorovich(costly, LOOP, gamma=0.5, rewards="cost")
    assert bounds.lower <= Fraction(8, 3) <= bounds.upper < 2.67

    def clock(rate):
        return OnDemand("tick", lambda s: ([], [Choice.delay({s: rate})]))
    assert epsim.distance(clock(4), clock(5)) == Fraction(1, 5)


@pytest.mark.parametrize("answer, cause", [
    (lambda: 1 / 0, "ZeroDivisionError"), (lambda: None, "must return"),
    (lambda: ([], [("step", {0: 0.7, 1: 0.7})]), "7/5"), (lambda: ([], ["step"]), "a choice must"),
    (lambda: ([3], []), "labels"), (lambda: ([], [("step", [0])]), "mapping")])
def test_a_hosts_fault_names_the_state_and_leaves_the_solver_usable(answer, cause):
    faults = [answer]

    def explore(s):
        return faults.pop()() if s == "far" and faults else ([], [("step", {"far": 1})])
    solver = epsim.Solver(LOOP, OnDemand("near", explore))
    with pytest.raises(epsim.BadInput, match=f"state 'far'.*{cause}") as caught:
        solver.distance()
    assert caught.value.__cause__ is not None
    assert solver.distance() == 0


def test_ctrl_c_in_the_host_stays_what_it_is():
    def explore(_):
        raise KeyboardInterrupt
    with pytest.raises(KeyboardInterrupt):
        epsim.check(LOOP, OnDemand(0, explore))


def test_what_needs_a_whole_model_says_so():
    for call in (epsim.diff, epsim.all_distances, epsim.certify, epsim.same_name_distances,
                 epsim.compose_parallel):
        with pytest.raises(epsim.BadInput, match="whole"):
            call(walk(0.4), LOOP)


def test_warnings_come_as_the_model_is_explored():
    with pytest.warns(epsim.ModelWarning, match="so far, there is no label 'zreo'"):
        assert epsim.check(walk(0.4, 5), walk(0.5, 5), labels="zreo")


def test_a_warning_comes_even_if_the_question_does_not_end():
    with pytest.warns(epsim.ModelWarning, match="zreo"), pytest.raises(epsim.Interrupted):
        epsim.check(walk(0.4), walk(0.5), labels="zreo", max_states=100)


def test_threads_may_share_a_model():
    shared, found = walk(0.4, 300), []
    threads = [threading.Thread(target=lambda: found.append(epsim.distance(shared, walk(0.5, 300))))
               for _ in range(3)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert found == [Fraction(1, 10)] * 3 and shared.explored_count == 301


def test_a_host_that_holds_its_own_solver_is_collected():
    class Checker:
        def __init__(self):
            self.solver = epsim.Solver(LOOP, OnDemand(0, self.explore))

        def explore(self, state):
            return [], [("step", {state: 1})]
    checker = Checker()
    gc.collect()
    assert checker.solver.check()
    watched = weakref.ref(checker)
    del checker
    gc.collect()
    assert watched() is None
