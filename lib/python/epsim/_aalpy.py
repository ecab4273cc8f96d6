"""Models from the stochastic automata that AALpy learns."""
from __future__ import annotations

import importlib
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from . import _core
from ._errors import BadInput
from ._numbers import row


class _Translation:
    """A state of the model is a state of the automaton, with the output that it shows."""

    def __init__(self, has_outputs_on_steps: bool) -> None:
        self.builder = _core.Builder()
        self.found: list[tuple[int, Any]] = []
        self._has_outputs_on_steps = has_outputs_on_steps
        self._numbers: dict[tuple[int, str | None], int] = {}

    def number(self, state: Any, output: Any = None) -> int:
        """Adds the state if it is new."""
        shown = output if self._has_outputs_on_steps else state.output
        label = None if shown is None else str(shown)
        if (id(state), label) not in self._numbers:
            number = self.builder.add_named_state(
                str(state.state_id) if output is None else f"{state.state_id}/{output}")
            if label is not None:
                self.builder.add_label(number, label)
            self._numbers[id(state), label] = number
            self.found.append((number, state))
        return self._numbers[id(state), label]

    def distribution(self, steps: list[Any]) -> Iterable[tuple[int, Fraction]]:
        """A step is (target, probability) or (target, output, probability)."""
        targets = [self.number(*step[:-1]) for step in steps]
        masses = {target: Fraction(0) for target in targets}
        for position, mass in row({position: step[-1] for position, step in enumerate(steps)}):
            masses[targets[position]] += mass
        return list(masses.items())


def from_aalpy(automaton: Any) -> _core.Model:
    automata = importlib.import_module("aalpy.automata")
    is_mealy = isinstance(automaton, automata.StochasticMealyMachine)
    is_chain = isinstance(automaton, automata.MarkovChain)
    if not (is_mealy or is_chain or isinstance(automaton, automata.Mdp)):
        raise TypeError("expected AALpy's Mdp, MarkovChain or StochasticMealyMachine, "
                        f"but got {type(automaton).__name__}")
    translation = _Translation(is_mealy)
    for state in () if is_mealy else automaton.states:
        translation.number(state)
    translation.builder.add_initial([(translation.number(automaton.initial_state), Fraction(1))])
    for number, state in translation.found:  # It grows meanwhile.
        for action, steps in ({"": state.transitions} if is_chain else state.transitions).items():
            try:
                if steps:
                    translation.builder.add_choice(
                        number, (str(action), translation.distribution(steps), {}))
            except BadInput as error:
                place = "" if is_chain else f", for the input {action!r}"
                raise BadInput(f"in state {state.state_id!r}{place}: {error.cause}") from None
    return translation.builder.build()
