"""Buffers, other libraries' tables, and workbooks of every kind."""

import gzip
import io
import struct
import sys
import warnings
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import stochdev_lite as sd
from stochdev_lite.readers._cells import files, frames

# LibreOffice saved these from one xlsx workbook, with the sheets Claims, Paid and Curve.
BOOKS = Path(__file__).parent / "cases" / "workbooks"
TEXT = "Claim,State,Amount\n1,Québec,10.5\n2,NY,20\n"
ROWS = {"Claim": [1, 2], "state": ["Québec", "NY"], "amount": [10.5, 20]}


def is_expected(source, **options):
    assert sd.read_claims(source, **options).to_dict("list") == ROWS


def test_open_files_and_buffers(write, workbook):
    for mode, encoding in [("rb", None), ("r", "utf-8")]:
        with open(write(TEXT), mode, encoding=encoding) as file:
            is_expected(file)
            with pytest.raises(
                sd.InputError, match=r"file\.csv is empty, or has already been read"
            ):
                sd.read_claims(file)
        with pytest.raises(sd.InputError, match="closed file"):
            sd.read_claims(file)
    is_expected(io.StringIO(TEXT))
    is_expected(io.BytesIO(gzip.compress(TEXT.encode("utf-16"))))
    book = workbook(S=[list(ROWS), *zip(*ROWS.values(), strict=True)])
    is_expected(io.BytesIO(book.read_bytes()))
    with open(write(TEXT), encoding="ascii") as file, pytest.raises(sd.InputError, match="'rb'"):
        sd.read_claims(file)


def test_a_buffer_over_the_limit(monkeypatch):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 20)
    with pytest.raises(sd.InputError, match="the buffer is over the limit"):
        sd.read_claims(io.StringIO(TEXT))


def test_polars():
    polars = pytest.importorskip("polars")
    frame = polars.read_csv(TEXT.encode())
    is_expected(frame)
    is_expected(frame.lazy().cast({"State": polars.Categorical, "Amount": polars.Decimal(9, 2)}))
    long = "AY,As of,Paid\n2020,2020-12-31,5\n2020,2021-12-31,8\n2021,2021-12-31,6\n"
    triangle = sd.read_triangle(polars.read_csv(long.encode(), try_parse_dates=True))
    np.testing.assert_array_equal(triangle, [[5, 8], [6, np.nan]])


def test_arrow_and_parquet(write, tmp_path, monkeypatch):
    pyarrow = pytest.importorskip("pyarrow")
    frame = pd.read_csv(write(TEXT), dtype_backend="pyarrow")
    is_expected(frame)
    is_expected(pyarrow.Table.from_pandas(frame))
    frame.to_parquet(path := tmp_path / "claims.parquet")
    is_expected(path)
    with pytest.raises(sd.InputError, match="damaged Parquet"):
        sd.read_claims(write(path.read_bytes()[:-20]))
    monkeypatch.setattr(frames, "MAX_FILE_BYTES", 20)
    with pytest.raises(sd.InputError, match="once unpacked, is over the limit"):
        sd.read_claims(path)


@pytest.mark.parametrize("backend", ["numpy_nullable", "pyarrow"])
@pytest.mark.parametrize("kind", ["triangle", "claims", "elt", "yelt", "oep"])
def test_every_reader_takes_pandas_other_dtypes(kind, backend):
    if backend == "pyarrow":
        pytest.importorskip("pyarrow")
    path, years = sd.data_path(f"examples/{kind}.csv"), [2_000] * (kind == "yelt")
    ours, plain = (
        getattr(sd, f"read_{kind}")(source, *years)
        for source in (pd.read_csv(path, dtype_backend=backend), path)
    )
    part = {"claims": "amount", "elt": "mean", "yelt": "loss", "oep": "losses"}.get(kind, "values")
    np.testing.assert_allclose(getattr(ours, part), getattr(plain, part))


def test_parquet_without_pyarrow(write, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(sd.InputError, match="Parquet file: install pyarrow"):
        sd.read_claims(write(b"PAR1"))


def test_chainladder():
    warnings.simplefilter("ignore", DeprecationWarning)  # its own use of pandas
    raa = pytest.importorskip("chainladder").load_sample("raa")
    for form in (raa, raa.cum_to_incr(), raa.dev_to_val()):
        triangle = sd.read_triangle(form)
        np.testing.assert_allclose(triangle, raa.values[0, 0])
        assert (triangle.index[0], triangle.columns[-1]) == (1981, 120)


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_one_workbook_in_each_format(kind):
    path = BOOKS / f"book.{kind}"
    with pytest.raises(sd.InputError, match="sheets 'Claims', 'Paid' and 'Curve'"):
        sd.read_claims(path)
    claims = sd.read_claims(path, sheet=0, amount="Medical", where={"State": "NY"})
    assert claims[["Claim", "amount"]].to_numpy().tolist() == [[1, 10], [2, 20]]
    triangle = sd.read_triangle(path, sheet="paid")
    assert triangle.fillna(0).to_dict() == {12: {2020: 5, 2021: 6}, 24: {2020: 10, 2021: 0}}
    if kind == "xlsx":
        assert sd.read_oep(path, sheet=-1).probabilities.tolist() == [0.01, 0.004]
    else:
        with pytest.raises(sd.InputError, match="does not tell; save it as xlsx"):
            sd.read_oep(path, sheet=-1)


def xlsb(last_row, last_column):
    """Return the least that makes a binary workbook: "Amount" above 7.5."""

    def record(kind, body=b""):
        code = bytes([kind]) if kind < 128 else bytes([kind % 128 + 128, kind // 128])
        return code + bytes([len(body)]) + body

    def wide(word):
        return struct.pack("<I", len(word)) + word.encode("utf-16-le")

    def row(number, kind, value):
        return record(0, struct.pack("<I", number) + bytes(21)) + record(kind, bytes(8) + value)

    extent = record(148, struct.pack("<4I", 0, last_row, 0, last_column))
    cells = row(0, 6, wide("Amount")) + row(1, 5, struct.pack("<d", 7.5))
    sheets = record(156, bytes(8) + wide("rId1") + wide("S")) + record(144) + record(132)
    link = '<Relationships><Relationship Id="{}" Type="{}" Target="{}"/></Relationships>'
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for part, content in {
            "_rels/.rels": link.format("rId1", kind + "officeDocument", "xl/workbook.bin"),
            "xl/_rels/workbook.bin.rels": link.format(
                "rId1", kind + "worksheet", "worksheets/s.bin"
            ),
            "xl/workbook.bin": sheets,
            "xl/worksheets/s.bin": extent + record(145) + cells + record(146) + record(130),
        }.items():
            archive.writestr(part, content)
    return buffer.getvalue()


def test_a_binary_workbook(write):
    assert sd.read_claims(write(xlsb(1, 0)))["amount"].tolist() == [7.5]
    with pytest.raises(sd.InputError, match="over the limit of 50,000,000 cells"):
        sd.read_claims(write(xlsb(1_048_575, 16_383)))


def test_a_stray_value_far_down_an_ods_sheet():
    row = '<table:table-row table:number-rows-repeated="1000000">{}</table:table-row>'
    cell = '<table:table-cell table:number-columns-repeated="99" office:value-type="float"/>'
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", f"<table:table>{row.format(cell)}</table:table>")
    with pytest.raises(sd.InputError, match="over the limit of 50,000,000 cells"):
        sd.read_claims(io.BytesIO(buffer.getvalue()))


def edited(path, *merged, **cells):
    book = openpyxl.load_workbook(path)
    for address, value in cells.items():
        book.active[address] = value
    for span in merged:
        book.active.merge_cells(span)
    book.save(path)
    return path


def test_a_stray_value_in_the_last_cell_is_refused_unread(workbook, monkeypatch):
    path = edited(workbook(S=[["Amount"], [1]]), XFD1048576=1)
    monkeypatch.delattr(openpyxl.worksheet._read_only.ReadOnlyWorksheet, "iter_rows")
    with pytest.raises(sd.InputError, match="over the limit of 50,000,000 cells"):
        sd.read_claims(path, sheet=0)


def test_an_uncalculated_formula_matters_only_where_it_is_read(workbook):
    path = workbook(S=[["Claim", "Amount", "Ratio"], [1, 5, "=B2/2"]])
    assert sd.read_claims(path)["amount"].tolist() == [5]
    with pytest.raises(sd.InputError, match="the formula in C2 has no stored result"):
        sd.read_claims(path, amount="Ratio")


def test_a_merged_amount_is_not_counted_twice(workbook):
    path = edited(workbook(S=[["Claim", "Amount"], [1, 5], [2]]), "B2:B3")
    with pytest.raises(sd.InputError, match="one amount merged over several rows"):
        sd.read_claims(path)


def test_a_sheet_named_as_a_number_comes_before_a_position(workbook):
    path = workbook(**{"1": [["Amount"], [1]], "2": [["Amount"], [2]]})
    assert [sd.read_claims(path, sheet=n)["amount"][0] for n in (0, 1, 2)] == [1, 1, 2]
    with pytest.raises(sd.InputError, match="no sheet 3"):
        sd.read_claims(path, sheet=3)


def test_a_header_in_two_tiers(workbook):
    rows = [["No", "Paid", None, "Reserve"], [None, "Ind", "Med", "Ind", "Med"], [1, 2, 4, 8, 16]]
    path = edited(workbook(S=rows), "A1:A2", "B1:C1", "D1:E1")
    assert sd.read_claims(path, amount=["Paid Med", "Reserve Med"])["amount"].tolist() == [20]
