"""Answers about all pairs. Rows and columns are the first model's states, and then the second's."""
from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._errors import Error
from ._model import Model
from ._results import Bounds
from ._states import StatePair, native_pair


class _Table:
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

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.array, dtype=dtype) if copy else np.asarray(self.array, dtype=dtype)

    def __repr__(self) -> str:
        return f"<epsim.{type(self).__name__} on {self._shape[1]} states>"


class RelatedPairs(_Table):
    """A relation. `(s, t) in pairs` asks about one pair, and `array` is of booleans."""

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
        return self._core.histogram()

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
