"""Answers as plain text, in the words of the command line."""
from __future__ import annotations

from collections.abc import Sequence
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ._states import State, name_of

if TYPE_CHECKING:
    from ._explanation import Cause, Difference, Differences, Explanation
    from ._model import Model

ROWS_SHOWN = 10
_LONGEST_NAME = 60
_STEPS_AT_EACH_END = 5


def printable(text: str, longest: int = _LONGEST_NAME) -> str:
    """Cut to a length, with escapes for all that a terminal or XML could act on or refuse."""
    shown = "".join(each if each.isprintable() else ascii(each)[1:-1].replace(r"\udc", r"\x")
                    for each in text[:longest])
    return shown + "..." if len(text) > longest else shown


def decimal(value: Fraction, digits: int = 6, rounding: str = ROUND_HALF_EVEN) -> str:
    context = Context(digits, rounding, MIN_EMIN, MAX_EMAX)
    rounded = context.divide(value.numerator, value.denominator)
    return f"{context.normalize(rounded) if abs(value) < 1 else rounded:g}"


def brief(value: Fraction) -> str:
    is_short = max(abs(value.numerator), value.denominator) < 10**20
    return str(value) if is_short else f"about {decimal(value)}"


def with_decimal(value: Fraction) -> str:
    if "/" not in brief(value):
        return brief(value)
    about = "" if Fraction(decimal(value)) == value else "about "
    return f"{value} ({about}{decimal(value)})"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], count: int | None = None) -> str:
    """`count` is how many there are, if `names` are only the first."""
    shown = [printable(name) or "(unnamed)" for name in names[:ROWS_SHOWN]]
    more = (len(names) if count is None else count) - len(shown)
    return ", ".join(shown + [f"and {more} more"] * (more > 0)) or "none"


def tabulated(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return ["".join("  " + cell.ljust(width) for cell, width in zip(row, widths)).rstrip()
            for row in rows]


def _states(models: Sequence[Model], states: Sequence[State]) -> str:
    return listed([name_of(models, state) for state in states[:ROWS_SHOWN]], len(states))


def _choice(action: str) -> str:
    return f"choice '{printable(action)}'" if action else "unnamed choice"


def _lack(found: Cause | Difference) -> str:
    what = f"{found.kind} '{printable(found.name)}'" if found.name else f"unnamed {found.kind}"
    return f"only the {'first' if found.in_first else 'second'} has the {what}"


def path_heading(why: Explanation) -> str:
    when = f"after {counted(len(why.path), 'step')}" if why.path else "at once"
    return f"They part {when}:"


def path_rows(why: Explanation) -> list[list[str]]:
    """The move, and the two states that it reaches. A long path is folded."""
    moves = [(f"-{printable(step.action)}->", step.reached) for step in why.path]
    if len(moves) > 2 * _STEPS_AT_EACH_END + 1:
        folded = moves[_STEPS_AT_EACH_END:-_STEPS_AT_EACH_END]
        moves[_STEPS_AT_EACH_END:-_STEPS_AT_EACH_END] = [
            (counted(len(folded), "step"), folded[-1][1])]
    return [[move, *(printable(name_of(why._models, state)) for state in at)]
            for move, at in [("start", why.start), *moves]]


def cause_lines(why: Explanation) -> list[str]:
    cause = why.cause
    if cause.kind != "mass":
        return [f"There {_lack(cause)}."]
    one, other = ("first", "second") if cause.in_first else ("second", "first")
    if why.distance is None:
        answer = (f"{'only' if cause.mixture else 'at most'} {with_decimal(cause.answered)} "
                  "to states that can be related to those")
    elif why.distance == 1:
        answer = "nothing to states with the same labels"
    elif not cause.answering:
        answer = f"nothing to states within {brief(why.distance)} of those"
    else:
        answer = (f"only {with_decimal(cause.answered)} to states within {brief(why.distance)} "
                  f"of those: {{{_states(why._models, cause.answering)}}}")
    lines = [f"There the {one} gives {with_decimal(cause.mass)} to "
             f"{{{_states(why._models, cause.states)}}} by its {_choice(cause.name)}.",
             f"The {other} gives {answer}."]
    if cause.mixture:
        parts = [f"{brief(weight)} of choice {index}" for index, weight in cause.mixture.items()]
        lines.append(f"That is by its best mixture: {listed(parts)}.")
    return lines


def formula_lines(why: Explanation) -> list[str]:
    one, other = ("first", "second") if why.holds_in_first else ("second", "first")
    return [f"This holds in the {one}, and fails in the {other} even with tolerance "
            f"{with_decimal(why.epsilon)}:", printable(str(why.formula), 400)]


def explanation_text(why: Explanation) -> str:
    rows = [[move, first, "against", second] for move, first, second in path_rows(why)]
    return "\n".join([path_heading(why), *tabulated(rows), *cause_lines(why),
                      "\n  ".join(formula_lines(why))])


def differences_heading(found: Differences) -> str:
    shown = min(len(found), ROWS_SHOWN)
    if not found.count:
        return "No differences."
    return counted(found.count, "difference") + (
        f"; the first {shown}:" if shown < found.count else ":")


def subject(found: Difference) -> str:
    return _choice(found.name) if found.kind == "mass" else _lack(found)


def target_rows(found: Difference, models: Sequence[Model]) -> list[list[str]]:
    """What each side gives to the targets on which they differ."""
    def side(mass: Fraction, states: Sequence[State]) -> str:
        return f"{decimal(mass)} to {_states(models, states)}" if states else "nothing"
    unequal = [each for each in found.targets if each.first_mass != each.second_mass]
    rows = [[side(each.first_mass, each.first), side(each.second_mass, each.second)]
            for each in unequal[:ROWS_SHOWN]]
    return rows + [["...", "..."]] * (len(unequal) > len(rows))


def differences_text(found: Differences) -> str:
    lines = [differences_heading(found)]
    for each in found[:ROWS_SHOWN]:
        names = map(printable, dict.fromkeys((each.first_name, each.second_name)))
        lines.append(f"  {' against '.join(names)}, {subject(each)}: "
                     f"gap {with_decimal(each.gap)}, visits {each.visits:.3g}")
        rows = [[first, "against", second] for first, second in target_rows(each, found._models)]
        lines += ["  " + line for line in tabulated(rows)]
    return "\n".join(lines)


def cell(value: Any) -> str:
    if isinstance(value, Fraction):
        return brief(value)
    return "" if value is None else f"{value:.3g}" if isinstance(value, float) else str(value)
