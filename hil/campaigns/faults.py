"""Every way in which one thing at a site can fail."""

from typing import NamedTuple

from controller.site.schema import Site
from hil.plant.conditions import Script
from hil.rig.rig import Rig
from hil.scenarios.schema import Happening
from hil.scenarios.stage import fault_places


class Fault(NamedTuple):
    place: str  # asset, device, link or signal
    name: str
    kind: str

    def __str__(self) -> str:
        return f"{self.name} {self.kind}"

    @property
    def needs_drivers(self) -> bool:
        return self.place in ("device", "link")

    def begins(self, at_s: float) -> Happening:
        return Happening(at_s=at_s, fault=self.kind, **{self.place: self.name})  # type: ignore[arg-type]

    def ends(self, at_s: float) -> Happening:
        return Happening(at_s=at_s, clear=self.kind, **{self.place: self.name})  # type: ignore[arg-type]

    def signals(self, site: Site) -> list[str]:
        """Those that pass through the place that fails."""
        if not self.needs_drivers:
            return [self.name] if self.place == "signal" else []
        _, _, channel = self.kind.partition(":")
        return [
            signal
            for signal, wire in site.wiring.items()
            for device, point in [wire.ends]
            if self.name == (device if self.place == "device" else site.devices[device].link)
            if channel in ("", point)
        ]

    def breaks(self, site: Site) -> set[str]:
        """The assets that can no longer be worked. One with a false sensor is still sound."""
        outputs = site.outputs()
        broken = {signal.partition(".")[0] for signal in self.signals(site) if signal in outputs}
        return broken | {self.name} if self.place == "asset" else broken


def all_faults(site: Site) -> list[Fault]:
    places = fault_places(Rig(site, Script(list(site.assets))))
    return [
        Fault(place, name, kind)
        for place, named in places.items()
        for name, each in named.items()
        for kind in each.kinds
    ]
