"""`ccxl doctor`."""

import sys
from typing import Annotated

import typer


def command(
    workbooks: Annotated[
        list[str] | None,
        typer.Argument(metavar="[WORKBOOK]...", help="Workbooks whose formulas give trouble."),
    ] = None,
    excel: Annotated[
        bool, typer.Option("--excel", help="Also try every function in a hidden Excel.")
    ] = False,
    folder: Annotated[
        str | None,
        typer.Option("--in", metavar="FOLDER", help="The folder given to `ccxl install --to`."),
    ] = None,
) -> None:
    """Check the Excel add-in, and say how to mend what is wrong."""
    from ccxl.commands.doctor import doctor

    diagnosis = doctor(workbooks or (), excel=excel, folder=folder)
    lines = []
    for finding in diagnosis.findings:
        lines.append(f"{finding.level.value:<8} {finding.text}")
        if finding.fix:
            lines.append(f"{'':<8} Fix: {finding.fix}")
    count = len(diagnosis.problems)
    lines.append(f"{count or 'No'} problem{'' if count == 1 else 's'} found.")
    # Redirected output on Windows is in a code page that may lack the letters of a path.
    encoding = sys.stdout.encoding
    print("\n".join(lines).encode(encoding, "backslashreplace").decode(encoding))
    if count:
        raise typer.Exit(1)
