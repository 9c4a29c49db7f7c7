"""From a path to bytes, within the limits, and from any encoding to UTF-8."""

import codecs
import gzip
import io
import re
import zlib
from pathlib import Path

from .._validate import InputError
from ._cells import report

MAX_FILE_BYTES = 2_000_000_000
MAX_WORKBOOK_BYTES = 1_000_000_000
# A few stray cells far apart make a table that is huge, though its file is small.
MAX_CELLS = 50_000_000
MAX_COLUMNS = 20_000

_OTHER_KINDS = {
    b"%PDF": "a PDF",
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"PAR1": "a Parquet file",
}


def wrong_kind(name: str, kind: str) -> InputError:
    return InputError(f"{name} is {kind}: save the table as CSV, TSV or xlsx")


def check_size(what: str, size: int, limit: int, unit: str = "bytes") -> None:
    if size > limit:
        raise InputError(f"{what} is over the limit of {limit:,} {unit}")


def read_bytes(path: Path) -> bytes:
    """Return a file's contents, unpacked if it is gzipped."""
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is a {'folder' if path.is_dir() else 'device'}, not a file")
        check_size(path.name, path.stat().st_size, MAX_FILE_BYTES)
        data = path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"there is no file {path}") from None
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}") from None
    return _gunzip(data, path.name) if data.startswith(b"\x1f\x8b") else data


def _gunzip(data: bytes, name: str) -> bytes:
    what, unpacked = f"{name}, once unpacked,", io.BytesIO()
    try:
        with gzip.open(io.BytesIO(data)) as stream:
            while (size := unpacked.write(stream.read(1 << 24))) > 0:
                # The trailer's size is modulo 4 GB, and is noise in a small file cut short.
                stated = int.from_bytes(data[-4:], "little") * (size == 1 << 24)
                check_size(what, max(stated, unpacked.tell()), MAX_FILE_BYTES)
        return unpacked.getvalue()
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{name} is a damaged gzip file") from None


def as_utf8(data: bytes, name: str, encoding: str | None) -> bytes:
    """Return text as UTF-8 with no byte order mark, refusing what is not a table's text."""
    for start, kind in _OTHER_KINDS.items():
        if data.startswith(start):
            raise wrong_kind(name, kind)
    encoding = encoding or _marked_encoding(data)
    if encoding:
        try:
            data = data.decode(encoding).encode()
        except (LookupError, UnicodeError) as error:
            raise InputError(f"{name} cannot be read with encoding={encoding!r}: {error}") from None
    data = data.removeprefix(codecs.BOM_UTF8)
    head = data[:2000]
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", head)) > len(head) / 50:
        raise wrong_kind(name, "not text")
    if re.match(rb'\s*(\[\s*)?\{\s*"', head):
        raise wrong_kind(name, "JSON")
    if re.match(rb"\s*<(\?xml|!doctype|html|table)", head, re.IGNORECASE):
        raise wrong_kind(name, "HTML or XML")
    if not data.isascii():
        try:
            data.decode()
        except UnicodeError:
            data = _from_windows(data, name)
    if b"\0" in data:  # padding from a fixed-width export: pandas would cut the cell short there
        data = data.replace(b"\0", b" ")
    # pandas takes any line end, but the first rows are split at line feeds.
    if b"\r" in data and data.count(b"\r", 0, 200_000) != data.count(b"\r\n", 0, 200_001):
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data


def _marked_encoding(data: bytes) -> str | None:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a mark, Latin text in UTF-16 still shows a zero in every other byte.
    even, odd = data[0:200:2], data[1:200:2]
    if odd.count(0) > 0.8 * len(odd) and 0 not in even:
        return "utf-16-le"
    if even.count(0) > 0.8 * len(even) and 0 not in odd:
        return "utf-16-be"
    return None


def _from_windows(data: bytes, name: str) -> bytes:
    text = data.decode("cp1252", errors="replace")
    # Currency signs and dashes are safe to guess. Letters differ between code pages.
    if letter := re.search(r"[^\W\x00-\x7f]|\ufffd", text):
        near = text[max(letter.start() - 8, 0) : letter.end() + 8]
        report(
            f"{name} is not UTF-8 and was read as Windows-1252: "
            f"if {near!r} looks wrong, pass encoding="
        )
    return text.encode()
