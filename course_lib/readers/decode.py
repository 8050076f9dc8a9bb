"""From the bytes of a text file to text, whatever saved it."""

import codecs
import os
import re
import unicodedata
from pathlib import Path
from typing import TypeGuard

from course_lib.core.errors import DataError

MOST_BYTES = 50_000_000

# UTF-32's mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_NOT_TEXT = {
    b"%PDF": "a PDF. Copy the table from it, and paste that",
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook. Save it as plain xlsx",
    b"\x1f\x8b": "compressed. Unpack it first",
    b"\x89PNG": "a picture. Type or paste the numbers",
    b"\xff\xd8\xff": "a picture. Type or paste the numbers",
}
_INVISIBLE = re.compile(
    r"\x1b\[[\d;]*m|[\x00\x1a\xad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]"
)
_SPACES = re.compile(r"[\xa0\u2000-\u200a\u202f\u3000]")
_FULL_WIDTH = re.compile(r"[\uff01-\uff5e]")
_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")


def read_bytes(path: str | os.PathLike[str], most: int = MOST_BYTES) -> bytes:
    """A file's contents, if it has no more than `most` bytes."""
    try:
        with Path(path).expanduser().open("rb") as file:
            data = file.read(most + 1)
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise DataError(f"Cannot read {path}: {reason}. Check the file's path.") from error
    check_size(len(data), most)
    return data


def check_size(size: int, most: int = MOST_BYTES) -> None:
    """Refuse data of more than `most` bytes."""
    if size > most:
        raise DataError(
            f"The data is over the limit of {most / 1e6:,.0f} MB unpacked. "
            "Save the table alone in a file of its own."
        )


def is_workbook(content: str | bytes) -> TypeGuard[bytes]:
    """Whether the contents are zipped, as those of an xlsx file are."""
    return isinstance(content, bytes) and content.startswith(b"PK\x03\x04")


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be assumed.

    Bytes that are not UTF-8 are read as Windows-1252. Digits and separators are the same in all
    the usual code pages, so a wrong assumption can garble a label but not an amount.

    >>> decode("1;2".encode("utf-16"))
    ('1;2', [])
    """
    for start, advice in _NOT_TEXT.items():
        if data.startswith(start):
            raise DataError(f"The file is {advice}.")
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(data) or "utf-8"
    try:
        return data.decode(encoding), []
    except LookupError:
        raise DataError(f"{encoding!r} is not an encoding. Try utf-8 or cp1252.") from None
    except UnicodeError as error:
        if encoding != "utf-8":
            raise DataError(
                f"The file is not {encoding} text ({error}). Name its `encoding`."
            ) from error
    if re.search(rb"[\x01-\x08]", data[:2000]):
        raise DataError("The file is not text or an xlsx workbook. Save it as CSV or xlsx.")
    text = _STRAY_BYTE.sub(
        lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"),
        data.decode("utf-8", "surrogateescape"),
    )
    return text, ["The file is read as Windows-1252. If a label looks wrong, set `encoding`."]


def _unmarked_utf16(data: bytes) -> str | None:
    start = data[:400]
    for name, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(start) / 4:
            return name
    return None


def tidy(text: str) -> str:
    """Text with one kind of line end, space and digit, and nothing invisible.

    Compatibility normalisation would do more than this: it turns the footnote in 150² into 1502.
    """
    text = _INVISIBLE.sub("", text).replace("\r\n", "\n").replace("\r", "\n").replace("\f", "\n")
    if text.isascii():
        return text
    text = _FULL_WIDTH.sub(lambda wide: chr(ord(wide[0]) - 0xFEE0), _SPACES.sub(" ", text))
    return unicodedata.normalize("NFC", text)
