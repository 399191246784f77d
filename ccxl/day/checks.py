"""Checks on arguments that hold one value for each interval."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ccxl.errors import InputError

Floats = NDArray[np.float64]

MOST_CALLERS_AT_OPENING = 50_000


def array(name: str, value: Any) -> Floats:
    try:
        return np.array(value, dtype=float)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} is {value!r:.60}. It must be a number, or numbers.") from error


def column(name: str, value: Any, count: int | None = None) -> Floats:
    """One row or column of numbers. Given a `count`, a single value stands for every interval."""
    values = array(name, value)
    if sum(length > 1 for length in values.shape) > 1:
        raise InputError(f"{name} is a block of {values.shape}. Give one row or one column.")
    values = values.ravel()
    if count is None or values.size == count:
        return values
    if values.size != 1:
        raise InputError(f"{name} has {values.size} values, but there are {count} intervals.")
    return values.repeat(count)


def numbers(name: str, value: Any, low: float, high: float, count: int | None = None) -> Floats:
    values = column(name, value, count)
    allowed = f"at least {low:g}" if high == math.inf else f"from {low:g} to {high:,.10g}"
    _refuse(name, values, ~((values >= low) & (values <= high)), allowed)
    return values


def number(name: str, value: Any, low: float, high: float) -> float:
    values = numbers(name, value, low, high)
    if values.size != 1:
        raise InputError(f"{name} has {values.size} values. Give one for the whole day.")
    return float(values[0])


def limit(name: str, value: Any, low: float, count: int) -> Floats:
    """Like `numbers`, but None or a blank means no limit."""
    values = column(name, value, count)
    return numbers(name, np.where(np.isnan(values), np.inf, values), low, math.inf)


def whole(name: str, values: Floats) -> Floats:
    _refuse(name, values, values != np.floor(values), "a whole number")
    return values


def callers(name: str, value: Any) -> int:
    return int(whole(name, np.array([number(name, value, 0, MOST_CALLERS_AT_OPENING)]))[0])


def choice(name: str, value: Any, allowed: tuple[str, ...]) -> str:
    word = str(value).strip().lower().replace("-", "_")
    if word not in allowed:
        raise InputError(f"{name} is {value!r}. It must be one of: {', '.join(allowed)}.")
    return word


def _refuse(name: str, values: Floats, bad: NDArray[np.bool_], allowed: str) -> None:
    if bad.any():
        index = int(bad.argmax())
        place = "" if bad.all() else f" in position {index + 1}"
        shown = "blank" if math.isnan(values[index]) else f"{values[index]:.10g}"
        raise InputError(f"{name} is {shown}{place}. It must be {allowed}.")
