"""Every cell function, declared once: name, arguments, help and example.

The UDF module, the add-in's VBA, the LAMBDA names and the reference page are all made from
`FUNCTIONS`. This package holds no maths and imports none until `Function.load` is called.

>>> BY_NAME["ErlangC"].signature
'ErlangC(agents, erlangs)'
>>> BY_NAME["AgentsForSL"].example_formula
'=AgentsForSL(80%, 20, 200, 180)'
"""

from ccxl.catalogue import costs, queues
from ccxl.catalogue.entries import Argument, Function, Kind, Layout

CATEGORY = "Call centre (ccxl)"
FUNCTIONS: tuple[Function, ...] = (*queues.FUNCTIONS, *costs.FUNCTIONS)
BY_NAME = {function.name: function for function in FUNCTIONS}

__all__ = ["BY_NAME", "CATEGORY", "FUNCTIONS", "Argument", "Function", "Kind", "Layout"]
