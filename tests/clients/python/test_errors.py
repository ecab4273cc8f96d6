"""Bad arguments get the right exception, with its cause and its place."""
import pickle
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import pytest
from small_models import BENT, FAIR

import epsim
from epsim import BadInput, Choice, Discount


def test_a_fault_in_a_file_has_its_place(tmp_path: Path) -> None:
    path = tmp_path / "bad.pa"
    path.write_text("init a\na -> b: half\n")
    with pytest.raises(ValueError) as caught:
        epsim.read(path)
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert isinstance(error, BadInput) and "half" in error.cause
        assert (error.file, error.line, str(error)) == (str(path), 2, f"{path}:2: {error.cause}")
    with pytest.raises(BadInput) as in_formula:
        epsim.Formula("true & )")
    assert in_formula.value.column == 8


@pytest.mark.parametrize("call", [epsim.read, FAIR.write, epsim.Certificate.read,
                                  epsim.certify(FAIR, BENT).write])
def test_a_missing_folder_is_an_os_error(tmp_path: Path, call: Any) -> None:
    with pytest.raises(OSError, match="absent") as caught:
        call(tmp_path / "absent" / "x.pa")
    assert isinstance(caught.value, epsim.FileError)


@pytest.mark.parametrize("options, kind, words", [
    ({"lables": []}, TypeError, "did you mean 'labels'"),
    ({"relation": "simulate"}, BadInput, "did you mean 'simulation'"),
    ({"without": "quotent"}, BadInput, "did you mean 'quotient'"),
    ({"states": ("nowhere", 0)}, BadInput, "no state 'nowhere'"),
    ({"states": (0, 4)}, BadInput, "4"),
    ({"states": (-1, 0)}, BadInput, "from 0"),
    ({"states": 3}, BadInput, "pair"),
    ({"timeout": float("nan")}, BadInput, "timeout"),
    ({"memory": "4G"}, TypeError, "bytes"),
    ({"threads": 1.5}, TypeError, "threads"),
    ({"combined": "no"}, TypeError, "combined"),
    ({"progress": True}, TypeError, "progress"),
    ({"labels": "\ud800"}, BadInput, "not a character"),
    ({"discount": Discount.linear(-1)}, BadInput, "steps"),
    ({"discount": Discount()}, BadInput, "Discount.linear"),
    ({"delta": float("inf")}, BadInput, "delta")])
def test_a_bad_option_is_named(options: Any, kind: type[Exception], words: str) -> None:
    with pytest.raises(kind, match=words):
        epsim.distance(FAIR, BENT, **options)


def solver() -> Any:
    return epsim.Solver(FAIR, BENT)


def builder() -> Any:
    made = epsim.Builder()
    made.add_state()
    return made


def with_option(function: Any, *arguments: Any, key: str) -> Callable[[Any], object]:
    return lambda value: function(*arguments, **{key: value})


# Each puts a value in one place of one call.
PLACES: list[Any] = [
    epsim.parse, epsim.Formula, epsim.Model, epsim.Certificate, epsim.Solver, epsim.minimize,
    epsim.read, epsim.Certificate.read, epsim.generate_random, epsim.generate_grid,
    epsim.compose_choice, epsim.Formula("true").shift, FAIR.choices, FAIR.labels, FAIR.rewards,
    FAIR.state_name, FAIR.write, epsim.certify(FAIR, BENT).write, epsim.certify(FAIR, BENT).verify,
    *(partial(function, FAIR) for function in (
        epsim.evaluate, epsim.minimize, epsim.add_noise, epsim.compose_parallel,
        epsim.same_name_distances, epsim.same_name_kantorovich)),
    partial(epsim.reachability_bound, FAIR, BENT, steps=1),
    partial(epsim.reachability_bound, FAIR, BENT, 0), partial(epsim.generate_subset_sum, [1]),
    *(with_option(epsim.distance, FAIR, BENT, key=key) for key in (
        "states", "labels", "rewards", "rename", "ignore_actions", "missing", "without", "relation",
        "combined", "discount", "algorithm", "steps", "delta", "timeout", "memory", "threads")),
    *(with_option(epsim.minimize, FAIR, key=key) for key in ("reach", "within", "certify")),
    *(with_option(epsim.generate_random, 1, key=key)
      for key in ("states", "actions", "choices", "support", "denominator", "labels")),
    *(with_option(epsim.compare, FAIR, BENT, key=key) for key in ("algorithms", "switches")),
    with_option(epsim.kantorovich, FAIR, BENT, key="gamma"),
    with_option(epsim.diff, FAIR, BENT, key="top"),
    lambda x: epsim.generate_grid(3, delete=[(x, 0)]),
    lambda x: epsim.check(FAIR, BENT, discount=Discount.levels([x])),
    lambda x: epsim.all_distances(FAIR)[x], lambda x: epsim.all_distances(FAIR)[x, 0],
    lambda x: (0, x) in epsim.all_related(FAIR),
    lambda x: epsim.KantorovichSolver(FAIR).all_distances()[x, 0],
    lambda x: builder().add_state(x), lambda x: builder().add_state(labels=x),
    lambda x: builder().add_state(rewards={x: 1}), lambda x: builder().add_state(rewards=x),
    lambda x: builder().add_choice(x, {}), lambda x: builder().add_choice(0, x),
    lambda x: builder().add_choice(0, {x: 1}), lambda x: builder().add_choice(0, {0: x}),
    lambda x: builder().add_choice(0, Choice({}, x)), lambda x: builder().add_initial(x),
    lambda x: builder().add_choice(0, Choice({}, "", x)), lambda x: builder().add_to_alphabet(x),
    lambda x: solver().check(x), lambda x: solver().distances([x]), lambda x: solver().model(x),
    lambda x: solver().choices(x), lambda x: solver().choices(epsim.left(x)),
    lambda x: solver().replace_choice(0, x, {}), lambda x: solver().replace_choice(0, 0, {x: 1}),
    lambda x: solver().remove_choice(0, x), lambda x: solver().add_state(x),
    lambda x: solver().set_label(0, x), lambda x: solver().set_reward(0, x, 1),
    lambda x: solver().set_initial(x), lambda x: solver().all_distances(x),
]


@pytest.mark.filterwarnings("ignore::epsim.ModelWarning")
@pytest.mark.parametrize("value", [
    None, -1, 9, 2**64, pytest.param(10**5000, id="huge"), float("nan"), float("inf"), -0.5, "",
    "\ud800", "a\0b", b"\xff", object(), (1.5, None)], ids=ascii)
def test_any_value_is_taken_or_refused_in_our_words(
        value: Any, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    unclear = {}
    for number, place in enumerate(PLACES):
        try:
            place(value)
        except epsim.Error:
            pass
        except Exception as error:
            if not isinstance(error, TypeError) or "incompatible" in str(error):
                unclear[number] = repr(error)[:200]
    assert not unclear


def test_errors_and_warnings_name_the_keyword_that_would_help() -> None:
    with pytest.raises(epsim.BadInput, match=r"normalize the rows \(normalize=True\)$"):
        epsim.parse("s -> s: 0.51, t: 0.51")
    with pytest.warns(epsim.ModelWarning, match=r"rewards to observe \(rewards=\)$"):
        epsim.Solver(epsim.parse("label a: s\ns -> t [cost = 1]\nt -> t"))
