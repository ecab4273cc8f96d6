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
