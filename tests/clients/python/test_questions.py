"""Each question, on models whose answers are known."""
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from small_models import BENT, FAIR, TENTH, coin

import epsim
from epsim import left, right


def test_distance_and_check() -> None:
    assert type(epsim.distance(FAIR, BENT)) is Fraction and epsim.distance(FAIR, BENT) == TENTH
    assert epsim.check(FAIR, BENT, epsilon=0.1) and not epsim.check(FAIR, BENT, epsilon="0.099")
    assert epsim.distance(FAIR, states=("heads", 3)) == 1
    assert epsim.distance(FAIR, BENT, states=(right(1), right(1))) == 0
    assert epsim.distance(FAIR, BENT, algorithm="steps", steps=4) == Fraction(1, 4)


def test_a_huge_fraction_stays_exact() -> None:
    tiny = Fraction(1, 3**10000)
    nearly = coin(Fraction(1, 2) + tiny)
    assert epsim.distance(FAIR, nearly) == tiny
    assert "about 6.1" in repr(epsim.certify(FAIR, nearly))
    assert "e-4772" in str(epsim.explain(FAIR, nearly))


@pytest.mark.filterwarnings("ignore::epsim.ModelWarning")
def test_what_is_observed() -> None:
    assert epsim.distance(FAIR, BENT, labels=[]) == 0
    assert epsim.distance(FAIR, BENT, labels="won") == TENTH
    a, b = epsim.parse("init s\n s a -> s [r = 1]"), epsim.parse("init s\n s b -> s [r = 2]")
    with pytest.warns(epsim.ModelWarning) as caught:
        assert epsim.distance(a, b) == 1
    assert caught[0].filename == __file__
    assert epsim.distance(a, b, rename={"b": "a"}) == epsim.distance(a, b, ignore_actions=True) == 0
    assert epsim.distance(a, b, ignore_actions=True, rewards="r") == 1
    rare, none = epsim.parse("init s\n s a -> s: 1/10\n s b -> s"), epsim.parse("init s\n s b -> s")
    assert epsim.distance(rare, none, missing="zero") == TENTH


def test_relations_and_mixtures() -> None:
    ends = "init s\n label won: w\n s -> w\n s -> l\n"
    few, many = epsim.parse(ends), epsim.parse(ends + "s -> w: 1/2, l: 1/2")
    assert epsim.distance(few, many, relation="simulation") == 0
    assert epsim.distance(few, many, relation="two-way") == Fraction(1, 2)
    assert epsim.distance(few, many, combined=True) == 0


def test_discounts() -> None:
    toss, plain = ("toss", "toss"), epsim.Discount.exponential(1, depth=5)
    assert abs(epsim.distance(FAIR, BENT, discount=plain) - TENTH) <= 1e-6
    assert epsim.distance(FAIR, BENT, discount=epsim.Discount.linear(5)) == 0
    for level, related in ((0.1, True), (0.09, False)):
        levels = epsim.Discount.levels([level] * 3)
        assert epsim.check(FAIR, BENT, states=toss, discount=levels) == related


def test_tables() -> None:
    table = epsim.all_distances(FAIR, BENT)
    assert (table["toss", "toss"], table[left(0), left(0)], table.precision) == (TENTH, 0, 0)
    assert table.between.diagonal().tolist() == [0.1, 0.1, 0, 0]
    assert np.asarray(table).shape == (8, 8)
    assert table.histogram() == {0: 12, TENTH: 4, 1: 48}
    near = epsim.all_distances(FAIR, BENT, greatest=0.05)
    assert near[0, 0] is None and np.isnan(near.between[0, 0])
    pairs = epsim.all_related(FAIR, BENT, epsilon=0.1)
    assert len(pairs) == 16 and (0, 0) in pairs and (0, 1) not in pairs
    assert (pairs.array == (table.array <= 0.1)).all()


@pytest.mark.filterwarnings("ignore::epsim.ModelWarning")
def test_same_names() -> None:
    known = {"wait": TENTH, "toss": TENTH, "heads": 0, "tails": 0}
    assert epsim.same_name_distances(FAIR, BENT) == known
    found = epsim.same_name_kantorovich(FAIR, BENT)
    assert all(found[name].lower <= value <= found[name].upper < value + 2e-6
               for name, value in known.items())
    with pytest.warns(epsim.ModelWarning, match="namesake: 3"):
        assert epsim.same_name_distances(FAIR, epsim.parse("tails stay -> tails"), labels=[],
                                         ignore_actions=True) == {"tails": 0}


def test_explanation() -> None:
    why = epsim.explain(FAIR, BENT, states=(0, 0))
    assert why and why.distance == TENTH
    assert why.path == [epsim.Step("go", (left(1), right(1)), (0, 0))]
    assert (why.cause.kind, why.cause.mass - why.cause.answered) == ("mass", TENTH)
    assert epsim.evaluate(FAIR, why.formula).holds[0]
    assert not epsim.evaluate(BENT, why.formula, why.epsilon).holds[0]
    assert epsim.explain(FAIR, BENT, epsilon=0.1) is None


def test_differences() -> None:
    found = epsim.diff(FAIR, BENT)
    assert (found.count, len(found), list(found)) == (1, 1, found[:])
    assert (found[0].at, found[0].name, found[0].gap) == ((left(1), right(1)), "flip", TENTH)
    assert epsim.MatchedTargets([left(2)], [right(2)], 5 * TENTH, 6 * TENTH) in found[0].targets
    assert epsim.diff(FAIR, BENT, top=0, by="gap").count == 1 and not epsim.diff(FAIR, FAIR)


@pytest.mark.parametrize("epsilon, kind", [(None, "distance"), (0.1, "related"), (0, "unrelated")])
def test_certificates(tmp_path: Path, epsilon: Any, kind: str) -> None:
    epsim.certify(FAIR, BENT, epsilon=epsilon).write(tmp_path / "proof.json")
    proof = epsim.Certificate.read(tmp_path / "proof.json")
    assert (proof.claim.kind, proof.claim.value) == (kind, 0 if epsilon == 0 else TENTH)
    assert proof.verify(FAIR, BENT) and proof.reading == {}
    refusal = proof.verify(FAIR, coin("1/2" if epsilon == 0 else "9/10"))
    assert not refusal and refusal.reason


def test_kantorovich() -> None:
    bounds = epsim.kantorovich(FAIR, BENT)
    assert bounds.lower <= TENTH <= bounds.upper <= bounds.lower + Fraction(1, 10**6)
    solver = epsim.KantorovichSolver(FAIR, BENT, gamma=0.5)
    wait, toss = solver.distances([(0, 0), (1, 1)])
    assert wait.lower <= TENTH / 4 <= wait.upper < toss.lower <= TENTH / 2 <= toss.upper
    table = solver.all_distances()
    assert table.interruption is None and table[1, 1].lower <= TENTH / 2 <= table[1, 1].upper
    assert 0.0499 < table.lower[1, 5] <= table.array[1, 5] < 0.0501
    proof = solver.certify((1, 1))
    assert proof.claim.states == (left(1), right(1)) and proof.verify(FAIR, BENT)
    assert solver.top == 1 and solver.statistics["classes"] > 0


@pytest.mark.parametrize("all_pairs", [False, True])
def test_compare(all_pairs: bool) -> None:
    found = epsim.compare(FAIR, BENT, all_pairs=all_pairs, steps=4, threads=1)
    assert found.agree and {run.status for run in found} == {"done"}
    assert len(found) == (23 if all_pairs else 37)
    runs = {(run.algorithm, run.without): run for run in found}
    assert [runs["sweep", off].statistics["classes"] for off in (None, "quotient")] == [6, 8]
    if all_pairs:
        assert runs["steps", None].precision == Fraction(1, 4)
    else:
        assert (runs["local", None].lower, runs["steps", None].upper) == (TENTH, Fraction(1, 4))


def test_compare_takes_any_switch_and_shows_its_counter() -> None:
    found = epsim.compare(FAIR, BENT, algorithms="local", switches=epsim.SWITCHES, threads=1)
    assert [run.without for run in found] == [None, *epsim.SWITCHES]
    for row, run in zip(str(found).splitlines()[2:-1], found.runs[1:], strict=True):
        counter, _, off = row.split()[-3:]
        assert run.statistics[counter] == int(off)
