"""Python values as a sheet holds them: floats, text, logical values and blanks."""

import datetime
import math
from typing import Any

import numpy as np

from ccxl.formulas.functions import Value

_FIRST_DAY = datetime.date(1899, 12, 30)
_EPOCH = np.datetime64(_FIRST_DAY, "s")
_DAY = np.timedelta64(1, "D")
#: Shown in place of infinity, which a cell cannot hold.
NO_LIMIT = "no limit"


def cell_values(values: Any) -> Value:
    """Dates and times become Excel's serial numbers, and NaN becomes blank."""
    if hasattr(values, "dtype"):
        values = np.asarray(values)
        if values.dtype.kind in "Mm":
            values = (values - _EPOCH if values.dtype.kind == "M" else values) / _DAY
        if values.dtype.kind in "fiu" and np.isfinite(values).all():
            return values.astype(float)
        values = values.tolist()
    return np.array([_cell_value(item) for item in values], dtype=object)


def _cell_value(item: Any) -> float | str | bool | None:
    if item is None or isinstance(item, str):
        return item
    if isinstance(item, bool | np.bool_):
        return bool(item)
    if type(item).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(item, datetime.time):
        item = datetime.datetime.combine(_FIRST_DAY, item)
    if isinstance(item, datetime.date | np.datetime64):
        item = np.datetime64(item) - _EPOCH
    if isinstance(item, datetime.timedelta | np.timedelta64):
        item = np.timedelta64(item) / _DAY
    number = float(item)
    return None if math.isnan(number) else NO_LIMIT if math.isinf(number) else number
