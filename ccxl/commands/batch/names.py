"""File names from users' text: inside the folder, valid on Windows, and all different."""

import re
import unicodedata
from collections.abc import Iterable

COMPARISON = "comparison.xlsx"
_LONGEST = 60
_DEVICES = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\.|$)", re.IGNORECASE)


def file_names(names: Iterable[str]) -> list[str]:
    """One workbook name for each name, different even where letter case does not count.

    >>> file_names(["Sales", "SALES", "../Care", "Comparison"])
    ['Sales.xlsx', 'SALES (2).xlsx', 'Care.xlsx', 'Comparison (2).xlsx']
    """
    taken, files = {_folded(COMPARISON)}, []
    for stem in map(_stem, names):
        file, copy = f"{stem}.xlsx", 1
        while _folded(file) in taken:
            copy += 1
            file = f"{stem} ({copy}).xlsx"
        taken.add(_folded(file))
        files.append(file)
    return files


def _stem(name: str) -> str:
    letters = (
        " " if unicodedata.category(letter)[0] in "CZ" else letter
        for letter in unicodedata.normalize("NFC", name)
    )
    # Excel cannot link to a file with square brackets, and ~$ marks its lock files.
    stem = re.sub(r'[<>:"/\\|?*\[\]~]+', "-", " ".join("".join(letters).split()))
    stem = stem.lstrip(" .-")[:_LONGEST].rstrip(" .-") or "plan"
    return f"_{stem}" if _DEVICES.match(stem) else stem


def _folded(file: str) -> str:
    return unicodedata.normalize("NFKC", file).upper().casefold()
