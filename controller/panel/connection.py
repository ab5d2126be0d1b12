"""uvicorn's HTTP connection, with the bounds that it lacks: on number, on silence and on not reading."""

import asyncio

from uvicorn.protocols.http.h11_impl import H11Protocol

from controller.panel.exposure import is_loopback

MOST_CONNECTIONS = 256  # from the network, and as many again from this machine
MOST_PER_ADDRESS = 96
IDLE_S = 10.0
STALL_S = 15.0


class Connection(H11Protocol):
    address, local = "", False
    _idle: asyncio.TimerHandle | None = None
    _stall: asyncio.TimerHandle | None = None

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self.address = self.client[0] if self.client else ""
        self.local = is_loopback(self.address)
        alike = [c.address for c in self.connections if isinstance(c, Connection) and c.local == self.local]
        if len(alike) > MOST_CONNECTIONS or (not self.local and alike.count(self.address) > MOST_PER_ADDRESS):
            transport.abort()
            return
        transport.set_write_buffer_limits(high=1)  # whatever the kernel will not take starts the clock
        self._idle = self.loop.call_later(IDLE_S, self._drop_if_idle, None)

    def _drop_if_idle(self, earlier_cycle: object) -> None:
        if self.cycle is earlier_cycle and (self.cycle is None or self.cycle.response_complete):
            self.transport.abort()
        else:
            self._idle = self.loop.call_later(IDLE_S, self._drop_if_idle, self.cycle)

    def pause_writing(self) -> None:
        super().pause_writing()
        # Aborted, because closing would wait for it to read.
        self._stall = self.loop.call_later(STALL_S, self.transport.abort)

    def resume_writing(self) -> None:
        super().resume_writing()
        if self._stall:
            self._stall.cancel()

    def connection_lost(self, exc: Exception | None) -> None:
        for timer in filter(None, (self._idle, self._stall)):
            timer.cancel()
        super().connection_lost(exc)
