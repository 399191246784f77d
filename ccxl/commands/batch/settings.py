"""What a scenario may set, and how each setting is read from a batch file."""

import difflib
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ccxl.errors import InputError
from ccxl.tables.options import parse_columns
from ccxl.units import parse_seconds, parse_share, read_number

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Scenario:
    """`settings` are parsed. A scenario that could not be read has a `fault` instead."""

    name: str
    settings: Mapping[str, Any] = field(default_factory=dict)
    fault: str = ""


def parse_growth(name: str, typed: str | float) -> float:
    """Read a change in calls: 10%, 0.1 or 10 for a rise, and -5% for a fall.

    >>> parse_growth("growth", "-5%"), parse_growth("growth", "+150%")
    (-0.05, 1.5)
    """
    text = str(typed).strip().removeprefix("'")
    size = _number(name, text.removesuffix("%"), signed=True)
    if size < -100:
        raise InputError(f"{name} is {text!r}. Calls cannot fall by more than 100%.")
    if text.endswith("%"):
        return size / 100
    return math.copysign(parse_share(name, abs(size)), size)


def _number(name: str, typed: Any, signed: bool = False) -> float:
    number = read_number(str(typed))
    if not math.isfinite(number) or (number < 0 and not signed):
        raise InputError(
            f"{name} is {typed!r}. It must be a number{'' if signed else ', 0 or more'}."
        )
    return number


def _text(name: str, typed: Any) -> str:
    if not isinstance(typed, str | int) or isinstance(typed, bool) or "\0" in str(typed):
        raise InputError(f"{name} is {typed!r}. It must be text.")
    return str(typed)


def _flag(name: str, typed: Any) -> bool:
    word = str(typed).strip().lower()
    if word not in ("true", "yes", "1", "false", "no", "0"):
        raise InputError(f"{name} is {typed!r}. It must be true or false.")
    return word in ("true", "yes", "1")


def _columns(name: str, typed: Any) -> dict[str, str]:
    if isinstance(typed, dict):
        return {role: _text(f"{name}.{role}", header) for role, header in typed.items()}
    return parse_columns(_text(name, typed).split(";"))


DURATIONS = ("aht", "patience", "answer_time", "max_asa")
NUMBERS = ("lines", "interval", "wage", "file_interval")
PATHS = ("forecast", "estimates")
SHARES = (
    *("service_level", "max_abandon", "max_occupancy"),
    *("shrinkage", "confidence", "forecast_error"),
)
_READING_TEXTS = (
    *("sheet", "queue", "date_order", "decimal", "durations", "duplicates", "missing"),
    *("time_zone", "encoding", "separator"),
)
READING = (*_READING_TEXTS, "columns", "file_interval")
PARSERS: dict[str, Callable[[str, Any], Any]] = {
    **dict.fromkeys(DURATIONS, parse_seconds),
    **dict.fromkeys(SHARES, parse_share),
    **dict.fromkeys(NUMBERS, _number),
    **dict.fromkeys((*PATHS, "definition", "currency", *_READING_TEXTS), _text),
    **dict.fromkeys(("values", "by_queue"), _flag),
    "growth": parse_growth,
    "columns": _columns,
}


def parse_setting(name: str, typed: Any, folder: Path) -> Any:
    """A path counts from `folder`. "none" takes away a value that the defaults gave."""
    if name not in PARSERS:
        raise unknown_setting(name)
    if name in (*DURATIONS, *SHARES, *NUMBERS) and str(typed).strip().lower() == "none":
        return None
    value = PARSERS[name](name, typed)
    # A batch file written on Windows should also work elsewhere.
    return folder / value.replace("\\", "/") if name in PATHS else value


def unknown_setting(name: str) -> InputError:
    close = difflib.get_close_matches(name.lower().replace(" ", "_"), PARSERS, n=1)
    hint = f"Did you mean {close[0]}?" if close else f"The settings are {', '.join(PARSERS)}."
    return InputError(f"{name!r} is not a setting. {hint}")


def check_version(place: str, version: object) -> None:
    if str(version) != str(FORMAT_VERSION):
        raise InputError(
            f"{place} is a batch file of version {version}, and this ccxl reads version "
            f"{FORMAT_VERSION}. If the number is right, upgrade ccxl."
        )
