"""Answers about all pairs. Rows and columns are the first model's states, and then the second's."""
from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._errors import Error
from ._frames import frame, pandas
from ._model import Model, cores
from ._results import Bounds
from ._states import StatePair, native_pair

# Above this many states, merely showing a table does not draw it.
_MOST_STATES_DRAWN = 3000

_Distance = TypeVar("_Distance", Fraction, Bounds)
_Core = TypeVar("_Core", _core.RelatedPairs, _core.DistanceTable, _core.KantorovichTable)


class NamedDistances(dict[str, _Distance]):
    """A dictionary from the name of a state to the distance from its namesake."""

    def to_pandas(self, *, exact: bool = False) -> Any:
        """By state: `distance`, or `lower` and `upper`, as floats, or Fractions if `exact`."""
        records = [vars(value) if isinstance(value, Bounds) else {"distance": value}
                   for value in self.values()]
        columns = ["lower", "upper"] if records and "upper" in records[0] else ["distance"]
        return frame(records, columns, exact).set_axis(list(self))

    def to_svg(self) -> str:
        """A heat map of the distances, or their upper bounds. Names "I_J" make a grid."""
        return _core.draw_names([(name, each.upper if isinstance(each, Bounds) else each)
                                 for name, each in self.items()])


class _Table(Generic[_Core]):
    # Without this, Python would iterate by asking for table[0].
    __iter__ = None

    def __init__(self, core: _Core, models: Sequence[Model]) -> None:
        self._core: _Core = core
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

    def to_pandas(self) -> Any:
        """`between` as a frame, with the states by name."""
        rows, columns = ([model.state_name(state) for state in range(model.state_count)]
                         for model in (self._models[0], self._models[-1]))
        return pandas().DataFrame(self.between, index=rows, columns=columns, copy=True)

    def to_svg(self) -> str:
        """`between` as a heat map. Past 120 states a side, a cell shows its closest pair."""
        return self._core.draw(cores(*self._models))

    def _repr_html_(self) -> str:
        rows, columns = self._models[0].state_count, self._models[-1].state_count
        caption = f"{type(self).__name__}: " + (
            f"the {rows} states of one model." if len(self._models) == 1 else
            f"the first model's {rows} states (rows) against the second's {columns}.")
        picture = self.to_svg() if self._shape[1] <= _MOST_STATES_DRAWN else "to_svg() draws it."
        # The classes keep a notebook from typesetting a name with dollar signs.
        return f'<div class="tex2jax_ignore mathjax_ignore"><p>{caption}</p>{picture}</div>'

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.array, dtype=dtype) if copy else np.asarray(self.array, dtype=dtype)

    def __repr__(self) -> str:
        return f"<epsim.{type(self).__name__} on {self._shape[1]} states>"


class RelatedPairs(_Table[_core.RelatedPairs]):
    """A relation. `(s, t) in pairs` asks about one pair, and `array` is of booleans."""

    def _square(self) -> NDArray[np.bool_]:
        return self._core.square(*self._shape).view(np.bool_)

    def __len__(self) -> int:
        return self._core.size()

    def __contains__(self, states: StatePair) -> bool:
        return self._core.contains(*native_pair(self._models, states))


class DistanceTable(_Table[_core.DistanceTable]):
    """Distances. `table[s, t]` is exact, and `array` is of floats.

    A distance above the greatest that was asked for is None, and NaN in the array.
    """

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


class KantorovichTable(_Table[_core.KantorovichTable]):
    """Kantorovich distances. `table[s, t]` gives Bounds, and `array` has the upper ones."""

    def _square(self) -> NDArray[np.float64]:
        return self._core.square(*self._shape, True)

    @cached_property
    def lower(self) -> NDArray[np.float64]:
        """As `array`, with the lower bounds. Both are rounded outwards."""
        return self._core.square(*self._shape, False)

    def __getitem__(self, states: StatePair) -> Bounds:
        return self._core.at(*native_pair(self._models, states))

    @property
    def interruption(self) -> Error | None:
        """The limit that has left some bounds more than delta apart, if any."""
        return self._core.interruption()
