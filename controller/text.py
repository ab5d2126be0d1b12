"""The one place that reads a user's text file."""

import codecs
import os
import re
from pathlib import Path

from controller.errors import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1f]")
DOS_END_OF_FILE = "\x1a"
# Windows-1252 decodes nearly any bytes. These are not what Western text looks like in it: an accent or a
# dash in UTF-8, or four bytes in a row beyond ASCII that are not a ruled line, as in Cyrillic or Chinese.
NOT_WESTERN = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80|([\x80-\xff])(?!\1)[\x80-\xff]{3}")


def read_text(path: Path, max_bytes: int) -> str:
    """The file as UTF-8, UTF-16 or, failing those, Windows-1252, with every line ending as a line feed."""
    return decoded(path, read_bytes(path, max_bytes))


def decoded(path: Path, content: bytes) -> str:
    encoding = _encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        raise _not_text(path, error.object[: error.start].count(b"\n") + 1) from error
    # CR CR LF is what a Windows program leaves when it translates a line ending twice.
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip(DOS_END_OF_FILE)
    if control := CONTROL_CHARACTER.search(text):
        raise _not_text(path, text.count("\n", 0, control.start()) + 1)
    if encoding == "cp1252" and (foreign := NOT_WESTERN.search(content)):
        line = len(content[: foreign.end()].splitlines())
        raise InputError(f"{path}:{line}: the encoding is mixed or unknown; save the file as UTF-8")
    return text


def read_bytes(path: Path, max_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size  # 0 for a pipe
            content = b"" if size > max_bytes else file.read(-1 if size else max_bytes + 1)
    except FileNotFoundError as error:
        raise InputError(f"{path}: there is no such file; check the path") from error
    except IsADirectoryError as error:
        raise InputError(f"{path}: this is a directory; name a file in it") from error
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}); check the path and its owner"
        ) from error
    if max(size, len(content)) > max_bytes:
        raise InputError(f"{path}: too large, over {max_bytes:,} bytes; check that it is the right file")
    return content


def _encoding(content: bytes) -> str:
    for mark, encoding in BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows as a zero in the high byte of most characters.
    head = content[:512]
    if head[1::2].count(0) > len(head) / 4:
        return "utf-16-le"
    if head[::2].count(0) > len(head) / 4:
        return "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def _not_text(path: Path, line: int) -> InputError:
    return InputError(f"{path}:{line}: this is binary data or an unknown encoding; save it as UTF-8 text")
