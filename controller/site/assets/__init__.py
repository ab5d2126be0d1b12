"""The asset types of the site file, one module each."""

from controller.site.assets.battery import BatterySpec
from controller.site.assets.bus import BusSpec
from controller.site.assets.compensator import CompensatorSpec
from controller.site.assets.deferrable import DeferrableSpec
from controller.site.assets.dump import DumpSpec
from controller.site.assets.exciter import ExciterSpec
from controller.site.assets.feeder import FeederSpec
from controller.site.assets.generator import GeneratorSpec
from controller.site.assets.giromill import GiromillSpec
from controller.site.assets.guard import GuardSpec
from controller.site.assets.hydrokinetic import HydrokineticSpec
from controller.site.assets.intake import IntakeSpec
from controller.site.assets.lift_pump import LiftPumpSpec
from controller.site.assets.penstock import PenstockSpec
from controller.site.assets.pump import PumpSpec
from controller.site.assets.pv import PvSpec
from controller.site.assets.reservoir import ReservoirSpec
from controller.site.assets.reversible import ReversibleSpec
from controller.site.assets.river import RiverSpec
from controller.site.assets.soft_starter import SoftStarterSpec
from controller.site.assets.tie import TieSpec
from controller.site.assets.turbine import TurbineSpec
from controller.site.assets.vibration import VibrationSpec
from controller.site.assets.wind import WindSpec
from controller.site.fields import Asset

ASSET_TYPES: dict[str, type[Asset]] = {
    "pv": PvSpec,
    "wind": WindSpec,
    "giromill": GiromillSpec,
    "hydrokinetic": HydrokineticSpec,
    "river": RiverSpec,
    "battery": BatterySpec,
    "tie": TieSpec,
    "bus": BusSpec,
    "reservoir": ReservoirSpec,
    "intake": IntakeSpec,
    "penstock": PenstockSpec,
    "pump": PumpSpec,
    "lift-pump": LiftPumpSpec,
    "turbine": TurbineSpec,
    "reversible": ReversibleSpec,
    "generator": GeneratorSpec,
    "deferrable": DeferrableSpec,
    "feeder": FeederSpec,
    "dump": DumpSpec,
    "vibration": VibrationSpec,
    "soft-starter": SoftStarterSpec,
    "exciter": ExciterSpec,
    "compensator": CompensatorSpec,
    "guard": GuardSpec,
}
