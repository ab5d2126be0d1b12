"""An Excel workbook's sheets as text, spelled as a clean CSV file would spell it."""

import io
import re
import struct
import warnings
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import IO, Any, NamedTuple
from xml.parsers import expat

from controller.errors import InputError

ZIP_MARK, XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
MAX_UNPACKED_BYTES = 2**30
MAX_RATIO, RATIO_FROM_BYTES = 100, 2**25  # sheets pack about ten to one
MAX_PARTS = 10_000
MAX_DEPTH = 64
MAX_SHEET_ROWS = 2**20  # Excel's own
MAX_CELLS = 30_000_000
# The libraries have no exception of their own for a damaged file: it surfaces as any of these.
BAD_BYTES = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, OSError, SyntaxError, RuntimeError)
BAD_VALUES = (LookupError, ValueError, TypeError, AssertionError, AttributeError, ArithmeticError)
LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
LAST_TIME_DAY = datetime(1900, 1, 2)  # 24:00 is stored as day 1 of the calendar

Values = Iterable[Iterable[Any]]


class Sheet(NamedTuple):
    name: str
    hidden: bool
    rows: list[list[str]]  # item 0 is row 1


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP_MARK, XLS_MARK))


def read_sheets(path: Path, content: bytes) -> list[Sheet]:
    from xlrd import XLRDError
    from xlrd.compdoc import CompDocError

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # about styles and extensions, which hold no data
            found = _xlsx(path, content) if content.startswith(ZIP_MARK) else _xls(content)
            return list(_sheets(path, found))
    except (XLRDError, CompDocError, *BAD_BYTES, *BAD_VALUES) as error:
        cause = f"this is no Excel workbook, or it is damaged or has a password ({str(error)[:80]})"
        raise InputError(f"{path}: {cause}; save it again as .xlsx, or save the sheet as CSV") from error


def _too_much(path: Path, cause: str) -> InputError:
    return InputError(f"{path}: the workbook {cause}; save the sheet as CSV")


def _xlsx(path: Path, content: bytes) -> Iterator[tuple[str, bool, Values]]:
    from openpyxl import load_workbook

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
        unpacked = sum(part.file_size for part in parts)  # zipfile reads no further than the size stated
        if len(parts) > MAX_PARTS:
            raise _too_much(path, f"has over {MAX_PARTS:,} parts")
        if unpacked > min(MAX_UNPACKED_BYTES, max(RATIO_FROM_BYTES, MAX_RATIO * len(content))):
            limit = f"{MAX_UNPACKED_BYTES:,} bytes or {MAX_RATIO} times its size"
            raise _too_much(path, f"is too large: it unpacks to {unpacked:,} bytes, over {limit}")
        for part in parts:
            with archive.open(part) as file:
                _check_xml(path, file)
    book = load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # many programs state them wrongly
        yield sheet.title, sheet.sheet_state != "visible", sheet.iter_rows(values_only=True)


def _check_xml(path: Path, file: IO[bytes]) -> None:
    depth = 0

    def enter(*_: object) -> None:
        nonlocal depth
        depth += 1
        if depth > MAX_DEPTH:
            raise _too_much(path, f"is nested over {MAX_DEPTH} levels deep")

    def leave(_: str) -> None:
        nonlocal depth
        depth -= 1

    def entity(*_: object) -> None:
        raise _too_much(path, "declares XML entities, which can expand without limit")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler, parser.EntityDeclHandler = enter, leave, entity
    try:
        parser.ParseFile(file)
    except expat.ExpatError:
        return  # a picture, or damage that openpyxl reports if it needs this part


def _xls(content: bytes) -> Iterator[tuple[str, bool, Values]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True, on_demand=True)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            if cell.value <= 1:
                return timedelta(days=cell.value)
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    for sheet in book:
        yield sheet.name, bool(sheet.visibility), (map(value, row) for row in sheet.get_rows())


def _sheets(path: Path, found: Iterable[tuple[str, bool, Values]]) -> Iterator[Sheet]:
    cells = 0
    for name, hidden, values in found:
        rows: list[list[Any]] = []
        for row in values:
            rows.append(list(row))
            cells += len(rows[-1]) or 1
            if len(rows) > MAX_SHEET_ROWS or cells > MAX_CELLS:
                raise _too_much(path, f"has over {MAX_SHEET_ROWS:,} rows in a sheet or {MAX_CELLS:,} cells")
        # A column that is all midnights holds dates, whose times may stand in the next.
        timed = {
            index
            for row in rows
            for index, value in enumerate(row)
            if isinstance(value, datetime) and value.time() != time()
        }
        yield Sheet(name, hidden, [[_text(value, i in timed) for i, value in enumerate(row)] for row in rows])


def _text(value: Any, timed: bool) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        text = f"{value:.15g}"
        return f"{text}0" if LIKE_THOUSANDS.fullmatch(text) else text  # here it is surely a decimal
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, datetime) and value < LAST_TIME_DAY:
        value = value - LAST_TIME_DAY + timedelta(days=2)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    if isinstance(value, datetime):  # stored as a fraction of a day, so a little off its second
        rounded = (value + timedelta(seconds=0.5)).replace(microsecond=0)
        return rounded.isoformat(" ") if timed else rounded.date().isoformat()
    return str(value)
