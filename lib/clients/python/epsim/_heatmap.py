"""A matrix as an SVG heat map, whose size does not grow with the matrix."""
from __future__ import annotations

from collections.abc import Callable
from html import escape
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._wording import printable

_MOST_CELLS = 120
_MOST_NAMES = 30
_SIDE = 420
_MARGIN = 110
_SHADES = 32
_RAMP = np.array([(255, 250, 225), (250, 190, 90), (215, 80, 50), (90, 15, 60)])
_ABSENT = "#c4c8cc"


def _colour(shade: int) -> str:
    if shade > _SHADES:
        return _ABSENT
    stops = np.linspace(0, _SHADES, len(_RAMP))
    return "#" + "".join(f"{round(np.interp(shade, stops, part)):02x}" for part in _RAMP.T)


def _text(x: float, y: float, text: str, more: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {more}>{escape(text)}</text>'


def _starts(count: int) -> NDArray[np.intp]:
    return np.arange(0, count, max(1, -(-count // _MOST_CELLS)))


def _names(starts: NDArray[np.intp], name: Callable[[int], str],
           cell: float) -> list[tuple[float, str]]:
    every = max(1, -(-len(starts) // _MOST_NAMES), int(np.ceil(13 / cell)))
    return [(_MARGIN + (i + 0.5) * cell + 4, printable(name(int(starts[i])), 12))
            for i in range(0, len(starts), every)]


def heatmap(values: NDArray[Any], row_name: Callable[[int], str],
            column_name: Callable[[int], str], ends: tuple[str, str] | None = None) -> str:
    """A cell has the greatest of the values that it stands for, and is grey if all are NaN.

    The colours follow the square root, which sets small values apart. For a matrix of booleans,
    `ends` are the words for its two colours.
    """
    rows, columns = map(_starts, values.shape)
    if values.size:
        values = np.fmax.reduceat(np.fmax.reduceat(values, columns, axis=1), rows, axis=0)
    values = values.astype(float)
    top = float(np.nanmax(values, initial=0)) or 1.0
    shades = np.nan_to_num(np.ceil(np.sqrt(values / top) * _SHADES), nan=_SHADES + 1).astype(int)
    cell = min(32.0, _SIDE / max(len(rows), len(columns), 1))
    parts = [f'<g transform="translate({_MARGIN} {_MARGIN}) scale({cell:.4f})" '
             'shape-rendering="crispEdges">']
    for shade in np.unique(shades):
        squares = "".join(f"M{x} {y}h1v1h-1z" for y, x in np.argwhere(shades == shade))
        parts.append(f'<path fill="{_colour(shade)}" d="{squares}"/>')
    parts.append("</g>")
    parts += [_text(_MARGIN - 5, y, name, 'text-anchor="end"')
              for y, name in _names(rows, row_name, cell)]
    parts += [_text(5 - _MARGIN, x, name, 'transform="rotate(-90)"')
              for x, name in _names(columns, column_name, cell)]

    key = ([(0, ends[0]), (_SHADES, ends[1])] if ends else
           [(shade, f"{top * (shade / _SHADES)**2:.3g}") for shade in range(0, _SHADES + 1, 8)])
    key += [(_SHADES + 1, "left out")] * bool(np.isnan(values).any())
    x = _MARGIN + round(len(columns) * cell) + 20
    for i, (shade, words) in enumerate(key):
        parts += [f'<rect x="{x}" y="{_MARGIN + 18 * i}" width="14" height="14" '
                  f'fill="{_colour(shade)}" stroke="#999"/>',
                  _text(x + 20, _MARGIN + 18 * i + 11, words)]
    height = _MARGIN + max(round(len(rows) * cell), 18 * len(key)) + 10
    return (f'<svg xmlns="http://www.w3.org/2000/svg" width="{x + 100}" height="{height}" '
            'font-family="sans-serif" font-size="11">'
            f'<rect width="100%" height="100%" fill="white"/>{"".join(parts)}</svg>')
