"""A column of numbers, whichever marks it uses for decimals and thousands."""

import re
from math import isfinite, nan

import numpy as np
from numpy.typing import NDArray

from hil.studies.inputs.table import MAX_CELL, Row, Table, quoted, written_cells

Floats = NDArray[np.float64]

BLANKS = {"", "nan", "na", "n/a", "#n/a", "#n/d", "null", "none", "-", "--", "?"}
PLAIN = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
LOOKS_NUMERIC = re.compile(r"[-+−]?[.,]?\d[\d.,'\u2019\s]*([eE][-+]?\d+)?")
SPACED = re.compile(r"[-+]?\d{1,3}(['\u2019\s]\d{3})+([.,]\d+)?")
# By decimal mark: a number with the other mark between its thousands.
GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
MARKS: dict[str | None, str] = {"point": ".", "comma": ","}
EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def read_numbers(
    table: Table, rows: list[Row], index: int, what: str, notices: list[str], mark: str | None = None
) -> Floats:
    """One column, with NaN where a cell is blank or says that it is missing."""
    cells = written_cells(rows, index)
    # Readings repeat, so each is read once.
    plain = {cell: cell.strip()[:MAX_CELL].replace("−", "-") for cell in dict.fromkeys(cells)}
    mark = MARKS.get(table.assumed.decimal) or mark
    mark = mark or _decimal_mark(table, rows, [plain[cell] for cell in cells], what, notices)
    values = {cell: _number(text, mark) for cell, text in plain.items()}
    for cell in (cell for cell, value in values.items() if value is None):
        cause = f"the {what} {quoted(plain[cell])} is not a number"
        raise table.error(rows[cells.index(cell)].line, cause, f"write a plain number such as 12{mark}5")
    return np.array([values[cell] for cell in cells], dtype=np.float64)


def _number(cell: str, mark: str) -> float | None:
    if mark != "." or not PLAIN.fullmatch(cell):
        if cell.lower() in BLANKS:
            return nan
        other = "," if mark == "." else "."
        if SPACED.fullmatch(cell):
            cell = re.sub(r"['\u2019\s]", "", cell)
        if GROUPED[mark].fullmatch(cell):
            cell = cell.replace(other, "")
        if other in cell or not PLAIN.fullmatch(cell := cell.replace(mark, ".")):
            return None
    value = float(cell) + 0.0  # turns -0.0 into 0.0
    return value if isfinite(value) else None


def _decimal_mark(table: Table, rows: list[Row], cells: list[str], what: str, notices: list[str]) -> str:
    """The mark that most cells prove. Only "1,234" and "1.234" prove nothing."""
    numeric = [cell for cell in set(cells) if LOOKS_NUMERIC.fullmatch(cell)]
    unsure = {cell for cell in numeric if EITHER.fullmatch(cell)}
    sure = [cell for cell in numeric if cell not in unsure]
    votes = {
        mark: sum(
            bool(GROUPED[mark].fullmatch(cell)) or (cell.count(mark) == 1 and other not in cell)
            for cell in sure
        )
        for mark, other in (".,", ",.")
    }
    if any(votes.values()) or not unsure:
        mark = "," if votes[","] > votes["."] else "."
        # Among decimals that are never grouped, one "1,234" is more likely a slip than a thousand.
        doubtful = {cell for cell in unsure if mark not in cell}
        if not doubtful or any(GROUPED[mark].fullmatch(cell) for cell in sure):
            return mark
        unsure = doubtful
    else:
        mark = min(unsure)[-4]
        # 987 beside 1.234 suggests thousands; a column that is all 1.234 follows its file's habit.
        if not any(len(cell) == 3 for cell in sure) and (mark == "." or table.delimiter == ";"):
            if mark == "," or table.delimiter == ";":
                other = table.assumed.option(f"decimal={'point' if mark == ',' else 'comma'}")
                notices.append(
                    f"The {what} {min(unsure)} and its like are read as decimals, not thousands; "
                    f"{other} reads them as thousands."
                )
            return mark
    row, cell = next((row, cell) for row, cell in zip(rows, cells, strict=True) if cell in unsure)
    cause = f"the {what} {quoted(cell)} could be a decimal or a number of thousands"
    raise table.error(row.line, cause, f"give {table.assumed.option('decimal=point')} or decimal=comma")
