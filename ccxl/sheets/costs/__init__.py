"""The cost-driver workbook: the paper's Table 2, and the same strategies from the exact model."""

from ccxl.costs import CostInputs
from ccxl.sheets.costs.exact import add_exact_model
from ccxl.sheets.costs.replica import add_table_2
from ccxl.sheets.kit import Book


def costs_book(inputs: CostInputs | None = None) -> Book:
    book = Book("Cost drivers")
    add_table_2(book)
    add_exact_model(book, inputs or CostInputs())
    return book
