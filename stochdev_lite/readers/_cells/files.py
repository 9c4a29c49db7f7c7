"""From a path or a buffer to bytes, within the limits, and from any encoding to UTF-8."""

import codecs
import gzip
import io
import os
import re
import zlib
from pathlib import Path
from typing import Any

from ..._validate import InputError
from .._words import check_size
from .cells import MAX_FILE_BYTES, Notes

_OTHER_KINDS = {
    rb"%PDF": "a PDF",
    rb'\s*(\[\s*)?\{\s*"': "JSON",
    rb"(?i)\s*<(\?xml|!doctype|html|table)": "HTML or XML",
}


def wrong_kind(name: str, kind: str) -> InputError:
    return InputError(f"{name} is {kind}: save the table as CSV, TSV or xlsx")


def read_bytes(source: Any, encoding: str | None) -> tuple[bytes, str, str | None]:
    """Return the contents, unpacked if they are gzipped, with their name and their encoding."""
    is_path = isinstance(source, str | os.PathLike)
    if not is_path and not hasattr(source, "read"):
        kind = type(source).__name__
        raise InputError(f"path must be a file's path or a DataFrame, got {kind}")
    label = source if is_path else getattr(source, "name", None)
    path = Path(os.path.expanduser(label) if isinstance(label, str | os.PathLike) else "the buffer")
    try:
        if is_path and path.exists() and not path.is_file():
            raise InputError(f"{path} is a {'folder' if path.is_dir() else 'device'}, not a file")
        if is_path or (label and path.is_file()):
            check_size(path.name, path.stat().st_size, MAX_FILE_BYTES)
        data = path.read_bytes() if is_path else source.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"there is no file {path}") from None
    except InputError:
        raise
    except UnicodeError:
        raise InputError(
            f"{path.name} is not in the encoding it was opened with; use 'rb'"
        ) from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read: {getattr(error, 'strerror', error)}") from None
    check_size(path.name, len(data), MAX_FILE_BYTES)
    if not data and not is_path:
        raise InputError(f"{path.name} is empty, or has already been read to its end")
    if isinstance(data, str):
        return data.encode(errors="replace"), path.name, None
    return _gunzip(data, path.name) if data[:2] == b"\x1f\x8b" else data, path.name, encoding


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


def as_utf8(data: bytes, name: str, encoding: str | None) -> tuple[bytes, Notes]:
    """Return text as UTF-8 with no byte order mark, refusing what is not a table's text."""
    if encoding := encoding or _marked_encoding(data):
        try:
            data = data.decode(encoding).encode()
        except (LookupError, UnicodeError) as error:
            raise InputError(f"{name} cannot be read with encoding={encoding!r}: {error}") from None
    data = data.removeprefix(codecs.BOM_UTF8)
    head, notes = data[:2000], []
    for start, kind in _OTHER_KINDS.items():
        if re.match(start, head):
            raise wrong_kind(name, kind)
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", head)) > len(head) / 50:
        raise wrong_kind(name, "not text")
    try:
        if not data.isascii():
            data.decode()
    except UnicodeError:
        data = (guess := data.decode("cp1252", errors="replace")).encode()
        # Currency signs and dashes are safe to guess. Letters differ between code pages.
        if letter := re.search(r"[^\W\x00-\x7f]|\ufffd", guess):
            near = guess[max(letter.start() - 8, 0) : letter.end() + 8]
            notes.append(
                f"{name} is not UTF-8 and was read as Windows-1252: if {near!r} looks right, "
                "pass encoding='cp1252', and if not, name its code page"
            )
    if b"\0" in data:  # padding from a fixed-width export: pandas would cut the cell short there
        data = data.replace(b"\0", b" ")
    # pandas takes any line end, but the first rows are split at line feeds.
    if b"\r" in data and data.count(b"\r", 0, 200_000) != data.count(b"\r\n", 0, 200_001):
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not re.search(rb'[^\s,;"]', data):
        raise InputError(f"{name} is empty")
    return data, tuple(notes)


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
