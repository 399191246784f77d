"""LibreOffice Calc as an independent spreadsheet engine."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import openpyxl


def find_program():
    return shutil.which("soffice") or shutil.which("libreoffice")


class Office:
    def __init__(self, program, folder):
        self.program = program
        self.folder = Path(folder)

    def convert(self, paths, ending):
        """Save each file in another format, in one start of LibreOffice. Returns the new paths."""
        target = Path(tempfile.mkdtemp(dir=self.folder))
        profile = f"-env:UserInstallation={(self.folder / 'profile').as_uri()}"
        command = [self.program, profile, "--headless", "--convert-to", ending, "--outdir", target]
        subprocess.run([*command, *paths], check=True, capture_output=True, timeout=900)
        return [target / f"{Path(path).stem}.{ending.split(':')[0]}" for path in paths]

    def recalculate(self, path, *edits):
        """Recalculate one copy of a workbook for each dict of edits, and load its values.

        A key is a defined name or "Sheet!A1". Saving through openpyxl drops every stored result,
        so LibreOffice has to work out each formula itself.
        """
        folder = Path(tempfile.mkdtemp(dir=self.folder))
        copies = []
        for number, changes in enumerate(edits or [{}]):
            book = openpyxl.load_workbook(path)
            for place, value in changes.items():
                cell(book, place).value = value
            copies.append(folder / f"copy{number}.xlsx")
            book.save(copies[-1])
        return [
            openpyxl.load_workbook(copy, data_only=True) for copy in self.convert(copies, "xlsx")
        ]


def cell(book, place):
    """The cell or cells at a defined name or at "Sheet!A1"."""
    if "!" not in place:
        place = book.defined_names[place].attr_text
    sheet, address = place.rsplit("!", 1)
    return book[sheet.strip("'")][address.replace("$", "")]


def error_cells(book):
    return [
        f"{sheet.title}!{item.coordinate} {item.value}"
        for sheet in book
        for row in sheet.iter_rows()
        for item in row
        if item.data_type == "e"
    ]


def named(book, name):
    return cell(book, name).value


def table_under(book, sheet, first_header, length):
    """The columns, by header, of the table whose first header is given."""
    corner = next(c for row in book[sheet].iter_rows() for c in row if c.value == first_header)
    columns = book[sheet].iter_cols(
        min_col=corner.column, min_row=corner.row, max_row=corner.row + length, values_only=True
    )
    return {header: list(values) for header, *values in columns if header is not None}


def stored(path):
    return openpyxl.load_workbook(path, data_only=True)
