"""The site file's `scada`."""

from dataclasses import dataclass

from controller.site.fields import Section


@dataclass(frozen=True, kw_only=True)
class ScadaSettings(Section):
    """Interfaces to other systems. All are off unless given."""
