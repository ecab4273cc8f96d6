"""Models from the stochastic automata that AALpy learns."""
from __future__ import annotations

import importlib
from fractions import Fraction
from typing import Any

from . import _core
from ._errors import BadInput, warn
from ._names import Spelling
from ._numbers import row
from ._rows import ROW_TOLERANCE


class _Translation:
    """A state of the model is a state of the automaton, with the output that it shows."""

    def __init__(self, has_outputs_on_steps: bool) -> None:
        self.builder = _core.Builder()
        self.found: list[tuple[int, Any]] = []
        self._has_outputs_on_steps = has_outputs_on_steps
        self._output_name = Spelling("outputs")
        self._numbers: dict[tuple[int, str | None], int] = {}

    def number(self, state: Any, output: Any = None) -> int:
        """Adds the state if it is new."""
        shown = output if self._has_outputs_on_steps else state.output
        label = None if shown is None else self._output_name(shown)
        if (id(state), label) not in self._numbers:
            number = self.builder.add_named_state(
                str(state.state_id) if output is None else f"{state.state_id}/{output}")
            if label is not None:
                self.builder.add_label(number, label)
            self._numbers[id(state), label] = number
            self.found.append((number, state))
        return self._numbers[id(state), label]

    def distribution(self, steps: list[Any]) -> dict[int, Fraction]:
        """A step is (target, probability) or (target, output, probability)."""
        targets = [self.number(*step[:-1]) for step in steps]
        masses = {target: Fraction(0) for target in targets}
        for position, mass in row({position: step[-1] for position, step in enumerate(steps)}):
            masses[targets[position]] += mass
        return masses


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
    input_name = Spelling("inputs")
    lacking = []
    for number, state in translation.found:  # It grows meanwhile.
        # AALpy's chain stays put where it has no transitions.
        by_input = {"": state.transitions or [(state, 1)]} if is_chain else state.transitions
        for action, steps in by_input.items():
            if not steps:
                continue
            place = f"in state {state.state_id!r}"
            place += "" if is_chain else f", for the input {action!r}"
            try:
                masses = translation.distribution(steps)
                total = sum(masses.values(), Fraction(0))
                if abs(total - 1) <= ROW_TOLERANCE:
                    masses = {target: mass / total for target, mass in masses.items()}
                elif total < 1:
                    lacking.append(f"{place}: the probabilities sum to "
                                   f"{_core.decimal(total)}, not 1")
                translation.builder.add_choice(
                    number, (input_name(action), list(masses.items()), {}, 0, Fraction(0)))
            except BadInput as error:
                raise BadInput(f"{place}: {error.cause}") from None
    model = translation.builder.build()
    if lacking:
        more = f" (and so in {_core.counted(len(lacking) - 1, 'more row')})" if lacking[1:] else ""
        warn([f"{lacking[0]}{more}; the model lacks that mass, whereas AALpy samples as if each "
              "row were scaled to 1"])
    warn(f"the output {label!r} is observed only if you choose the labels to observe"
         for label in ("init", "deadlock") if label in model.label_names())
    return model
