"""Reasons, advice and states in the operator's language. English is the source, and the fallback.

A language is one JSON file here, keyed by the codes of reasons.
"""

import json
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from string import Formatter
from typing import Literal

Language = Literal["en", "es"]

TABLES: dict[str, dict[str, dict[str, str]]] = {
    path.stem: json.loads(path.read_text(encoding="utf-8")) for path in Path(__file__).parent.glob("*.json")
}


class _WithDecimalCommas(Formatter):
    def format_field(self, value: object, format_spec: str) -> str:
        text = format(value, format_spec)
        return text.replace(".", ",") if isinstance(value, int | float) else text


def _look_up(language: str, table: str, key: str, english: str) -> str:
    return TABLES[language][table].get(key, english) if language in TABLES else english


def words(code: str, values: Sequence[object], english: str, language: str) -> str:
    if template := _look_up(language, "phrases", code, ""):
        told = [_look_up(language, "values", v, v) if isinstance(v, str) else v for v in values]
        with suppress(IndexError, TypeError, ValueError):  # an old record's values may no longer fit
            return _WithDecimalCommas().format(template, *told)
    return english


def advice(code: str, english: str, language: str) -> str:
    return _look_up(language, "advice", code, english)


def state_name(state: str, language: str) -> str:
    return _look_up(language, "states", state, state.replace("-", " "))
