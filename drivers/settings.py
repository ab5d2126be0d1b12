"""How a setting is declared. The site file's loader reads these dataclasses; they need no library."""

from collections.abc import Iterator
from dataclasses import MISSING, dataclass, field
from typing import Any, ClassVar, NamedTuple


def setting(description: str, default: Any = MISSING, **bounds: Any) -> Any:
    """A key of a file. pydantic reads the description and the bounds (gt, le, ...) from here."""
    return field(default=default, metadata={"description": description, **bounds})


def entries(description: str) -> Any:
    """A mapping that may be left out."""
    return field(default_factory=dict, metadata={"description": description})


class Conflict(NamedTuple):
    """A setting that is valid alone and wrong beside another."""

    key: str
    cause: str
    fix: str


@dataclass(frozen=True, kw_only=True)
class Section:
    """A mapping in a file."""

    __pydantic_config__: ClassVar[dict[str, Any]] = {"extra": "forbid", "allow_inf_nan": False}

    def conflicts(self) -> Iterator[Conflict]:
        return iter(())
