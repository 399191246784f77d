"""The options that say how to read a file, the same for every command."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

_OPTIONS: dict[str, tuple[Any, str, str]] = {
    "sheet": (str, "NAME", "The sheet to read, by name or number."),
    "queue": (str, "NAME", "Read only this queue."),
    "column": (list[str], "ROLE=HEADER", "Name a column, as in calls=Offered. May be repeated."),
    "date_order": (str, "dmy|mdy|ymd", "How to read a date such as 03/04/2025."),
    "decimal": (str, "point|comma", "The decimal mark, for a number such as 1,234."),
    "durations": (
        str,
        "UNIT",
        "Unit of durations whose header names none: seconds, minutes, hours, days, "
        "milliseconds, mm:ss or hh:mm.",
    ),
    "duplicates": (str, "sum|first|last", "What to do with an interval that comes twice."),
    "missing": (str, "zero|closed", "What blank calls and intervals with no row mean."),
    "file_interval": (float, "MINUTES", "The time that each row of the file covers."),
    "time_zone": (str, "ZONE", "Move times with a UTC offset to this zone: Europe/London."),
    "encoding": (str, "NAME", "The encoding of a text file, such as cp1250."),
    "separator": (str, "MARK", "The separator of a text file, such as ; or tab."),
}


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's `reading` parameter by the options that make up a ReadOptions."""

    @functools.wraps(command)
    def wrapper(*arguments: Any, **settings: Any) -> None:
        from ccxl.tables.options import ReadOptions, parse_columns

        given = {name: settings.pop(name, None) for name in _OPTIONS}
        columns = parse_columns(given.pop("column") or [])
        command(*arguments, reading=ReadOptions(columns=columns, **given), **settings)

    own = inspect.signature(command).parameters
    parameters = [parameter for name, parameter in own.items() if name != "reading"]
    parameters += [_parameter(name, *details) for name, details in _OPTIONS.items()]
    wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper


def _parameter(name: str, kind: Any, metavar: str, text: str) -> inspect.Parameter:
    flag = "--" + name.replace("_", "-")
    option = typer.Option(flag, metavar=metavar, help=text, rich_help_panel="Reading the file")
    return inspect.Parameter(
        name,
        inspect.Parameter.KEYWORD_ONLY,
        default=None,
        annotation=Annotated[kind | None, option],
    )
