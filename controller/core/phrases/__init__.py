"""Every reason that the controller can give, with its severity."""

from controller.core.phrases import generator, hydro, plant, power, service, sources
from controller.core.phrases.kinds import Severity

__all__ = ["PHRASES", "Severity"]

PHRASES = (
    plant.PHRASES | sources.PHRASES | power.PHRASES | hydro.PHRASES | generator.PHRASES | service.PHRASES
)
