"""What `forebay inspect` tells of a file."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Description:
    format: str
    rows: int  # of data
    step_s: float | None
    means: dict[str, float]  # over the file's own rows, missing values skipped
    details: dict[str, Any] = field(default_factory=dict)  # anything that JSON can hold
