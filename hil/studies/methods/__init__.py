"""The papers' hand methods, worked for a site and its year."""

from pathlib import Path

from controller.errors import InputError
from controller.site.assets.giromill import GiromillSpec
from hil.studies.inputs.year import Year
from hil.studies.methods import battery, firm, hydro, ratings, rotor, strings, uncertainty
from hil.studies.methods.polar import read_polar
from hil.studies.methods.supply import Supply
from hil.studies.methods.working import Method, Step

__all__ = ["Method", "Step", "hand_methods"]


def hand_methods(year: Year, polar: Path | None = None) -> list[Method]:
    """Those that apply to `year.site`. `polar` holds the lift and drag of a Giromill's blades."""
    if polar and not year.site.all_of(GiromillSpec):
        raise InputError(f"{polar}: this site has no giromill to use the polar for; leave out --polar")
    blade = read_polar(polar) if polar else None
    supply = Supply.of(year)
    return [
        *ratings.methods(year, supply),
        *firm.methods(year, supply),
        *hydro.methods(year, supply),
        *battery.methods(year),
        *strings.methods(year),
        *rotor.methods(year, blade),
        *uncertainty.methods(year, supply),
    ]
