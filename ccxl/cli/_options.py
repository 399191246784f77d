"""Options that mean the same in every command. Shares arrive as fractions, durations as seconds."""

from collections.abc import Callable
from typing import Annotated, Any

import typer

from ccxl.errors import InputError
from ccxl.units import parse_amount, parse_seconds, parse_share


def _parsed_option(
    flag: str, text: str, parse: Callable[[str, str], float], metavar: str, **settings: Any
) -> Any:
    def parser(typed: str | float) -> float:
        try:
            return parse(flag, typed) if isinstance(typed, str) else typed
        except InputError as error:
            raise typer.BadParameter(str(error)) from error

    return typer.Option(flag, parser=parser, metavar=metavar, help=text, **settings)


def share_option(flag: str, text: str, **settings: Any) -> Any:
    """An option typed as 80%, 0.8 or 80."""
    return _parsed_option(flag, text, parse_share, "SHARE", **settings)


def seconds_option(flag: str, text: str, **settings: Any) -> Any:
    """An option typed as 240, 4:00 or 4min."""
    return _parsed_option(flag, text, parse_seconds, "SECONDS", **settings)


Output = Annotated[
    str,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        help="A .xlsx, .csv or .json file, or - for CSV on standard output.",
    ),
]
ServiceLevel = Annotated[
    float, share_option("--service-level", "Share of calls to answer in time: 80%, 0.8 or 80.")
]
AnswerTime = Annotated[float, seconds_option("--answer-time", "The wait that counts as in time.")]
Aht = Annotated[
    float | None, seconds_option("--aht", "Average handle time. Replaces the file's own column.")
]
Patience = Annotated[
    float | None,
    seconds_option("--patience", "Mean time a caller will wait. Without it, nobody hangs up."),
]
Lines = Annotated[
    int | None,
    typer.Option("--lines", help="Most calls in service plus waiting. Without it, no limit."),
]
Shrinkage = Annotated[
    float, share_option("--shrinkage", "Share of paid time not spent taking calls.")
]
MaxOccupancy = Annotated[
    float | None, share_option("--max-occupancy", "Highest share of agents' time on calls.")
]
MaxAbandon = Annotated[
    float | None, share_option("--max-abandon", "Highest share of callers who hang up.")
]
MaxAsa = Annotated[
    float | None, seconds_option("--max-asa", "Longest mean wait of answered calls.")
]
Definition = Annotated[
    str,
    typer.Option(
        "--definition", help="Service level counted as offered, answered, exclude_short or virtual."
    ),
]
Interval = Annotated[
    float | None,
    typer.Option("--interval", metavar="MINUTES", help="Interval length. Default: the file's own."),
]
Wage = Annotated[
    float | None, _parsed_option("--wage", "Cost of one paid hour.", parse_amount, "AMOUNT")
]
Currency = Annotated[str, typer.Option("--currency", help="Label for money, such as £ or EUR.")]
Seed = Annotated[int, typer.Option("--seed", help="The same seed gives the same result.")]
Estimates = Annotated[
    str | None,
    typer.Option(
        "--estimates",
        metavar="FILE",
        help="What `ccxl analyse` wrote. Supplies the handle time and patience not given here.",
    ),
]
