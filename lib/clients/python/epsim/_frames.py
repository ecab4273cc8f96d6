"""Answers as pandas frames."""
from __future__ import annotations

import importlib
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from ._floats import float_of


def pandas() -> Any:
    try:
        return importlib.import_module("pandas")
    except ImportError as error:
        raise ImportError("to_pandas needs pandas: pip install pandas") from error


def frame(records: Iterable[Mapping[str, Any]], columns: Sequence[str], exact: bool) -> Any:
    rows = [[float_of(value) if isinstance(value, Fraction) and not exact else value
             for value in map(record.get, columns)] for record in records]
    return pandas().DataFrame(rows, columns=list(columns))


def csv_of(table: Any) -> str:
    """A frame's index is a column if it has a name, or names the rows of a matrix."""
    if not hasattr(table, "to_csv") or table.ndim != 2:
        raise TypeError(f"expected a pandas frame, but got {type(table).__name__}; "
                        "for a file, see epsim.read")
    is_matrix = len(table.index) == len(table.columns) and set(table.index) == set(table.columns)
    own_names = set(table.index.names) - {None, *table.columns}
    # Missing values make floats of whole numbers, and "3.0" would not be the state "3".
    return str(table.to_csv(index=is_matrix or bool(own_names),
                            float_format=lambda number: str(number).removesuffix(".0")))
