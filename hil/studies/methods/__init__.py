"""The papers' hand methods, worked for a site and its year."""

from pathlib import Path

from controller.errors import InputError
from controller.site.assets.giromill import GiromillSpec
from controller.site.schema import Site
from hil.studies.available import Available
from hil.studies.inputs.year import Year
from hil.studies.methods import battery, firm, hydro, ratings, rotor, strings, uncertainty
from hil.studies.methods.polar import Polar, read_polar
from hil.studies.methods.working import Method, Step

__all__ = ["Method", "Step", "hand_methods", "polar_for"]


def polar_for(site: Site, path: Path) -> Polar:
    if not site.all_of(GiromillSpec):
        raise InputError(f"{path}: this site has no giromill to use the polar for; leave out --polar")
    return read_polar(path)


def hand_methods(year: Year, blade: Polar | None = None) -> list[Method]:
    """Those that apply to `year.site`. `blade` is the lift and drag of a Giromill's blades."""
    available = Available.of(year)
    return [
        *ratings.methods(year, available),
        *firm.methods(year, available),
        *hydro.methods(year, available),
        *battery.methods(year),
        *strings.methods(year),
        *rotor.methods(year, blade),
        *uncertainty.methods(year, available),
    ]
