"""Answers about all pairs. Rows and columns are the first model's states, and then the second's."""
from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _core, _display
from ._errors import Error
from ._floats import float_of
from ._heatmap import heatmap
from ._model import Model
from ._results import Bounds
from ._states import State, StatePair, left, native_pair, right

# Above this many states, merely showing a table does not make its array.
_MOST_STATES_DRAWN = 3000
# Without leading zeros, so that no two names share a cell.
_CELL = re.compile(r"(0|[1-9][0-9]{0,2})_(0|[1-9][0-9]{0,2})")


_Distance = TypeVar("_Distance", Fraction, Bounds)


class NamedDistances(dict[str, _Distance]):
    """A dictionary from the name of a state to the distance from its namesake."""

    def to_pandas(self, *, exact: bool = False) -> Any:
        """By state: `distance`, or `lower` and `upper`, as floats, or Fractions if `exact`."""
        records = [vars(value) if isinstance(value, Bounds) else {"distance": value}
                   for value in self.values()]
        columns = ["lower", "upper"] if records and "upper" in records[0] else ["distance"]
        return _display.frame(records, columns, exact).set_axis(list(self))

    def to_svg(self) -> str:
        """A heat map of the distances, or their upper bounds. Names "I_J" make a grid."""
        values = [float_of(each.upper if isinstance(each, Bounds) else each)
                  for each in self.values()]
        if not self or not all(_CELL.fullmatch(name) for name in self):
            return heatmap(np.reshape(values, (-1, 1)), list(self).__getitem__, lambda _: "")
        cells = np.array([[int(part) for part in name.split("_")] for name in self])
        rows, columns = cells[:, 0], cells[:, 1]
        grid = np.full((rows.max() + 1, columns.max() + 1), np.nan)
        grid[rows, columns] = values
        return heatmap(grid, str, str)


class _Table:
    _ENDS: tuple[str, str] | None = None
    # Without this, Python would iterate by asking for table[0].
    __iter__ = None

    def __init__(self, models: Sequence[Model]) -> None:
        self._models = models
        self._shape = models[0].state_count, sum(model.state_count for model in models)

    def _square(self) -> NDArray[Any]:
        raise NotImplementedError

    @cached_property
    def array(self) -> NDArray[Any]:
        """The square over the states of both models, the first one's first."""
        return self._square()

    @property
    def between(self) -> NDArray[Any]:
        """Its part with the first model's states as rows, and the second's as columns."""
        count = self._shape[0]
        return self.array if len(self._models) == 1 else self.array[:count, count:]

    def _pair_at(self, place: int) -> tuple[State, State]:
        count = self._shape[0]
        first, second = (left(i) if i < count else right(i - count)
                         for i in divmod(place, self._shape[1]))
        return first, second

    def to_pandas(self) -> Any:
        """`between` as a frame, with the states by name."""
        rows, columns = ([model.state_name(state) for state in range(model.state_count)]
                         for model in (self._models[0], self._models[-1]))
        return _display.pandas().DataFrame(self.between, index=rows, columns=columns, copy=True)

    def to_svg(self) -> str:
        """`between` as a heat map. Past 120 states a side, a cell shows the greatest of several."""
        return heatmap(self.between, self._models[0].state_name, self._models[-1].state_name,
                       self._ENDS)

    def _repr_html_(self) -> str:
        rows, columns = self._models[0].state_count, self._models[-1].state_count
        caption = f"{type(self).__name__}: " + (
            f"the {rows} states of one model." if len(self._models) == 1 else
            f"the first model's {rows} states (rows) against the second's {columns}.")
        if self._shape[1] > _MOST_STATES_DRAWN:
            return _display.block(_display.paragraph(caption + " to_svg() draws it."))
        return _display.block(_display.paragraph(caption), self.to_svg())

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.array, dtype=dtype) if copy else np.asarray(self.array, dtype=dtype)

    def __repr__(self) -> str:
        return f"<epsim.{type(self).__name__} on {self._shape[1]} states>"


class RelatedPairs(_Table):
    """A relation. `(s, t) in pairs` asks about one pair, and `array` is of booleans."""

    _ENDS = "unrelated", "related"

    def __init__(self, core: _core.RelatedPairs, models: Sequence[Model]) -> None:
        super().__init__(models)
        self._core = core

    def _square(self) -> NDArray[np.bool_]:
        return self._core.square(*self._shape).view(np.bool_)

    def __len__(self) -> int:
        return self._core.size()

    def __contains__(self, states: StatePair) -> bool:
        return self._core.contains(*native_pair(self._models, states))


class DistanceTable(_Table):
    """Distances. `table[s, t]` is exact, and `array` is of floats.

    A distance above the greatest that was asked for is None, and NaN in the array.
    """

    def __init__(self, core: _core.DistanceTable, models: Sequence[Model]) -> None:
        super().__init__(models)
        self._core = core

    def _square(self) -> NDArray[np.float64]:
        return self._core.square(*self._shape)

    def __getitem__(self, states: StatePair) -> Fraction | None:
        return self._core.at(*native_pair(self._models, states))

    def histogram(self) -> dict[Fraction, int]:
        """The number of ordered pairs at each distance."""
        return dict(self._core.histogram())

    @property
    def precision(self) -> Fraction:
        """A value may exceed the distance by this much; 0 if all are exact."""
        return self._core.precision()


class KantorovichTable(_Table):
    """Kantorovich distances. `table[s, t]` gives Bounds, and `array` has the upper ones."""

    def __init__(self, core: _core.KantorovichTable, models: Sequence[Model]) -> None:
        super().__init__(models)
        self._core = core

    def _square(self) -> NDArray[np.float64]:
        return self._core.square(*self._shape, True)

    @cached_property
    def lower(self) -> NDArray[np.float64]:
        """As `array`, with the lower bounds. Both are rounded outwards."""
        return self._core.square(*self._shape, False)

    def __getitem__(self, states: StatePair) -> Bounds:
        return Bounds(*self._core.at(*native_pair(self._models, states)))

    @property
    def interruption(self) -> Error | None:
        """The limit that has left some bounds more than delta apart, if any."""
        return self._core.interruption()
