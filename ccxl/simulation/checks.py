"""Checks on the single numbers that describe a simulation."""

import math
import numbers

from ccxl.errors import InputError


def check_range(name: str, value: object, low: float, high: float) -> None:
    if not _is_number(value) or not low <= value <= high:  # type: ignore[operator]
        raise InputError(f"{name} is {value}. It must be a number from {low:,g} to {high:,.10g}.")


def check_whole(name: str, value: object, low: int, high: int) -> None:
    if not _is_number(value) or value % 1 or not low <= value <= high:  # type: ignore[operator]
        raise InputError(f"{name} is {value}. It must be a whole number from {low} to {high:,}.")


def _is_number(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool) and math.isfinite(value)
