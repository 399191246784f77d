"""Cell values in, a table of results out, by the rules of the catalogue. Needs no xlwings."""

from ccxl.excel.cells.evaluation import evaluate, evaluate_example

__all__ = ["evaluate", "evaluate_example"]
