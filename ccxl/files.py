"""Writing files so that a failure or an interruption loses nothing."""

import contextlib
import os
import secrets
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from ccxl.errors import InputError

PathLike = str | os.PathLike[str]


def check_destination(path: PathLike, inputs: Iterable[object] = ()) -> None:
    """Refuse a destination that is one of the inputs, is a folder, or is open in Excel."""
    path = Path(path)
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Give a file name.")
        if not path.parent.is_dir():
            raise InputError(f"Cannot write {path}: the folder {path.parent} does not exist.")
        if not path.exists():
            return
        sources = [Path(source) for source in inputs if isinstance(source, str | os.PathLike)]
        if any(source.exists() and path.samefile(source) for source in sources):
            raise InputError(f"{path} is also the input. Choose another name for the output.")
        for owner in (f"~${path.name}", f".~lock.{path.name}#"):
            if os.path.lexists(path.with_name(owner)):
                raise InputError(
                    f"{path} is open in Excel or LibreOffice. Close it and try again. If it is "
                    f"not open, delete the hidden file {owner} beside it."
                )
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error


@contextlib.contextmanager
def atomic_write(path: PathLike) -> Iterator[BinaryIO]:
    """Yield a binary file that takes the place of `path` only once it is complete."""
    path = Path(path)
    check_destination(path)
    partial = path.with_name(f".ccxl-{secrets.token_hex(6)}.part")
    try:
        with partial.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except PermissionError as error:
        raise InputError(
            f"Cannot write {path}. If it is open in Excel, close it and try again. Otherwise "
            "choose a folder that you may write to."
        ) from error
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()
