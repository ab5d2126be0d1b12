"""The weather formats, one module each."""

from hil.studies.inputs.formats.epw import EPW
from hil.studies.inputs.formats.ninja import NINJA
from hil.studies.inputs.formats.nsrdb import NSRDB
from hil.studies.inputs.formats.open_meteo import OPEN_METEO
from hil.studies.inputs.formats.power import POWER
from hil.studies.inputs.formats.pvgis import PVGIS
from hil.studies.inputs.formats.record import Format
from hil.studies.inputs.formats.tmy3 import TMY3
from hil.studies.inputs.formats.visual_crossing import VISUAL_CROSSING
from hil.studies.inputs.table import Table

FORMATS = (TMY3, EPW, PVGIS, NSRDB, POWER, OPEN_METEO, VISUAL_CROSSING, NINJA)


def find_format(table: Table) -> Format | None:
    """The published format that the file is in. Any other table may hold a load beside its weather."""
    return next((candidate for candidate in FORMATS if candidate.matches(table)), None)
