"""What a rule of the review reports."""

from dataclasses import dataclass
from typing import Literal

from controller.site.reading.problems import KeyPath, Place


@dataclass(frozen=True)
class Finding:
    """An error means that the plant cannot work as described; a warning, that it may not."""

    severity: Literal["error", "warning"]
    path: KeyPath  # of the key to look at first
    cause: str
    fix: str
    rule: str = ""
    place: Place | None = None

    @property
    def asset(self) -> str | None:
        return self.path[1] if self.path[0] == "assets" and len(self.path) > 1 else None

    def __str__(self) -> str:
        where = f"{self.place}: " if self.place else ""
        return f"{where}{self.severity}: {'.'.join(self.path)}: {self.cause}; {self.fix}"


def error(path: KeyPath, cause: str, fix: str) -> Finding:
    return Finding("error", path, cause, fix)


def warning(path: KeyPath, cause: str, fix: str) -> Finding:
    return Finding("warning", path, cause, fix)


def figure(value: float) -> str:
    """Three significant digits, and no exponent for a large number."""
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
