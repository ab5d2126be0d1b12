"""Starts the interfaces that the site file asks for."""

from controller.runtime.backend import Backend, Trouble


class Gateway:
    def __init__(self, backend: Backend) -> None:
        self.backend = backend

    def troubles(self) -> list[Trouble]:
        return []

    def close(self) -> None:
        pass
