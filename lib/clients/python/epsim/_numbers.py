"""Checks the numbers, indices and texts that users pass in."""
from __future__ import annotations

import numbers
import operator
import os
import reprlib
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, SupportsIndex, TypeAlias

import numpy as np

from . import _core
from ._errors import BadInput
from ._floats import double_of, is_residue

Number: TypeAlias = "int | float | Fraction | Decimal | str | np.number[Any]"


def shown(value: object) -> str:
    """For a message: short, even if the value is not."""
    try:
        return reprlib.repr(value)
    except ValueError:  # Python refuses to print a huge integer.
        return f"a huge {type(value).__name__}"


def exact(number: Number, name: str = "a number") -> Fraction:
    """The fraction that a number stands for: 0.1 and "1/10" are both 1/10."""
    try:
        if isinstance(number, Fraction):
            return number
        if isinstance(number, numbers.Integral):
            return Fraction(int(number))
        if isinstance(number, (str, Decimal)):
            return _core.exact(text(str(number), "the text"))
        if isinstance(number, (float, np.floating)):
            return _core.exact(double_of(number))
    except BadInput as error:
        raise BadInput(f"{name}: {error.cause}") from None
    raise TypeError(f"{name} must be a number, but is {shown(number)}")


def index(value: SupportsIndex, name: str, bits: int = 32) -> int:
    try:
        whole = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, but is {shown(value)}") from None
    if not 0 <= whole < 2**bits:
        raise BadInput(f"{name} must be from 0 to {2**bits - 1}, but is {shown(whole)}")
    return whole


def flag(value: object, name: str) -> bool:
    if not isinstance(value, (int, np.bool_)) or value not in (0, 1):
        raise TypeError(f"{name} must be True or False, but is {shown(value)}")
    return bool(value)


def text(value: object, name: str) -> str:
    """Lone surrogates may stand for bytes that are not UTF-8, as in the name of a file."""
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a str, but is {shown(value)}")
    try:
        value.encode("utf-8", "surrogateescape")
    except UnicodeEncodeError as error:
        raise BadInput(f"{name} has {value[error.start]!r}, which is not a character") from None
    return value


def texts(values: str | Iterable[str], name: str) -> list[str]:
    many = isinstance(values, Iterable) and not isinstance(values, (str, bytes))
    return [text(value, f"each of {name}") for value in (values if many else [values])]


def file_name(path: str | os.PathLike[str]) -> str:
    name = text(os.fsdecode(path), "the name of a file")
    if "\0" in name:
        raise BadInput("the name of a file cannot hold a null character")
    return name


def mapping(value: Any, name: str) -> Mapping[Any, Any]:
    if not isinstance(value, Mapping):
        raise TypeError(f"{name} must be a mapping, but is {shown(value)}")
    return value


def rewards_of(values: Mapping[str, Number]) -> dict[str, Fraction]:
    return {text(name, "the name of a reward"): exact(value, "a reward")
            for name, value in mapping(values, "rewards").items()}


def row(masses: Mapping[int, Number], weights: bool = False) -> list[tuple[int, Fraction]]:
    """A row of floats is read as a whole, so that one which should sum to 1 does.

    `weights` need not sum to 1, or to less.
    """
    given = {index(target, "a target"): mass for target, mass in masses.items()}
    given = {target: mass for target, mass in given.items() if not is_residue(mass)}
    if not weights and all(isinstance(mass, (float, np.floating)) for mass in given.values()):
        return list(_core.row_of_doubles(list(given), list(map(double_of, given.values()))).items())
    return [(target, exact(mass, "a probability")) for target, mass in given.items()]
