"""Spanish."""

PHRASES: dict[str, str] = {}
ADVICE: dict[str, str] = {}
STATES: dict[str, str] = {}
VALUES: dict[str, str] = {}
