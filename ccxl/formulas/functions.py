"""Excel's functions on NumPy arrays, as far as ccxl's own formulas use them.

A value has one row for each row that the formula is filled down (or one for all), and one column
for each cell of a range. Numbers are floats, with NaN for an error. An array that also holds text,
logical values or blanks (None) has dtype object.
"""

import functools
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

Value = NDArray[Any]


def _each(convert: Callable[[Any], Any], value: Value, dtype: Any) -> Value:
    return np.array([convert(item) for item in value.flat], dtype=dtype).reshape(value.shape)


def numbers(value: Value) -> Value:
    """As arithmetic sees it: a blank is 0 and text is an error."""
    if value.dtype != object:
        return value.astype(float, copy=False)
    return _each(lambda item: np.nan if isinstance(item, str) else item or 0, value, float)


def errors(value: Value) -> Value:
    return value != value


def _is_number(value: Value) -> Value:
    if value.dtype != object:
        return (value == value) & (value.dtype != bool)
    return _each(lambda item: isinstance(item, float) and item == item, value, bool)


def _is_text(value: Value) -> Value:
    return _each(lambda item: isinstance(item, str), value, bool)


def _only_numbers(value: Value, otherwise: float = 0) -> Value:
    """As SUM sees a range: anything but numbers and errors is passed over."""
    if value.dtype == float:
        return value
    return np.where(_is_number(value) | errors(value), numbers(value), otherwise)


def _with_errors(result: Value, *sources: Value) -> Value:
    failed = functools.reduce(operator.or_, map(errors, sources))
    return np.where(failed, np.nan, result.astype(object)) if failed.any() else result


def _arithmetic(function: Callable[..., Any]) -> Callable[..., Value]:
    def apply(*values: Value) -> Value:
        result = np.asarray(function(*map(numbers, values)), dtype=float)
        infinite = np.isinf(result)
        return np.where(infinite, np.nan, result) if infinite.any() else result

    return apply


def _comparison(compare: Callable[[Any, Any], Any]) -> Callable[..., Value]:
    def ranked(item: Any, other: Any) -> tuple[int, Any]:
        if item is None:
            item = "" if isinstance(other, str) else 0.0
        return (1, item.lower()) if isinstance(item, str) else (2 * isinstance(item, bool), item)

    mixed = np.frompyfunc(lambda a, b: compare(ranked(a, b), ranked(b, a)), 2, 1)

    def apply(left: Value, right: Value) -> Value:
        plain = left.dtype != object and right.dtype != object
        result = compare(left, right) if plain else mixed(left, right).astype(bool)
        return _with_errors(result, left, right)

    return apply


def _across(reduce: np.ufunc, neutral: float) -> Callable[..., Value]:
    def apply(*values: Value) -> Value:
        parts = [reduce.reduce(_only_numbers(v, neutral), axis=1, keepdims=True) for v in values]
        result = functools.reduce(reduce, parts)
        return np.where(np.isinf(result), 0, result)

    return apply


def _logical(reduce: np.ufunc) -> Callable[..., Value]:
    def apply(*values: Value) -> Value:
        truths = [numbers(value) for value in values]
        return _with_errors(functools.reduce(reduce, [truth != 0 for truth in truths]), *truths)

    return apply


def _text(item: Any) -> str:
    if isinstance(item, bool):
        return str(item).upper()
    return f"{item + 0.0:.15g}" if isinstance(item, float) else item or ""


def _rounding(whole: Callable[[Value], Value]) -> Callable[..., Value]:
    def apply(value: Value, digits: Value) -> Value:
        return np.sign(value) * whole(np.abs(value) * 10**digits) / 10**digits + 0.0

    return _arithmetic(apply)


# Excel rounds the 15 digits that it shows, so binary noise in the last place does not count.
_round = _rounding(lambda scaled: np.floor(scaled * (1 + 1e-15) + 0.5))


def _fixed(value: Value, digits: Value) -> Value:
    write = np.frompyfunc(lambda item, places: f"{item:,.{int(places)}f}", 2, 1)
    return _with_errors(write(_round(value, digits), digits), numbers(value))


def _join(left: Value, right: Value) -> Value:
    return _with_errors(_texts(left) + _texts(right), left, right)


def _texts(value: Value) -> Value:
    return _each(_text, value.astype(object), object)


def _index(cells: Value, position: Value) -> Value:
    place = numbers(position)
    inside = (place >= 1) & (place <= cells.shape[1])
    picked = np.take_along_axis(cells, np.where(inside, place - 1, 0).astype(int), axis=1)
    return picked if inside.all() else np.where(inside, picked.astype(object), np.nan)


def _match(wanted: Value, cells: Value, _exact: Value) -> Value:
    same = _comparison(operator.eq)(wanted, cells) == 1
    return np.where(same.any(axis=1), same.argmax(axis=1) + 1.0, np.nan)[:, None]


def _sum_if(keys: Value, wanted: Value, amounts: Value) -> Value:
    """SUMIF for a number to equal."""
    known, group = np.unique(_only_numbers(keys, np.inf), return_inverse=True)
    totals = np.bincount(group.ravel(), _only_numbers(amounts, 0).ravel())
    place = np.minimum(np.searchsorted(known, numbers(wanted)), len(known) - 1)
    return np.where(known[place] == numbers(wanted), totals[place], 0)


def _count(*values: Value) -> Value:
    return sum(_is_number(value).sum(axis=1, keepdims=True) for value in values) + np.zeros((1, 1))


def _beta_cumulative(x: Value, alpha: Value, beta: Value, _cumulative: Value) -> Value:
    return special.betainc(alpha, beta, x)


def _gamma_cumulative(x: Value, shape: Value, scale: Value, _cumulative: Value) -> Value:
    return special.gammainc(shape, x / scale)


def product_terms(*values: Value) -> Value:
    """The terms that SUMPRODUCT adds up."""
    return functools.reduce(operator.mul, [_only_numbers(value, 0) for value in values])


FUNCTIONS: dict[str, Callable[..., Value]] = {
    "+": _arithmetic(operator.add),
    "-": _arithmetic(operator.sub),
    "*": _arithmetic(operator.mul),
    "/": _arithmetic(operator.truediv),
    "^": _arithmetic(operator.pow),
    "&": _join,
    "=": _comparison(operator.eq),
    "<>": _comparison(operator.ne),
    "<": _comparison(operator.lt),
    ">": _comparison(operator.gt),
    "<=": _comparison(operator.le),
    ">=": _comparison(operator.ge),
    "ABS": _arithmetic(np.abs),
    "AND": _logical(np.logical_and),
    "BETA.DIST": _arithmetic(_beta_cumulative),
    "COUNT": _count,
    "EXP": _arithmetic(np.exp),
    "FIXED": _fixed,
    "GAMMA.DIST": _arithmetic(_gamma_cumulative),
    "GAMMALN": _arithmetic(special.gammaln),
    "INDEX": _index,
    "INT": _arithmetic(np.floor),
    "ISNUMBER": _is_number,
    "ISTEXT": _is_text,
    "LN": _arithmetic(np.log),
    "MATCH": _match,
    "MAX": _across(np.maximum, -np.inf),
    "MIN": _across(np.minimum, np.inf),
    "MOD": _arithmetic(np.mod),
    "N": _only_numbers,
    "NORM.S.INV": _arithmetic(special.ndtri),
    "OR": _logical(np.logical_or),
    "ROUND": _round,
    "ROUNDUP": _rounding(lambda scaled: np.ceil(scaled * (1 - 1e-15))),
    "SQRT": _arithmetic(np.sqrt),
    "SUM": _across(np.add, 0),
    "SUMIF": _sum_if,
}
