"""The xlwings UDFs: one for each function of the catalogue, under its name in Excel.

ccxl.xlam calls these, and xlwings' own add-in can import them from the module `ccxl.excel.udfs`.
"""

import inspect
from collections.abc import Callable
from typing import Any

import xlwings as xw

from ccxl.catalogue import CATEGORY, FUNCTIONS, Function
from ccxl.excel.cells import evaluate


def _make_udf(function: Function) -> Callable[..., Any]:
    def call(*given: object) -> Any:
        return evaluate(function, *given)

    udf: Any = call
    udf.__name__ = udf.__qualname__ = function.name
    udf.__doc__ = function.help
    # xlwings reads annotations as converters, and the signature as the arguments in Excel.
    udf.__annotations__ = {}
    udf.__signature__ = inspect.Signature(
        [
            inspect.Parameter(
                argument.name,
                inspect.Parameter.POSITIONAL_OR_KEYWORD,
                default=None if argument.optional else inspect.Parameter.empty,
            )
            for argument in function.arguments
        ]
    )
    # xlwings' default converter makes errors look blank, and visits every cell in both directions.
    for argument in function.arguments:
        udf = xw.arg(argument.name, "raw", doc=argument.help)(udf)
    udf = xw.ret("raw")(udf)
    # Last, because each of the other decorators resets the category.
    return xw.func(category=CATEGORY)(udf)


globals().update({function.name: _make_udf(function) for function in FUNCTIONS})
__all__ = [function.name for function in FUNCTIONS]
