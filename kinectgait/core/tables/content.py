"""A file's bytes and text, however it was packed and encoded."""

import codecs
import gzip
import zlib
from dataclasses import dataclass
from pathlib import Path

from kinectgait.core.errors import InputError
from kinectgait.core.notice import Notice

MAX_BYTES = 256 * 2**20  # unpacked; two hours of Azure Kinect body tracking
SNIFF_BYTES = 4096
GZIP_MAGIC = b"\x1f\x8b"
WORKBOOK_MAGIC = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
PHOTO_MAGIC = (b"\x89PNG", b"\xff\xd8\xff")
PDF_MAGIC = b"%PDF-"
# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class Text:
    """`name` is for messages. `guessed` says that the bytes were not Unicode and were read as Western."""

    name: str
    body: str
    guessed: bool = False


def read_start(path: Path, count: int) -> bytes:
    """Up to `count` bytes of the file, unpacked if it is gzipped."""
    if not path.is_file():
        problem = "is not a file" if path.exists() else "does not exist"
        raise InputError(f"{path} {problem}. Check the name and the folder.")
    try:
        with path.open("rb") as file:
            packed = file.read(2) == GZIP_MAGIC
            file.seek(0)
            return gzip.GzipFile(fileobj=file).read(count) if packed else file.read(count)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"{path.name} is a damaged or cut-off gzip file. Copy it again.") from error
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check that you may open it.") from error


def read_bytes(path: Path) -> bytes:
    too_large = path.is_file() and path.stat().st_size > MAX_BYTES
    data = b"" if too_large else read_start(path, MAX_BYTES + 1)
    if too_large or len(data) > MAX_BYTES:
        raise InputError(f"{path.name} holds more than {MAX_BYTES >> 20} MB. Split it into shorter files.")
    if not data:
        raise InputError(f"{path.name} is empty. Save or copy it again.")
    return data


def cut_short(name: str) -> Notice:
    return Notice("cut_short", f"{name} was cut short, and is read as far as it goes. Copy it again.")


def decode(data: bytes, name: str) -> Text:
    """The text, with every line ended by a line feed alone."""
    if data.startswith(WORKBOOK_MAGIC):
        raise InputError(f"{name} is a workbook or an archive. Unpack it, or save the sheet as CSV UTF-8.")
    if data.startswith((*PHOTO_MAGIC, PDF_MAGIC)):
        raise InputError(f"{name} is a picture or a PDF. Give the recording or the table itself.")
    body, guessed = _decoded(data)
    # A recorder that crashed leaves zeros at the end, and DOS programs an end-of-file mark.
    body = body.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in body:
        raise InputError(f"{name} is damaged, or is not a kind of file that can be read. Export it again.")
    return Text(name, body.replace("\r\n", "\n").replace("\r", "\n"), guessed)


def _decoded(data: bytes) -> tuple[str, bool]:
    if wide := _wide_encoding(data):
        return data.decode(wide, "replace"), False
    try:
        return data.decode(), False
    except UnicodeDecodeError:
        # Bytes that are valid UTF-8 stay so: a file edited on two systems can hold both encodings.
        return data.decode("utf-8", "surrogateescape").translate(_WESTERN), True


_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:SNIFF_BYTES]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
