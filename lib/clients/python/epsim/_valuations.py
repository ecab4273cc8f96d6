"""The variables of a program, and their values."""
from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from ._errors import BadInput
from ._numbers import mapping, text

Valuation: TypeAlias = "dict[str, bool | int | str]"


def _value_of(word: str) -> bool | int | str:
    if word in ("true", "false"):
        return word == "true"
    return int(word) if re.fullmatch(r"-?\d+", word) else word


def valuation_of(words: Iterable[tuple[str, str]]) -> Valuation:
    return {variable: _value_of(word) for variable, word in words if variable}


def constants_text(constants: Mapping[str, Any] | str) -> str:
    if isinstance(constants, str):
        return constants
    parts = [f"{text(name, 'the name of a constant')}="
             + (str(value).lower() if str(value) in ("True", "False") else str(value))
             for name, value in mapping(constants, "constants").items()]
    for part in parts:
        if "," in part:
            raise BadInput(f"a constant takes one number or Boolean, but got {part!r}")
    return ",".join(parts)


def definitions_of(define: Mapping[str, str]) -> list[str]:
    for label in mapping(define, "define"):
        if not text(label, "a label") or "=" in label:
            raise BadInput(f"a label that is defined cannot be called {label!r}")
    return [f"{label}={text(condition, 'a condition')}" for label, condition in define.items()]
