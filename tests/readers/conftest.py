import warnings

import openpyxl
import pytest


@pytest.fixture(autouse=True)
def no_unexpected_warning():
    """A reader reports by warning, so one that a test does not expect fails it."""
    with warnings.catch_warnings(action="error"):
        yield


@pytest.fixture
def write(tmp_path):
    def save(content, name="file.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return save


@pytest.fixture
def workbook(tmp_path):
    def save(formats=None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            page = book.create_sheet(title)
            for row in rows:
                page.append(row)
            for cell, code in (formats or {}).items():
                page[cell].number_format = code
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save
