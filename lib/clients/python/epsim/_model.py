"""Models, and their files."""
from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Literal, SupportsIndex, TypeAlias, Unpack

from . import _aalpy, _core, _gymnasium, _matrices, _storm
from ._errors import BadInput, warn
from ._frames import csv_of
from ._numbers import Number, exact, file_name, index, mapping, rewards_of, row, text, texts
from ._options import Format, Limits, native
from ._rows import Initial, States
from ._source import model_of, source_of
from ._valuations import Valuation, constants_text, definitions_of, valuation_of

Path: TypeAlias = "str | os.PathLike[str]"


@dataclass(frozen=True)
class Choice:
    """One step of a state: probabilities by target, of mass at most 1. epsim returns Fractions."""

    distribution: Mapping[Any, Number]
    action: str = ""
    rewards: Mapping[str, Number] = field(default_factory=dict)
    samples: int = field(default=0, compare=False, repr=False)
    """How often it was observed, if its probabilities are counts over that; else 0."""
    exit_rate: Number = 0
    """Above 0 for a delay, whose distribution says where it jumps; see `Choice.delay`."""

    @staticmethod
    def delay(rates: Mapping[Any, Number], rewards: Mapping[str, Number] | None = None) -> Choice:
        """A step in continuous time, from its rates by target. Each jump earns `rewards`."""
        targets = list(mapping(rates, "the rates of a delay"))
        delay = _core.delay(enumerate([exact(rate, "a rate") for rate in rates.values()]))[0]
        return replace(delay, rewards=dict(rewards or {}), distribution={
            targets[position]: mass for position, mass in delay.distribution.items()})


def native_choice(choice: Choice | Mapping[int, Number]) -> tuple[str, Any, Any, int, Fraction]:
    if not isinstance(choice, Choice):
        choice = Choice(choice)
    masses = row(mapping(choice.distribution, "the distribution of a choice"))
    return (text(choice.action, "an action"), masses, rewards_of(choice.rewards),
            index(choice.samples, "samples", 64), exact(choice.exit_rate, "an exit rate"))


class Model:
    """A probabilistic automaton, which never changes. States are numbered from 0.

    Get one from `epsim.read`, a `Builder`, or one of the `from_...` methods.
    """

    def __init__(self, core: _core.Model, _rounding: Fraction = Fraction(0)) -> None:
        if not isinstance(core, _core.Model):
            raise TypeError("make a Model with epsim.read, epsim.Builder or Model.from_matrix")
        self._core = core
        self._rounding = _rounding  # What reading an array has added to that of the core.

    @staticmethod
    def from_matrix(P: Any, *, labels: Mapping[str, States] | None = None, initial: Initial = 0,
                    actions: Iterable[str] | None = None,
                    rewards: Mapping[str, Any] | None = None,
                    choice_rewards: Mapping[str, Any] | None = None,
                    counts: bool | None = None, subdistributions: bool = False,
                    numbers: Literal["simplest", "literal"] = "simplest",
                    states: Iterable[Any] | None = None, normalize: bool = False,
                    axes: str | None = None, reward_axes: str | None = None,
                    **limits: Unpack[Limits]) -> Model:
        """A chain from P[s, t], or an MDP from P[a, s, t] or a list or dictionary of matrices.

        They may be NumPy's, SciPy's or pandas', and hold floats, Fractions or counts. A row of
        zeros is no choice. With `counts`, the default for integers, each row is divided by its sum,
        which its choice keeps as `samples`. `normalize` divides rounded probabilities in the same
        way, and `rounding` then includes the change.

        `states` names the states, as a frame does by itself. Frames and series are matched by name.
        Elsewhere an integer is a state's number, and a text is its name. A label is a list of
        states or a mask. `initial` is a state, several, None, or a distribution, as a dictionary, a
        series or a vector of floats. Actions go by their numbers unless named.

        `rewards` are arrays [s] by name. `choice_rewards` are [s] or [s, t] in a chain, and [a, s]
        or [a, s, t] in an MDP; a choice gets the expectation over its targets.
        `axes` is another order for P, such as "sat" for P[s, a, t], or "ts" if the columns sum to
        1. `choice_rewards` have the same order, unless `reward_axes` gives one, such as "sa".
        """
        return Model(*_matrices.from_matrix(
            P, labels=labels, initial=initial, actions=actions, rewards=rewards,
            choice_rewards=choice_rewards, counts=counts, states=states, axes=axes,
            reward_axes=reward_axes,
            options=native(limits, Limits, numbers=numbers, subdistributions=subdistributions,
                           normalize=normalize)))

    @staticmethod
    def from_generator(Q: Any, *, labels: Mapping[str, States] | None = None, initial: Initial = 0,
                       rewards: Mapping[str, Any] | None = None,
                       numbers: Literal["simplest", "literal"] = "simplest",
                       states: Iterable[Any] | None = None, axes: str | None = None,
                       **limits: Unpack[Limits]) -> Model:
        """A CTMC from its rates Q[s, t]. All else is as in `from_matrix`.

        A negative diagonal must make its row sum to 0, and is left out; a positive one is a loop.
        `rewards` are earned by the unit of time.
        """
        return Model(*_matrices.from_matrix(
            Q, labels=labels, initial=initial, actions=None, rewards=rewards, choice_rewards=None,
            counts=False, states=states, axes=axes, reward_axes=None, are_rates=True,
            options=native(limits, Limits, numbers=numbers, subdistributions=False)))

    @staticmethod
    def from_log(frame: Any, *, columns: Mapping[str, str] | None = None,
                 **limits: Unpack[Limits]) -> Model:
        """From a pandas frame, as `read` does from CSV: a log of runs, steps, or a matrix.

        `columns` gives its own names for run, state, action, next, count, label and reward.
        """
        return parse(csv_of(frame), format="table", columns=columns, **limits)

    @staticmethod
    def from_stormpy(model: Any, **limits: Unpack[Limits]) -> Model:
        """A sparse DTMC, MDP, CTMC or Markov automaton, of doubles or exact."""
        return Model(_storm.from_stormpy(model, native(limits, Limits)))

    @staticmethod
    def from_gymnasium(environment: Any, *, labels: Mapping[str, States] | None = None,
                       initial: Initial = None, actions: Iterable[str] | None = None) -> Model:
        """An environment with a table P, such as FrozenLake, Taxi or CliffWalking.

        Where an episode ends, it stays and earns nothing; those states have the label "terminal".
        The rewards are called "reward". `initial` is by default that of the environment.
        """
        return Model(_gymnasium.from_gymnasium(environment, labels, initial, actions))

    @staticmethod
    def from_aalpy(automaton: Any) -> Model:
        """An Mdp, a MarkovChain or a StochasticMealyMachine. Outputs become labels.

        A chain's state without transitions stays put.
        A Mealy machine's state is split by the output that has led to it, as "state/output".
        """
        return Model(_aalpy.from_aalpy(automaton))

    def to_matrix(self, *, by_position: bool = False) -> Any:
        """The nearest doubles: SciPy's csr_array, or with named actions a dictionary of those.

        With `by_position` it is a list, whose k-th matrix has the k-th choice of each state.
        """
        if self.max_exit_rate:
            raise BadInput("the model has rates, and not probabilities; see to_generator")
        return _matrices.to_matrix(self._core, by_position)

    def to_generator(self) -> Any:
        """A CTMC's rates as the nearest doubles, in a csr_array whose rows sum to 0."""
        return _matrices.to_generator(self._core)

    def to_stormpy(self, *, exact: bool = False, **limits: Unpack[Limits]) -> Any:
        """A sparse model with the same state numbers, of the nearest doubles or exact."""
        return _storm.to_stormpy(self._core, exact, native(limits, Limits))

    @property
    def state_count(self) -> int:
        """The number of states."""
        return self._core.state_count()

    @property
    def choice_count(self) -> int:
        """The number of choices of all states."""
        return self._core.choice_count()

    @property
    def transition_count(self) -> int:
        """The number of targets of all choices."""
        return self._core.transition_count()

    @property
    def initial(self) -> list[dict[int, Fraction]]:
        """The initial distributions. An initial state is one with a single target."""
        return self._core.initial()

    @property
    def action_names(self) -> list[str]:
        """Sorted. The unnamed action is ""."""
        return self._core.action_names()

    @property
    def label_names(self) -> list[str]:
        """Sorted."""
        return self._core.label_names()

    @property
    def reward_names(self) -> list[str]:
        """Sorted."""
        return self._core.reward_names()

    @property
    def variable_names(self) -> list[str]:
        """If the states are named by valuations, such as "(2,true)": the variables, in order."""
        return self._core.variable_names()

    @property
    def alphabet(self) -> list[str]:
        """The names on which it synchronises in a parallel composition."""
        return self._core.alphabet()

    @property
    def has_full_distributions(self) -> bool:
        """Whether every choice and every initial distribution has mass 1."""
        return self._core.is_full()

    @property
    def max_exit_rate(self) -> Fraction:
        """The greatest exit rate of a delay, or 0 if there is none."""
        return self._core.max_exit_rate()

    @property
    def rounding(self) -> Fraction:
        """At most how much reading its numbers has changed any one distribution."""
        return self._core.rounding() + self._rounding

    def state(self, state: SupportsIndex | str) -> int:
        """The number of a state that is given by its number or its name."""
        if not isinstance(state, str):
            number = index(state, "a state")
            if number >= self.state_count:
                raise BadInput(f"there is no state {number}; the model has {self.state_count}")
            return number
        found = self._core.find_state(text(state, "the name of a state"))
        if found is None:
            raise BadInput(f"there is no state {state!r}")
        return found

    def state_name(self, state: SupportsIndex) -> str:
        """A state without a name goes by its number."""
        return self._core.state_name(self.state(state))

    def valuation(self, state: SupportsIndex | str) -> Valuation:
        """The values of the variables, if the model has any."""
        words = self.state_name(self.state(state))[1:-1].split(",")
        return valuation_of(zip(self.variable_names, words))

    def choices(self, state: SupportsIndex | str) -> list[Choice]:
        """In the order in which they were given, but a delay comes last."""
        return self._core.choices(self.state(state))

    def labels(self, state: SupportsIndex | str) -> list[str]:
        """Sorted."""
        return self._core.labels(self.state(state))

    def rewards(self, state: SupportsIndex | str) -> dict[str, Fraction]:
        """The state's own rewards that are not 0."""
        return self._core.state_rewards(self.state(state))

    def write(self, path: Path, *, format: Format = "auto", doubles: bool = False,
              **limits: Unpack[Limits]) -> None:
        """Writes the format that the name asks for. PRISM and Storm need `doubles`."""
        options = native(limits, Limits, format=format, doubles=doubles)
        warn(self._core.write(file_name(path), options))

    def __reduce__(self) -> tuple[Any, tuple[bytes]]:
        return _unpickle_log if self._core.is_log() else _unpickle, (source_of(self._core),)

    def __repr__(self) -> str:
        return (f"<epsim.Model of {self.state_count} states, {self.choice_count} choices and "
                f"{self.transition_count} transitions>")

    def _repr_html_(self) -> str:
        return _core.model_html(self._core)


def _unpickle(source: bytes) -> Model:
    """Pickles refer to this by its name."""
    return Model(model_of(source))


def _unpickle_log(source: bytes) -> Model:
    """Pickles refer to this too by its name."""
    return Model(model_of(source).as_log())


def derived(core: _core.Model, *sources: Model) -> Model:
    """A model that was made from others, and so has their rounding."""
    return Model(core, sum((source._rounding for source in sources), Fraction(0)))


def wholes(*models: object) -> list[Model]:
    """One model, or two. The second may be None."""
    given = models if models[-1] is not None else models[:-1] or models
    for model in given:
        if isinstance(getattr(model, "_core", None), _core.OnDemand):
            raise BadInput("this needs a whole model, and not one on demand; if that is finite, "
                           "pass its whole()")
        if not isinstance(model, Model):
            raise TypeError(f"expected an epsim.Model, but got {type(model).__name__}; "
                            "see epsim.read and Model.from_matrix")
    return [model for model in given if isinstance(model, Model)]


def cores(*models: object) -> list[_core.Model]:
    return [model._core for model in wholes(*models)]


def read(path: Path, *, format: Format = "auto",
         numbers: Literal["simplest", "literal"] = "simplest",
         deadlocks: Literal["by-format", "loop", "stuck"] = "by-format",
         subdistributions: bool = False, normalize: bool = False,
         constants: Mapping[str, Any] | str = "", define: Mapping[str, str] | None = None,
         columns: Mapping[str, str] | None = None, ctmc: bool = False,
         **limits: Unpack[Limits]) -> Model:
    """Reads a model file, which may be compressed, and the companions that lie beside it.

    The options are those of the command line. A program in the PRISM language or JANI needs
    stormpy. It takes `constants`, such as {"N": 16}, and `define` gives it labels, such as
    {"fail": "s=5"}. A table takes `columns`, as in `Model.from_log`.
    """
    core, warnings = _core.read(file_name(path), "", native(
        limits, Limits, format=format, numbers=numbers, deadlocks=deadlocks,
        subdistributions=subdistributions, normalize=normalize, python=sys.executable,
        columns=columns, ctmc=ctmc,
        constants=constants_text(constants), define=definitions_of(define or {})))
    warn(warnings)
    return Model(core)


def parse(source: str, /, *, format: Format = "auto",
          numbers: Literal["simplest", "literal"] = "simplest",
          deadlocks: Literal["by-format", "loop", "stuck"] = "by-format",
          subdistributions: bool = False, normalize: bool = False,
          columns: Mapping[str, str] | None = None, ctmc: bool = False,
          **limits: Unpack[Limits]) -> Model:
    """As `read`, but from a text, such as "init s \\n s -> s: 1/2, t: 1/2"."""
    core, warnings = _core.read(None, text(source, "the text of a model"), native(
        limits, Limits, format=format, numbers=numbers, deadlocks=deadlocks,
        subdistributions=subdistributions, normalize=normalize, columns=columns, ctmc=ctmc))
    warn(warnings)
    return Model(core)


class Builder:
    """Collects a model piece by piece. A call that raises changes nothing."""

    def __init__(self) -> None:
        self._core = _core.Builder()

    def add_state(self, name: str | None = None, *, labels: str | Iterable[str] = (),
                  rewards: Mapping[str, Number] | None = None) -> int:
        """Returns its number. Names must differ."""
        atoms, values = texts(labels, "labels"), rewards_of({} if rewards is None else rewards)
        state = (self._core.add_state() if name is None else
                 self._core.add_named_state(text(name, "the name of a state")))
        for label in atoms:
            self._core.add_label(state, label)
        for structure, value in values.items():
            self._core.set_reward(state, structure, value)
        return state

    def add_choice(self, state: int, choice: Choice | Mapping[int, Number]) -> None:
        """A plain mapping from targets to probabilities has the unnamed action."""
        self._core.add_choice(index(state, "a state"), native_choice(choice))

    def add_initial(self, initial: int | Mapping[int, Number]) -> None:
        """A state, or a distribution. A model may have several."""
        self._core.add_initial(row(initial if isinstance(initial, Mapping) else {initial: 1}))

    def add_to_alphabet(self, name: str) -> None:
        """A name to synchronise on, beside those of its actions."""
        self._core.add_to_alphabet(text(name, "a name"))

    def build(self) -> Model:
        """Returns the model, and leaves the builder empty."""
        return Model(self._core.build())
