"""Excel's errors on their way to and from Python.

pywin32 delivers an error cell as an integer, but cannot send one back. So a fault travels as text,
"#NUM! the reason", and the add-in's VBA turns it into the real error and keeps the reason.
"""

ERROR_NUMBERS = {
    "#NULL!": 2000,
    "#DIV/0!": 2007,
    "#VALUE!": 2015,
    "#REF!": 2023,
    "#NAME?": 2029,
    "#NUM!": 2036,
    "#N/A": 2042,
    "#GETTING_DATA": 2043,
    "#SPILL!": 2045,
    "#CONNECT!": 2046,
    "#BLOCKED!": 2047,
    "#UNKNOWN!": 2048,
    "#FIELD!": 2049,
    "#CALC!": 2050,
}
_LABELS = {number: label for label, number in ERROR_NUMBERS.items()}
_FIRST_STATUS_CODE = 0x800A0000 - 2**32


def error_label(value: object) -> str | None:
    """The error that a value from COM stands for, if any. Numbers in cells are always floats.

    >>> error_label(-2146826246), error_label(-2146826246.0)
    ('#N/A', None)
    """
    if type(value) is int and 2000 <= value - _FIRST_STATUS_CODE < 2100:
        return _LABELS.get(value - _FIRST_STATUS_CODE, "#VALUE!")
    return None


def wrong_number(reason: str) -> str:
    return f"#NUM! {reason}"


def wrong_type(reason: str) -> str:
    return f"#VALUE! {reason}"


def passed_on(label: str, name: str) -> str:
    return f"{label} {name} is already {label}. Look at the cell or formula that supplies it."


class WholeResultError(Exception):
    """A fault that leaves nothing to spill. Its message is the fault's text."""
