"""Models, their numbers and files, and what makes one from others."""
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from small_models import BENT, FAIR, TENTH, coin

import epsim

HALF = Fraction(1, 2)


def test_a_model_gives_back_what_it_was_given() -> None:
    model = epsim.parse("state a b\n init a\n label up: b\n alphabet z\n reward cost: b = -3/2\n"
                        "a go -> a: 1/4, b: 1/2 [cost = 2]")
    assert (model.state_count, model.choice_count, model.transition_count) == (2, 1, 2)
    assert model.initial == [{0: 1}]
    assert (model.action_names, model.label_names, model.reward_names) == (["go"], ["up"], ["cost"])
    assert model.alphabet == ["go", "z"]
    assert (model.state("b"), model.state(np.int8(1)), model.state_name(1)) == (1, 1, "b")
    assert model.choices("a") == [epsim.Choice({0: Fraction(1, 4), 1: HALF}, "go", {"cost": 2})]
    assert (model.labels("b"), model.rewards("b")) == (["up"], {"cost": Fraction(-3, 2)})
    assert not model.has_full_distributions and FAIR.has_full_distributions
    assert model.rounding == 0


@pytest.mark.parametrize("number, meant", [
    (0.1, TENTH), (np.float32(0.1), TENTH), ("1/10", TENTH), ("1e-1", TENTH), (TENTH, TENTH),
    (Decimal("0.1"), TENTH), (1 / 3, Fraction(1, 3)), (np.int64(-7), -7), (-2**64, -2**64),
    pytest.param(Fraction(-3**20000, 2**40000 + 1), Fraction(-3**20000, 2**40000 + 1), id="huge")])
def test_numbers_come_back_as_the_fractions_meant(number: Any, meant: Fraction) -> None:
    builder = epsim.Builder()
    builder.add_state(rewards={"r": number})
    found = builder.build().rewards(0)["r"]
    assert type(found) is Fraction and found == meant


def test_a_row_of_floats_is_read_as_a_whole() -> None:
    builder = epsim.Builder()
    for _ in range(3):
        builder.add_state()
    builder.add_choice(0, {0: 0.1 + 0.2, 1: 1 - (0.1 + 0.2)})
    builder.add_initial({0: 1 / 3, 1: 1 / 3, 2: 1 / 3})
    builder.add_to_alphabet("z")
    model = builder.build()
    assert model.has_full_distributions and "z" in model.alphabet
    assert model.initial == [dict.fromkeys(range(3), Fraction(1, 3))]
    assert builder.add_state() == 0


def test_a_refused_state_is_not_added() -> None:
    builder = epsim.Builder()
    builder.add_state("a")
    refused: list[Any] = [{"name": "a"}, {"labels": ["\ud800"]}, {"rewards": {"r": float("nan")}}]
    for arguments in refused:
        with pytest.raises(epsim.BadInput):
            builder.add_state(**arguments)
    assert builder.build().state_count == 1


@pytest.mark.filterwarnings("ignore::epsim.ModelWarning")
@pytest.mark.parametrize("name", ["coin.pa", "coin.drn", "coin.umb"])
def test_files_keep_a_model(tmp_path: Path, name: str) -> None:
    BENT.write(tmp_path / name)
    assert epsim.distance(FAIR, epsim.read(tmp_path / name)) == TENTH


def test_names_may_hold_any_bytes(tmp_path: Path) -> None:
    model = epsim.parse(r'"é\xff\x00" "\xfe" -> b')
    assert (model.state_name(0), model.action_names) == ("é\udcff\0", ["\udcfe"])
    model.write(tmp_path / "\udcff.pa")
    assert epsim.read(tmp_path / "\udcff.pa").state("é\udcff\0") == 0


def test_options_of_reading() -> None:
    third = "init a\n a -> a: 0.3333333333333333"
    assert epsim.parse(third).choices(0)[0].distribution == {0: Fraction(1, 3)}
    assert epsim.parse(third, numbers="literal").choices(0)[0].distribution == {
        0: Fraction("0.3333333333333333")}


def test_minimize() -> None:
    model = epsim.parse("state s a b w lost\n init s\n label won: w\n s -> a: 1/2, b: 1/2\n"
                        "a -> w: 0.5, s: 0.5\n b -> w: 0.52, s: 0.48\n w -> w\n lost -> w")
    assert epsim.minimize(model).model.state_count == 5
    small = epsim.minimize(model, 0.02, reachable=True, certify=True, reach="won")
    assert small.model.state_count == 3
    assert small.state_map[1] == small.state_map[2] and small.state_map[4] == -1
    assert 0 < epsim.distance(model, small.model) <= small.distance <= Fraction(1, 50)
    assert small.certificate and small.certificate.verify(model, small.model)
    assert small.min_reach and small.min_reach.lower <= 1 <= small.min_reach.upper
    kept = epsim.minimize(BENT, reach="won", within="1%").max_reach
    assert kept and kept.lower <= Fraction(3, 5) <= kept.upper <= kept.lower * Fraction(101, 100)


def test_formulas() -> None:
    formula = epsim.Formula('<flip>{"won": 0.6}')
    assert formula.depth == 1 and epsim.Formula(str(formula)) == formula != epsim.Formula("true")
    assert [(node.kind, node.name, node.thresholds) for node in formula.nodes()] == [
        ("label", "won", []), ("step", "flip", [Fraction(3, 5)])]
    assert not epsim.evaluate(FAIR, formula).holds.any()
    assert epsim.evaluate(FAIR, formula, 0.1).holds.tolist() == [False, True, False, False]
    assert epsim.evaluate(FAIR, formula.shift(0.1)).holds.tolist() == [False, True, False, False]
    assert epsim.evaluate(FAIR, "<>{<go>{}: 1}").holds_at_root


def test_compositions() -> None:
    both = epsim.compose_parallel(FAIR, BENT)
    assert sorted(both.choices(1)[0].distribution.values()) == [TENTH * k for k in (2, 2, 3, 3)]
    either = epsim.compose_choice(FAIR, BENT)
    assert epsim.distance(epsim.compose_choice(FAIR), either, relation="simulation") == 0
    assert epsim.distance(epsim.compose_choice(FAIR), either) == TENTH
    mixed = epsim.compose_choice(FAIR, BENT, steps=[epsim.Choice({0: 0.25, 1: 0.75}, "pick")])
    assert "pick" in mixed.action_names


def test_generators() -> None:
    grid = epsim.generate_grid(4, delete=[(1, 2)])
    assert grid.state_count == 16 and not grid.choices("1_2") and grid.choices("2_1")
    random = epsim.generate_random(7, states=12, choices=3, support=4)
    assert (random.state_count, random.choice_count, random.transition_count) == (12, 36, 144)
    assert epsim.check(random, epsim.generate_random(7, states=12, choices=3, support=4))
    assert 0 < epsim.distance(random, epsim.add_noise(random, 0.01)) <= Fraction(1, 100)
    for target, is_a_sum in ((8, True), (7, False)):
        assert is_a_sum != epsim.check(epsim.generate_subset_sum([3, 5, 6], target),
                                       states=("s", "t"), relation="apriori-simulation")


def test_reachability_bound() -> None:
    bound = epsim.reachability_bound(FAIR, coin("3/5"), TENTH, 2)
    assert bound == 1 - (1 - TENTH)**2
    assert epsim.reachability_bound(FAIR, epsim.parse("init a\n a -> a: 1/2"), 0.5, 2) is None
