"""A text table or a sheet as rows that remember their lines, so that every error can name one."""

import csv
import gc
import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from controller.errors import InputError
from controller.text import decoded, read_bytes
from hil.studies.inputs.assumed import NOTHING, Assumed
from hil.studies.inputs.workbook import Sheet, is_workbook, read_sheets

# Ten years of minutes are 5.3 million rows, and about 700 MB from a weather station with 18 columns.
MAX_BYTES = 2**31
MAX_LINES = 20_000_000
MAX_CELLS = 250_000_000
MAX_LINE = 1_000_000  # characters
MAX_COLUMNS = 16_384  # as in Excel
SHARED_CELLS = 200_000
SAMPLE_ROWS = 200
MAX_CELL = 200  # characters; no number, time or name is near it, and patterns are slow on far longer text
COMMENT = re.compile(r'[" ]*#(?!N/[AD]|\S*[!?])')  # but not a spreadsheet's #N/A or #DIV/0!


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
    assumed: Assumed = NOTHING
    sheet: str | None = None  # its name, if the file is a workbook

    def error(self, line: int | None, cause: str, fix: str) -> InputError:
        return _error(self.path, line, cause, fix)


def written_cells(rows: list[Row], index: int) -> list[str]:
    """A whole column, far quicker than by `Row.cell`, as no cell is cleaned."""
    return [cells[index] if index < len(cells) else "" for _, cells in rows]


def quoted(cell: str) -> str:
    return repr(cell if len(cell) <= 40 else cell[:40] + "...")


def read_table(path: Path, assumed: Assumed = NOTHING, notices: list[str] | None = None) -> Table:
    """The content, not the name, tells a workbook from text. In a sheet, a row's line is its number."""
    collecting = gc.isenabled()
    gc.disable()  # rows hold no cycles, and searching millions of them for some is slow
    try:
        content = read_bytes(path, MAX_BYTES)
        if is_workbook(content):
            sheet = _chosen(path, read_sheets(path, content), assumed, [] if notices is None else notices)
            table = _from_sheet(path, sheet, assumed)
        else:
            table = _from_lines(path, _lines(path, decoded(path, content)), assumed)
    except MemoryError:
        raise _error(path, None, "too large for this computer's memory", "keep one year of it") from None
    finally:
        if collecting:
            gc.enable()
    if not table.rows:
        raise _error(path, None, "the file has no data", "check that it was saved or downloaded whole")
    return table


def _lines(path: Path, text: str) -> list[str]:
    fix = "check that it is the right file, or keep fewer years or columns"
    if text.count("\n") > MAX_LINES:
        raise _error(path, None, f"too large, over {MAX_LINES:,} lines", fix)
    if len(text) > MAX_CELLS and max(map(text.count, ",;\t|")) > MAX_CELLS:
        raise _error(path, None, f"too large, over {MAX_CELLS:,} cells", fix)
    if re.match(r"(?i)\s*<(!doctype|html|\?xml|table)", text[:200]):
        raise _error(path, 1, "this is a web page or XML, not a table", "save the data as CSV or .xlsx")
    lines = text.split("\n")
    if len(longest := max(lines, key=len)) > MAX_LINE:
        raise _error(path, lines.index(longest) + 1, f"the line is over {MAX_LINE:,} characters long", fix)
    return lines


def _from_lines(path: Path, written: list[str], assumed: Assumed) -> Table:
    lines = ["" if "#" in line and COMMENT.match(line) else line for line in written]
    if stated := re.fullmatch(r'"?sep=([,;\t|])"?\s*', lines[0]):  # Excel's hint
        delimiter, lines[0] = stated[1], ""
    else:
        delimiter = _delimiter(lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows, line = [], 1
    shared: dict[str, str] = {}  # readings repeat, and one copy of each saves most of the memory
    try:
        for cells in reader:
            if len(cells) > MAX_COLUMNS:
                raise _error(path, line, f"the row has over {MAX_COLUMNS:,} columns", "give each time a row")
            if len(shared) > SHARED_CELLS:
                shared.clear()
            if any(map(str.strip, cells)):
                rows.append(Row(line, [*map(shared.setdefault, cells, cells)]))
            if reader.line_num > line and len(rows) > 1 and _swallows_rows(cells, delimiter):
                raise csv.Error("a quotation mark is never closed")
            line = reader.line_num + 1
    except csv.Error as problem:
        fix = "look for a stray quotation mark"
        raise _error(path, line, f"this is not a row of a table ({problem})", fix) from None
    return Table(path, _head(written), delimiter, rows, assumed)


def _head(lines: list[str]) -> str:
    return "\n".join(line[:500] for line in lines[:30])


def _chosen(path: Path, sheets: list[Sheet], assumed: Assumed, notices: list[str]) -> Sheet:
    names = ", ".join(quoted(sheet.name) for sheet in sheets[:20])
    if assumed.sheet is not None:
        named = [sheet for sheet in sheets if sheet.name.strip().lower() == assumed.sheet.lower()]
        for sheet in named or [sheet for at, sheet in enumerate(sheets, 1) if str(at) == assumed.sheet]:
            return sheet
        raise _error(path, None, f"there is no sheet {quoted(assumed.sheet)}", f"choose from {names}")

    def merit(sheet: Sheet) -> tuple[bool, int]:
        count = sum(any(cell[:1].isdigit() for cell in cells) for cells in sheet.rows)
        return count > 0 and not sheet.hidden, count

    best = max(sheets, key=merit, default=Sheet("", False, []))
    if sum(any(map(any, sheet.rows)) for sheet in sheets) > 1:
        notices.append(
            f"Of the sheets in {path.name} ({names}), {quoted(best.name)} is read, as the first with the "
            f"most rows of numbers; {assumed.option('sheet=NAME')} takes another."
        )
    return best


def _from_sheet(path: Path, sheet: Sheet, assumed: Assumed) -> Table:
    filled = [Row(line, cells) for line, cells in enumerate(sheet.rows, 1) if any(map(str.strip, cells))]
    if all(row.width == 1 for row in filled) and any(re.search("[,;]", row.cell(0)) for row in filled[-1:]):
        # A CSV file that was opened with the wrong delimiter, and so stands whole in column A.
        table = _from_lines(path, [cells[0] if cells else "" for cells in sheet.rows], assumed)
        return replace(table, sheet=sheet.name)
    margin = min((next(i for i, cell in enumerate(row.cells) if cell.strip()) for row in filled), default=0)
    rows = [Row(row.line, row.cells[margin:]) for row in filled]
    head = _head([",".join(cells[margin:]) for cells in sheet.rows[:30]])
    width = max((row.width for row in rows), default=0)
    for row in rows:  # a sheet does not store the empty cells that end a row
        row.cells.extend([""] * min(width - len(row.cells), SAMPLE_ROWS))
    return Table(
        path, head, ",", [row for row in rows if not COMMENT.match(row.cell(0))], assumed, sheet.name
    )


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
