"""The names of states and actions, and the pandas objects that go by them."""
from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence, Set
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import BadInput, warn
from ._numbers import shown, text


def is_frame(given: object) -> bool:
    return isinstance(given, getattr(sys.modules.get("pandas"), "DataFrame", ()))


def is_series(given: object) -> bool:
    return isinstance(given, getattr(sys.modules.get("pandas"), "Series", ()))


def name_of(key: Any) -> str:
    """1, 1.0 and "1" are one name, as pandas turns each into the others on the way."""
    if isinstance(key, np.generic) and key.dtype.kind in "biufUS":
        key = key.item()
    if isinstance(key, tuple):
        return f"({','.join(map(name_of, key))})"
    if isinstance(key, bytes):
        return key.decode(errors="surrogateescape")
    return text(str(int(key) if isinstance(key, float) and key.is_integer() else key), "a name")


def distinct_names(keys: Iterable[Any], place: str) -> list[str]:
    names = [name_of(key) for key in keys]
    seen: set[str] = set()
    for name in names:
        if name in seen:
            raise BadInput(f"the name {shown(name)} occurs twice in {place}")
        seen.add(name)
    return names


class Spelling:
    """Turns keys into texts, and refuses to give two keys the same one."""

    def __init__(self, kind: str) -> None:
        self._kind = kind
        self._keys: dict[str, Any] = {}

    def __call__(self, key: Any) -> str:
        name = text(str(key), f"each of the {self._kind}")
        first = self._keys.setdefault(name, key)
        if first is not key and first != key:
            raise BadInput(f"the {self._kind} {shown(first)} and {shown(key)} would both be "
                           f"named {shown(name)}; rename one")
        return name


def _index_names(index: Any, place: str) -> list[str]:
    if index.nlevels == 1 and index.hasnans:
        raise BadInput(f"a name is missing (NaN) in {place}")
    return distinct_names(index.tolist(), place)


def _is_default(index: Any) -> bool:
    """Whether pandas has merely counted the rows or the columns."""
    return (type(index).__name__ == "RangeIndex" and index.name is None
            and (index.start, index.step) == (0, 1))


class Axis:
    """The states, or the actions, along one axis of an array."""

    def __init__(self, count: int, names: Sequence[str] | None = None, kind: str = "state") -> None:
        self.count = count
        self.names = names
        self.kind = kind

    @cached_property
    def numbers(self) -> dict[str, int]:
        names = map(str, range(self.count)) if self.names is None else self.names
        return {name: number for number, name in enumerate(names)}

    def mention(self, number: int) -> str:
        has_name = self.names is not None and 0 <= number < self.count
        return shown(self.names[number]) if self.names and has_name else str(number)

    def find(self, names: Iterable[str], place: str) -> NDArray[np.intp]:
        if len(self.numbers) < self.count:
            raise BadInput(f"{place} goes by name, but two {self.kind}s have the same one")
        try:
            return np.array([self.numbers[name] for name in names], np.intp)
        except KeyError as error:
            hint = (f"the {self.kind}s have no names, so give them some with {self.kind}s="
                    if self.names is None else f"the first is {self.mention(0)}")
            raise BadInput(f"{place} has {shown(error.args[0])}, but there is no {self.kind} of "
                           f"that name; {hint}") from None

    def places_of(self, index: Any, place: str) -> NDArray[np.intp]:
        """Where each entry of a pandas index belongs."""
        names = _index_names(index, place)
        if _is_default(index) and len(names) == self.count and self.numbers.keys() != set(names):
            return np.arange(self.count)
        return self.find(names, place)


def frame_names(frame: Any, place: str) -> tuple[list[str], list[str]] | None:
    """The states of the rows and of the columns, or None if the frame is just a square array."""
    if frame.index.nlevels != frame.columns.nlevels:
        raise BadInput(f"the rows and the columns of {place} must both be states, but differ in "
                       "their levels; for an MDP, give a dictionary with a frame for each action")
    rows = _index_names(frame.index, f"the rows of {place}")
    columns = _index_names(frame.columns, f"the columns of {place}")
    if len(rows) == len(columns):
        if _is_default(frame.index) and _is_default(frame.columns):
            return None
        if set(rows) != set(columns):
            rows = columns if _is_default(frame.index) else rows
            columns = rows if _is_default(frame.columns) else columns
    return rows, columns


def warn_of_odd_names(rows: Set[str], columns: Set[str]) -> None:
    if len(rows) == len(columns) > 1 and rows.isdisjoint(columns):
        warn(["the rows and the columns of P share no name, so they are different states; "
              "if they are the same ones, name them alike"])
    if "All" in rows and "All" in columns:
        warn(["'All' in P is taken for a state; if it holds the margins, leave them out"])
