"""LibreOffice Calc as an independent spreadsheet engine."""

import re
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import openpyxl

_STORED_RESULT = re.compile(
    r'(<c r="\w+" s="\d+")(?: t="\w+")?>(<f[^>]*/>|<f[^>]*>[^<]*</f>)<v>[^<]*</v>'
)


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

        A key is a defined name or "Sheet!A1". Every stored result is removed first, so LibreOffice
        has to work out each formula itself.
        """
        folder = Path(tempfile.mkdtemp(dir=self.folder))
        copies = [
            _edited(path, changes, folder / f"copy{number}.xlsx")
            for number, changes in enumerate(edits or [{}])
        ]
        return [stored(copy) for copy in self.convert(copies, "xlsx")]


def _edited(path, changes, target):
    """Edit the XML itself: openpyxl would take minutes to spell out the filled-down formulas."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    book = openpyxl.load_workbook(path, read_only=True)
    book.close()
    for place, value in changes.items():
        sheet, address = _locate(book, place)
        part = f"xl/worksheets/sheet{book.sheetnames.index(sheet) + 1}.xml"
        parts[part] = _with_cell(parts[part], address, value)
    with zipfile.ZipFile(target, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, _STORED_RESULT.sub(r"\1>\2", xml))
    return target


def _with_cell(xml, address, value):
    content = "/>" if value is None else f"><v>{value}</v></c>"
    if isinstance(value, str):
        content = f' t="inlineStr"><is><t>{escape(value)}</t></is></c>'
    old = re.search(rf'(<c r="{address}" s="\d+")(/>|.*?</c>)', xml)
    if old is None:
        row = f'<row r="{re.sub("[A-Z]", "", address)}"'
        assert row not in xml, "a new cell must be in a new row"
        return xml.replace("</sheetData>", f'{row}><c r="{address}"{content}</row></sheetData>')
    assert " ref=" not in old[2], "the first cell of a filled-down column holds its formula"
    return xml[: old.start()] + old[1] + content + xml[old.end() :]


def _locate(book, place):
    if "!" not in place:
        place = book.defined_names[place].attr_text
    sheet, address = place.rsplit("!", 1)
    return sheet.strip("'"), address.replace("$", "")


def cell(book, place):
    """The cell or cells at a defined name or at "Sheet!A1"."""
    sheet, address = _locate(book, place)
    return book[sheet][address]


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
