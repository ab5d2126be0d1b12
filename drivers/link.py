"""The bases of the entries under `links` and `devices` in a site file."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, Protocol

from drivers.device import Clock, Device, Point, Twin
from drivers.settings import Conflict, Section, setting


class Bus(Protocol):
    """An open link. Each family of devices knows the rest of its interface."""

    def close(self) -> None: ...


@dataclass(frozen=True, kw_only=True)
class DeviceSettings(Section, ABC):
    """One entry under `devices`."""

    FAMILY: ClassVar[str]  # it can only stand on a link of the same family
    FAULTS: ClassVar[tuple[str, ...]] = ()  # what its twin can be made to do

    profile: str = setting("What the device is")
    link: str = setting("The link that it is on")

    @abstractmethod
    def points(self) -> Mapping[str, Point]: ...

    @abstractmethod
    def addresses(self) -> Iterator[tuple[str, int]]:
        """The key and value of each address or pin that no other device on its link may have."""

    @abstractmethod
    def connect(self, bus: Any, clock: Clock) -> Device:
        """The production driver. It does no I/O until it is first read or written."""

    @abstractmethod
    def twin(self) -> Twin: ...


Twins = list[tuple[DeviceSettings, Twin]]


class Venue(NamedTuple):
    """Where the rig may serve a link."""

    folder: Path  # private to this rig, for pseudo-terminals and sockets
    keep_ports: bool = False  # serve on the site's own TCP ports instead of free ones
    bench: bool = False  # real serial ports and pins. Without it: loopback and `folder` only
    host: str = "127.0.0.1"  # anything else needs `bench`


class Server(Protocol):
    """Twins behind a real socket, pseudo-terminal or port, answering on threads of their own."""

    @property
    def reach(self) -> Mapping[str, Any]:
        """The link's keys that a controller must change to reach the twins, as JSON values."""

    def close(self) -> None: ...


@dataclass(frozen=True, kw_only=True)
class LinkSettings(Section, ABC):
    """One entry under `links`."""

    FAMILY: ClassVar[str]
    FAULTS: ClassVar[tuple[str, ...]] = ()  # what its stand-in can be made to do
    INLINE: ClassVar[bool] = False  # its I/O never waits, so the loop does it itself

    type: str

    def suits(self, device: DeviceSettings) -> Iterator[Conflict]:
        """What is wrong with a device of the right family being on this link."""
        return iter(())

    @abstractmethod
    def open(self, clock: Clock) -> Bus:
        """The real link. Absent hardware is not an error until it is used, and then a LinkError."""

    @abstractmethod
    def open_twins(self, twins: Twins, faults: set[str], clock: Clock) -> Bus:
        """The same bus code over twins in this process. Wire time and timeouts pass by `clock.sleep`."""

    @abstractmethod
    def serve(self, twins: Twins, faults: set[str], venue: Venue) -> Server:
        """Raises LinkError if the place is taken."""
