"""The curves of a machine on its penstock, which depend on several assets at once."""

from controller.physics.hydraulics import PumpCurve, TurbineCurve
from controller.site.assets.penstock import PenstockSpec
from controller.site.assets.pump import PumpRating
from controller.site.assets.reservoir import ReservoirSpec
from controller.site.assets.turbine import TurbineRating
from controller.site.schema import Site


def turbine_curve(rating: TurbineRating, pipe: PenstockSpec) -> TurbineCurve:
    return TurbineCurve.rated(rating.rated_kw, pipe.head_m, pipe.k, rating.efficiency)


def pump_curve(rating: PumpRating, pipe: PenstockSpec, site: Site) -> PumpCurve:
    """Rated at the greatest lift: from an empty lower reservoir to a full upper one."""
    tanks = site.all_of(ReservoirSpec)
    lift_m = pipe.head_m + tanks[pipe.upper].height_m + (tanks[pipe.lower].height_m if pipe.lower else 0)
    return PumpCurve.rated(rating.rated_kw, lift_m, pipe.k, rating.efficiency)
