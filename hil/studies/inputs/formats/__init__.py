"""The weather formats, one module each."""

import re

from hil.studies.inputs.formats.epw import EPW
from hil.studies.inputs.formats.record import Format
from hil.studies.inputs.formats.tmy3 import TMY3
from hil.studies.inputs.table import Table

FORMATS = (TMY3, EPW)

# Formats that are not read, known by their first lines so that a refusal can name them.
UNREAD = {
    "PVGIS CSV": r"^Latitude \(decimal degrees\)",
    "NASA POWER": r"NASA/POWER",
    "NSRDB": r"^Source.Location ID",
    "Open-Meteo": r"^latitude.longitude.elevation.utc_offset_seconds",
    "Renewables.ninja": r"^\W*Renewables\.ninja",
    "Visual Crossing": r"^name.datetime.temp",
}


def find_format(table: Table) -> Format | None:
    return next((candidate for candidate in FORMATS if candidate.matches(table)), None)


def unread_format(table: Table) -> str | None:
    return next((name for name, sign in UNREAD.items() if re.search(sign, table.head, re.MULTILINE)), None)
