"""A minimal xlsb writer, since no free spreadsheet saves the format."""

import struct
import zipfile

_RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def write_xlsb(path, cells):
    """`cells` maps (row, column), from 0, to a number or a text."""
    sheet = struct.pack("<II", 0, 1) + _text("rId1") + _text("Data")
    book = [(131, b""), (143, b""), (156, sheet), (144, b""), (157, bytes(26)), (132, b"")]
    records = [(129, b""), (148, bytes(16)), (145, b"")]
    for (row, column), value in sorted(cells.items()):
        place = struct.pack("<II", column, 0)
        cell = (6, _text(value)) if isinstance(value, str) else (5, struct.pack("<d", value))
        records += [(0, struct.pack("<I", row) + bytes(13)), (cell[0], place + cell[1])]
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("_rels/.rels", _link("officeDocument", "xl/workbook.bin"))
        archive.writestr("xl/_rels/workbook.bin.rels", _link("worksheet", "worksheets/sheet1.bin"))
        archive.writestr("xl/workbook.bin", _records(book))
        archive.writestr("xl/worksheets/sheet1.bin", _records([*records, (146, b""), (130, b"")]))
    return path


def _link(kind, target):
    link = f'<Relationship Id="rId1" Type="{_RELATIONSHIPS}/{kind}" Target="{target}"/>'
    return f"<Relationships>{link}</Relationships>"


def _text(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _records(records):
    return b"".join(_varint(kind) + _varint(len(body)) + body for kind, body in records)


def _varint(number):
    return bytes([number] if number < 128 else [number & 127 | 128, number >> 7])
