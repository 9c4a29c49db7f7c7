"""What every reader shares: encodings, separators, headers, workbooks and limits."""

import gzip
import zipfile

import pandas as pd
import pytest

import stochdev_lite as sd
from stochdev_lite.readers._cells import delimited, files
from stochdev_lite.readers._cells import workbook as workbooks

CLEAN = "Claim,State,Amount\n1,CA,1234.5\n2,NY,20\n3,CA,1000000\n"
EXPECTED = pd.DataFrame(
    {"Claim": [1, 2, 3], "state": ["CA", "NY", "CA"], "amount": [1234.5, 20, 1e6]}
)
ROWS = [["Claim", "State", "Amount"], [1, "CA", 1234.5], [2, "NY", 20], [3, "CA", 1e6]]
READERS = [sd.read_claims, sd.read_elt, sd.read_oep, sd.read_triangle, lambda p: sd.read_yelt(p, 9)]


def is_expected(claims):
    pd.testing.assert_frame_equal(claims, EXPECTED)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_separators_and_line_ends(write, encoding, separator, end):
    text = CLEAN.replace(",20", ",€20").replace(",", separator).replace("\n", end)
    is_expected(sd.read_claims(write(text, encoding=encoding)))


@pytest.mark.parametrize(
    "text",
    [
        "Loss run, all states\n\n" + CLEAN,
        "Loss run,,\nPrinted:,2024-01-31,\nRows,3,\n,,\n" + CLEAN,
        '"A title that runs\nover two lines"\n' + CLEAN,
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Who,,Money\n" + CLEAN,
        "\n\n" + CLEAN.replace("\n2", "\n\n  \n,,\n\xa0\n2") + ",,\n\n",
        "".join(f",{line},,\n" for line in CLEAN.splitlines()),
        CLEAN.replace("5\n", "5,\n"),
        CLEAN.replace(",", " , "),
        CLEAN.replace("State,Amount", " STATE ,amount (USD)"),
        CLEAN.replace("CA,1234", "CA\0\0,1234"),
        CLEAN.rstrip(),
        '"Claim","State","Amount"\n"1","CA","1,234.5"\n"2","NY","20"\n"3","CA","1,000,000"\n',
    ],
)
def test_titles_padding_and_empty_rows_and_columns_change_nothing(write, text):
    is_expected(sd.read_claims(write(text)))


def test_gzip_a_text_path_and_a_misleading_extension(write):
    is_expected(sd.read_claims(str(write(gzip.compress(CLEAN.encode()), "claims.csv.gz"))))
    is_expected(sd.read_claims(write(CLEAN, "claims.xlsx")))


def test_a_guessed_code_page_is_reported_and_can_be_named(write):
    path = write("State,Amount\nТула,5\n", encoding="cp1251")
    with pytest.warns(UserWarning, match=r"Windows-1252.*encoding="):
        sd.read_claims(path)
    assert sd.read_claims(path, encoding="cp1251")["state"][0] == "Тула"
    with pytest.raises(sd.InputError, match="encoding='klingon'"):
        sd.read_claims(path, encoding="klingon")


def test_a_warning_points_at_the_caller(write):
    with pytest.warns(UserWarning) as caught:
        sd.read_claims(write(CLEAN + "Total,,1001254.5\n"))
    assert caught[0].filename == __file__


def test_an_error_names_the_row_that_a_spreadsheet_shows(write, workbook):
    with pytest.raises(sd.InputError, match=r"file.csv, row 6: 'Amount' must be a number, got 'x'"):
        sd.read_claims(write('Title\n\nNote,Amount\n"two\nlines",1\n\nb,x\n'))
    with pytest.raises(sd.InputError, match=r"book.xlsx, row 6: 'Amount' .* got '#DIV/0!'"):
        sd.read_claims(workbook(S=[["Title"], [], *ROWS[:2], [], [2, "NY", "#DIV/0!"]]))


@pytest.mark.parametrize("before", [1, 500])
def test_a_comma_outside_quotes_is_refused(write, before):
    text = "State,Amount\n" + "CA,5\n" * before + "NY,1,234\nCA,7\n"
    with pytest.raises(sd.InputError, match=f"row {before + 2}: the row has more cells"):
        sd.read_claims(write(text))


def test_stray_quotation_marks(write):
    with pytest.raises(sd.InputError, match="row 3: a quotation mark never closes"):
        sd.read_claims(write('Note,Amount\na,1\n"b,2\nc,3\n'))
    with pytest.warns(UserWarning, match="row 3: a quoted cell of 'Note' runs over"):
        sd.read_claims(write('Note,Amount\na,1\n"b,2\nc",3\n'))


def test_numbers_above_the_header_are_reported(write):
    with pytest.warns(UserWarning, match="above the header, in row 1,"):
        is_expected(sd.read_claims(write("0,TX,99\n" + CLEAN)))


def test_a_workbook(workbook):
    is_expected(sd.read_claims(workbook(Claims=ROWS, Unused=[])))
    offset = [["Loss run"], [], *[[None, *row] for row in ROWS]]
    is_expected(sd.read_claims(workbook(Claims=offset)))
    is_expected(sd.read_claims(workbook(Claims=[*ROWS[:3], [3, "CA", "1,000,000"]])))


def test_several_sheets_need_a_choice(workbook, write):
    with pytest.warns(UserWarning, match="only table among them was read; pass sheet='Claims'"):
        is_expected(sd.read_claims(workbook(Notes=[["Read me"]], Claims=ROWS)))
    path = workbook(Notes=[["Rows", 3]], Claims=ROWS)
    with pytest.raises(sd.InputError, match=r"sheets 'Notes' and 'Claims'; .* sheet='Claims'"):
        sd.read_claims(path)
    is_expected(sd.read_claims(path, sheet="claims"))
    with pytest.raises(sd.InputError, match="no sheet 'Paid', only"):
        sd.read_claims(path, sheet="Paid")
    with pytest.raises(sd.InputError, match="not a workbook"):
        sd.read_claims(write(CLEAN), sheet="Claims")


def test_a_formula_without_a_result_is_not_a_blank(workbook):
    with pytest.raises(sd.InputError, match="row 5: the formula in C5 has no stored result"):
        sd.read_claims(workbook(S=[*ROWS, [None, None, "=C2*2"]]))


def test_a_frame_is_read_like_a_file_and_left_alone(write):
    frame = pd.read_csv(write(CLEAN), dtype=str)
    frame.loc[0, "Amount"] = "$1,234.50"
    before = frame.copy()
    claims = sd.read_claims(frame)
    assert claims["amount"].tolist() == [1234.5, 20, 1e6]
    claims.iloc[0, 0] = "changed"
    pd.testing.assert_frame_equal(frame, before)
    is_expected(sd.read_claims(EXPECTED.set_index("Claim")))
    is_expected(sd.read_claims(EXPECTED.set_axis([7, 7, 2])))
    titled = pd.read_csv(write("Loss run,,\n" + CLEAN))
    assert sd.read_claims(titled)["amount"].tolist() == [1234.5, 20, 1e6]
    with pytest.raises(sd.InputError, match=r"the DataFrame, row 1: .* empty cell"):
        sd.read_claims(pd.DataFrame({"id": [1, 2], "amount": pd.array([5, None], "Int64")}))


@pytest.mark.parametrize("read", READERS)
@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf \r\n,,\n", "is empty"),
        (b"%PDF-1.7\n", "is a PDF"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old .xls"),
        (b'[{"amount": 1}]', "is JSON"),
        (b"<!DOCTYPE html><p>", "is HTML"),
        (bytes(range(256)) * 4, "is not text"),
        (b"PK\x03\x04 cut short", "damaged workbook"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "damaged gzip"),
        (b"name,colour\na,red\n", "has no .* column among 'name' and 'colour'"),
    ],
)
def test_an_empty_or_foreign_file_gets_one_sentence(write, read, content, message):
    with pytest.raises(sd.InputError, match=f"^file.csv .*{message}") as error:
        read(write(content))
    assert "\n" not in str(error.value)


@pytest.mark.parametrize("read", READERS)
def test_what_is_not_a_file(tmp_path, read):
    for path, message in [
        (tmp_path / "absent.csv", "there is no file .*absent.csv"),
        (tmp_path, "is a folder"),
        (42, "path must be a file's path or a DataFrame, got int"),
        (pd.DataFrame(), "is empty"),
    ]:
        with pytest.raises(sd.InputError, match=message):
            read(path)


@pytest.mark.parametrize("kind", ["triangle", "claims", "elt", "yelt", "oep"])
@pytest.mark.parametrize("reader", ["triangle", "claims", "elt", "yelt", "oep"])
def test_each_example_is_read_by_its_own_reader_and_points_the_others_there(kind, reader):
    def read():
        arguments = [2_000] if reader == "yelt" else []
        return getattr(sd, f"read_{reader}")(sd.data_path(f"examples/{kind}.csv"), *arguments)

    if kind == reader:
        assert read() is not None
    else:
        with pytest.raises(sd.InputError, match=f"looks like .* read_{kind} reads"):
            read()


def test_a_file_over_the_limit_is_refused_unread(tmp_path):
    with open(tmp_path / "huge.csv", "wb") as sparse:
        sparse.truncate(files.MAX_FILE_BYTES + 1)
    with pytest.raises(sd.InputError, match="over the limit of 2,000,000,000 bytes"):
        sd.read_claims(tmp_path / "huge.csv")


def test_limits_on_what_a_small_file_unpacks_to(write, workbook, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 20_000)
    monkeypatch.setattr(workbooks, "MAX_WORKBOOK_BYTES", 20_000)
    monkeypatch.setattr(delimited, "MAX_CELLS", 20_000)
    with pytest.raises(sd.InputError, match="once unpacked, is over the limit"):
        sd.read_claims(write(gzip.compress(b"amount\n" + b"1\n" * 20_000)))
    with pytest.raises(sd.InputError, match="once unpacked, is over the limit"):
        sd.read_claims(workbook(S=[["Amount"], *[[1]] * 1_000]))
    with pytest.raises(sd.InputError, match="over the limit of 20,000 cells"):
        sd.read_claims(write("amount" + "," * 99 + "\n1" * 300))
    monkeypatch.undo()
    with pytest.raises(sd.InputError, match="over the limit of 20,000 columns"):
        sd.read_claims(write("amount" + "," * 20_000 + "\n1"))
    with pytest.raises(sd.InputError, match="over the limit of 50,000,000 cells"):
        sd.read_claims(workbook(S=[["Amount"], *[[1]] * 4_000, {"XFD": 1}]))


def test_a_zip_that_is_no_workbook(tmp_path):
    with zipfile.ZipFile(tmp_path / "files.zip", "w") as archive:
        archive.writestr("claims.csv", CLEAN)
    with pytest.raises(sd.InputError, match="zip archive but not an xlsx"):
        sd.read_claims(tmp_path / "files.zip")
