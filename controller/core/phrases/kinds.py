"""What a table of phrases is."""

from typing import Literal

Severity = Literal["debug", "info", "warning", "error"]
Phrases = dict[str, tuple[Severity, str]]  # code: severity, and words with a place for each value
