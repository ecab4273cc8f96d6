"""Answers as HTML for a notebook, of bounded size, and as pandas frames."""
from __future__ import annotations

import importlib
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from html import escape
from itertools import islice
from typing import TYPE_CHECKING, Any

from . import _wording as wording
from ._floats import float_of
from ._wording import ROWS_SHOWN, brief, counted, listed, printable

if TYPE_CHECKING:
    from ._explanation import Differences, Explanation
    from ._model import Model


def paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f'<{tag} style="text-align:left;white-space:pre-line">'
                                f"{escape(cell)}</{tag}>" for cell in cells) + "</tr>"
    body = "".join(line("td", row) for row in rows)
    return f"<table><thead>{line('th', header)}</thead><tbody>{body}</tbody></table>"


def block(*parts: str) -> str:
    """The classes keep a notebook from typesetting a name with dollar signs."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _distribution(model: Model, masses: Mapping[int, Any]) -> str:
    parts = [f"{printable(model.state_name(state))}: {brief(mass)}"
             for state, mass in islice(masses.items(), 5)]
    return ", ".join(parts + ["..."] * (len(masses) > len(parts))) or "nothing"


def _lines(lines: Sequence[str], count: int) -> str:
    return "\n".join([*lines, *[f"and {count - len(lines)} more"] * (count > len(lines))])


def model_html(model: Model) -> str:
    rows = []
    for state in range(min(model.state_count, ROWS_SHOWN)):
        choices, labels = model.choices(state), model.labels(state)
        steps = [f"{printable(choice.action)} → {_distribution(model, choice.distribution)}"
                 for choice in choices[:4]]
        rows.append([printable(model.state_name(state)), listed(labels) if labels else "",
                     _lines(steps, len(choices))])
    initial = model.initial
    starts = [_distribution(model, each) for each in initial[:3]] + ["..."] * (len(initial) > 3)
    hidden = model.state_count - len(rows)
    return block(
        paragraph(f"A model of {counted(model.state_count, 'state')}, "
                  f"{counted(model.choice_count, 'choice')} and "
                  f"{counted(model.transition_count, 'transition')}."),
        table(["initial", "actions", "labels", "rewards"],
              [["\n".join(starts) or "none", listed(model.action_names),
                listed(model.label_names), listed(model.reward_names)]]),
        table(["state", "labels", "choices"], rows),
        paragraph(f"And {counted(hidden, 'more state')}.") if hidden else "")


def explanation_html(why: Explanation) -> str:
    claim, formula = wording.formula_lines(why)
    return block(paragraph(wording.path_heading(why)),
                 table(["", "first", "second"], wording.path_rows(why)),
                 paragraph(" ".join(wording.cause_lines(why))), paragraph(claim),
                 f'<pre style="white-space:pre-wrap">{escape(formula)}</pre>')


def differences_html(found: Differences) -> str:
    rows = []
    for each in found[:ROWS_SHOWN]:
        targets = wording.target_rows(each, found._models)
        rows.append([printable(each.first_name), printable(each.second_name), wording.subject(each),
                     wording.with_decimal(each.gap), f"{each.visits:.3g}",
                     *("\n".join(row[side] for row in targets) for side in (0, 1))])
    header = ["first", "second", "what", "gap", "visits", "the first gives", "the second gives"]
    return block(paragraph(wording.differences_heading(found)), table(header, rows) if rows else "")


def pandas() -> Any:
    try:
        return importlib.import_module("pandas")
    except ImportError as error:
        raise ImportError("to_pandas needs pandas: pip install pandas") from error


def frame(records: Iterable[Mapping[str, Any]], columns: Sequence[str], exact: bool) -> Any:
    rows = [[float_of(value) if isinstance(value, Fraction) and not exact else value
             for value in map(record.get, columns)] for record in records]
    return pandas().DataFrame(rows, columns=list(columns))
