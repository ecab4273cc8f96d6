"""The exceptions, and the warning."""
from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING

from . import _core

if TYPE_CHECKING:
    from fractions import Fraction

    from ._results import Bounds
    from ._tables import DistanceTable


class Error(Exception):
    """Any failure of epsim. `file`, `line` and `column` are None where they are not known."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None,
                 column: int | None = None) -> None:
        place = ":".join(str(part) for part in (file, line, column) if part is not None)
        super().__init__(f"{place}: {cause}" if place else cause)
        self.cause = cause
        self.file = file
        self.line = line
        self.column = column

    def __reduce__(self) -> tuple[object, ...]:
        # So that it can leave a worker process. A table cannot.
        known = {name: value for name, value in vars(self).items() if name != "table"}
        return type(self), (self.cause, self.file, self.line, self.column), known


class BadInput(Error, ValueError):
    """A model, a number, a formula or an argument is malformed, unsupported or too large."""


class FileError(Error, OSError):
    """A file could not be read or written."""


class Interrupted(Error):
    """A limit has ended the call. For a distance, `bounds` is what is known so far.

    If `all_distances` had begun its sweep, the values of `table` above `reached` are exact, and all
    other pairs have that value as an upper bound.
    """

    bounds: Bounds | None = None
    reached: Fraction | None = None
    table: DistanceTable | None = None


class TimedOut(Interrupted, TimeoutError):
    """The timeout has passed."""


class OutOfMemory(Interrupted, MemoryError):
    """The memory budget, or the machine's memory, has run out."""


class ModelWarning(UserWarning):
    """Something about a model was assumed, ignored or left out."""


# In the order of the library's ErrorKind.
_BY_KIND = (BadInput, BadInput, BadInput, BadInput, FileError, Interrupted, TimedOut, OutOfMemory,
            Interrupted)


def error_of(kind: int, cause: str, file: str, line: int, column: int) -> Error:
    return _BY_KIND[kind](cause, file or None, line or None, column or None)


def warn(messages: Iterable[str]) -> None:
    """Blames the first caller outside the package."""
    package, level = os.path.dirname(__file__), 1
    while os.path.dirname(sys._getframe(level - 1).f_code.co_filename) == package:
        level += 1
    for message in messages:
        warnings.warn(_core.with_advice(message), ModelWarning, stacklevel=level)
