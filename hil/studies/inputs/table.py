"""A delimited text file as rows that remember their lines, so that every error can name one."""

import csv
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from controller.errors import InputError
from controller.text import read_text

MAX_BYTES = 64 * 2**20
SAMPLE_ROWS = 200
MAX_CELL = 200  # characters; no number, time or name is near it, and patterns are slow on far longer text
COMMENT = re.compile(r'[" ]*#(?!N/[AD]|\S*[!?])')  # but not a spreadsheet's #N/A or #DIV/0!
WORKBOOKS = {".xls", ".xlsx", ".xlsm", ".ods"}


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index].strip()[:MAX_CELL] if index < len(self.cells) else ""

    @property
    def width(self) -> int:
        """The number of cells, less the empty ones that a spreadsheet pads a row with."""
        width = len(self.cells)
        while width and not self.cells[width - 1].strip():
            width -= 1
        return width


@dataclass(frozen=True)
class Table:
    path: Path
    head: str  # the first lines as written, comments included
    delimiter: str
    rows: list[Row]  # without blank rows and comments

    def error(self, line: int | None, cause: str, fix: str) -> InputError:
        return _error(self.path, line, cause, fix)


def quoted(cell: str) -> str:
    return repr(cell if len(cell) <= 40 else cell[:40] + "...")


def read_table(path: Path) -> Table:
    if path.suffix.lower() in WORKBOOKS:
        raise _error(path, None, "spreadsheet workbooks are not read", "save the sheet as CSV")
    written = read_text(path, MAX_BYTES).split("\n")
    lines = ["" if COMMENT.match(line) else line for line in written]
    delimiter = _delimiter(lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows, line = [], 1
    try:
        for cells in reader:
            if any(map(str.strip, cells)):
                rows.append(Row(line, cells))
            if reader.line_num > line and len(rows) > 1 and _swallows_rows(cells, delimiter):
                raise csv.Error("a quotation mark is never closed")
            line = reader.line_num + 1
    except csv.Error as problem:
        fix = "look for a stray quotation mark"
        raise _error(path, line, f"this is not a row of a table ({problem})", fix) from None
    if not rows:
        raise _error(path, None, "the file has no data", "check that it was saved or downloaded whole")
    return Table(path, "\n".join(line[:500] for line in written[:30]), delimiter, rows)


def _error(path: Path, line: int | None, cause: str, fix: str) -> InputError:
    place = f"{path}:{line}" if line else f"{path}"
    return InputError(f"{place}: {cause}; {fix}")


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Whether a cell that runs over several lines holds what looks like further rows, not a remark."""
    return any(re.search(rf"\d{re.escape(delimiter)}\s*\d", cell) for cell in cells) or len(cells) == 1


def _delimiter(lines: list[str]) -> str:
    """The delimiter that most rows use. A comma comes last, as it may be a decimal mark."""
    sample = [
        re.sub(r'"[^"]*"', "x", line[:2000].strip(" ")) for line in lines[: 5 * SAMPLE_ROWS] if line.strip()
    ]
    sample = sample[:SAMPLE_ROWS]
    counts = Counter(mark for line in sample for mark in ";\t|" if mark in line.rstrip("\t"))
    for mark, count in counts.most_common(1):
        if 2 * count > len(sample):
            return mark
    return ";" if _is_one_column(sample) else ","


def _is_one_column(sample: list[str]) -> bool:
    """Tells a column with decimal commas ("0,94") from numbered rows of whole numbers ("1,94")."""
    values = [line.strip() for line in sample if re.match(r"\s*-?\d", line)]
    split = [line for line in values if re.fullmatch(r"-?\d+(\.\d{3})*,\d+([eE][-+]?\d+)?", line)]
    grouped = [line for line in values if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+\.\d+", line)]
    if not split + grouped or 2 * sum("," in line for line in values) >= 3 * len(split + grouped):
        return False
    header = sample[: [line.strip() for line in sample].index(values[0])][-1:]
    if header and re.fullmatch(r"(?i)\s*[\w()\[\]]+\s*,(?!\s*[km]?wh?\s*$)\s*[\w()\[\]]+\s*", header[0]):
        return False  # two names, though not "Load, kW"
    firsts = [line.partition(",")[0] for line in values[:24]]
    numbered = all(first.isdecimal() and len(first) < 12 for first in firsts) and (
        sorted({int(first) for first in firsts}) == [int(first) for first in firsts]
    )
    return not (numbered and all("," in line for line in values))
