import openpyxl
import pytest

from ccxl.errors import InputError
from ccxl.tables import ReadOptions, read_intervals


@pytest.fixture
def save(tmp_path):
    """Save text, bytes, rows or {title: rows} as a file."""

    def save(content, name=None):
        if isinstance(content, str | bytes):
            path = tmp_path / (name or "calls.csv")
            path.write_bytes(content.encode() if isinstance(content, str) else content)
            return path
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in (content if isinstance(content, dict) else {"Data": content}).items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(path := tmp_path / (name or "calls.xlsx"))
        return path

    return save


@pytest.fixture
def read(save):
    def read(content, interval=None, **options):
        return read_intervals(save(content), ReadOptions(**options), interval=interval)

    return read


@pytest.fixture
def refusal(read):
    """The message with which a file is refused."""

    def refusal(content, **options):
        with pytest.raises(InputError) as error:
            read(content, **options)
        return str(error.value)

    return refusal
