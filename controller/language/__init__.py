"""Reasons, advice and states in the operator's language. English is the source, and the fallback."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Literal

from controller.language import spanish

Language = Literal["en", "es"]


def words(code: str, values: Sequence[object], english: str, language: str) -> str:
    if language == "es" and code in spanish.PHRASES:
        told = [spanish.VALUES.get(value, value) if isinstance(value, str) else value for value in values]
        with suppress(IndexError, TypeError, ValueError):  # an old record's values may no longer fit
            return spanish.PHRASES[code].format(*told)
    return english


def advice(code: str, english: str, language: str) -> str:
    return spanish.ADVICE.get(code, english) if language == "es" else english


def state_name(state: str, language: str) -> str:
    english = state.replace("-", " ")
    return spanish.STATES.get(state, english) if language == "es" else english
