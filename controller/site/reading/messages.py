"""pydantic's errors as a cause and a fix in plain words."""

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from pydantic_core import ErrorDetails

from controller.site.reading.document import NUMBER
from controller.site.reading.nodes import Node
from controller.site.reading.problems import quoted, suggest

# By the ending of a key. The first match wins.
UNITS = {
    "_l_h_per_kw": "L/h per kW",
    "_l_per_kwh": "L/kWh",
    "_kg_m3": "kg/m³",
    "_per_c": "shares per °C",
    "_m3_s": "m³/s",
    "_w_m2": "W/m²",
    "_m_s": "m/s",
    "_kwh": "kWh",
    "_deg": "degrees",
    "_kw": "kW",
    "_hz": "Hz",
    "_m2": "m²",
    "_m3": "m³",
    "_ms": "milliseconds",
    "_c": "°C",
    "_h": "hours",
    "_l": "litres",
    "_m": "metres",
    "_s": "seconds",
    "_v": "volts",
}
BOUNDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}
SEPARATOR = re.compile(r"[, _'\u2019]")
GROUPED = re.compile(rf"[-+]?[1-9][0-9]{{0,2}}({SEPARATOR.pattern}[0-9]{{3}})+(\.[0-9]+)?")
DECIMAL_COMMA = re.compile(r"[-+]?[0-9]*,[0-9]+")


class Mistake(NamedTuple):
    """A value that pydantic refused."""

    key: str
    node: Node
    bounds: Mapping[str, Any]  # of the key
    context: Mapping[str, Any]  # of the error


def explain(error: ErrorDetails, key: str, node: Node, bounds: Mapping[str, Any]) -> tuple[str, str]:
    """The cause and the fix of an error in `node`, which is the value of `key` or a part of it."""
    if node.value is None:
        return "it has no value", "give one, or remove it"
    if describe := DESCRIBERS.get(error["type"]):
        return describe(Mistake(key, node, bounds, error.get("ctx", {})))
    return f"{shown(node)} is not accepted", error["msg"].replace("Input", "it", 1)


def unit_of(key: str) -> str | None:
    return next((unit for ending, unit in UNITS.items() if key.endswith(ending)), None)


def shown(node: Node) -> str:
    if node.is_mapping:
        return "a group of keys"
    return "a list" if isinstance(node.value, tuple) else quoted(node.text)


def allowed_range(bounds: Mapping[str, Any]) -> str:
    if "ge" in bounds and "le" in bounds:
        return f"from {bounds['ge']:,.10g} to {bounds['le']:,.10g}"
    return " and ".join(f"{words} {bounds[name]:,.10g}" for name, words in BOUNDS.items() if name in bounds)


def _in_unit(key: str) -> str:
    return f", in {unit}" if (unit := unit_of(key)) else ""


def _as_share(per_cent: float, bounds: Mapping[str, Any]) -> str | None:
    """The fix for a percentage, if the key takes a share and this one would fit."""
    if bounds.get("ge", 0) <= per_cent / 100 <= bounds.get("le", -1) <= 5:
        return f"if that is {per_cent:g} %, write {per_cent / 100:g}"
    return None


def _not_a_number(mistake: Mistake) -> tuple[str, str]:
    return f"{shown(mistake.node)} is not a number", _number_fix(mistake)


def _number_fix(mistake: Mistake) -> str:
    text = mistake.node.text.strip()
    readings = [text.replace(",", ".")] if DECIMAL_COMMA.fullmatch(text) else []
    if GROUPED.fullmatch(text):
        readings.append(SEPARATOR.sub("", text))
    if readings:
        return f"write {' or '.join(map(quoted, readings))}: a point for decimals, and no other separator"
    if NUMBER.fullmatch(text):
        return "remove the quotes"
    if text.startswith(("−", "–")):
        return "type the minus sign as a plain -"
    if number := NUMBER.match(text):
        is_per_cent = text[number.end() :].strip() == "%"
        share = _as_share(float(number[0]), mistake.bounds) if is_per_cent else None
        return share or f"write a decimal number alone{_in_unit(mistake.key)}"
    return f"write a number{_in_unit(mistake.key)}"


def _not_whole(mistake: Mistake) -> tuple[str, str]:
    fix = "write digits alone" if isinstance(mistake.node.value, float) else _number_fix(mistake)
    return f"{shown(mistake.node)} is not a whole number", fix


def _out_of_range(mistake: Mistake) -> tuple[str, str]:
    cause = f"{shown(mistake.node)} is out of range"
    fix = f"it must be {allowed_range(mistake.bounds)}{_in_unit(mistake.key)}"
    number = mistake.node.value  # text, if it was written as 0x48
    share = _as_share(number, mistake.bounds) if isinstance(number, int | float) else None
    return cause, f"{fix}: {share}" if share else fix


def _not_a_choice(mistake: Mistake) -> tuple[str, str]:
    expected = mistake.context["expected"]
    choices = re.findall(r"'([^']*)'", expected) or re.findall(r"[-\w.]+", expected.replace(" or ", " "))
    return f"{shown(mistake.node)} is not a choice here", suggest(mistake.node.text, choices)


def _not_text(mistake: Mistake) -> tuple[str, str]:
    return f"{shown(mistake.node)} is not text", "write one name, in quotes if it holds : [ or {"


def _not_a_list(mistake: Mistake) -> tuple[str, str]:
    return f"{shown(mistake.node)} is not a list", "write it in brackets, as [first, second]"


def _too_long(mistake: Mistake) -> tuple[str, str]:
    cause = f"it has {mistake.context['actual_length']} values, and takes {mistake.context['max_length']}"
    return cause, "remove the rest, or write 0.5 where a decimal comma (0,5) made two of one"


def _too_short(mistake: Mistake) -> tuple[str, str]:
    cause = f"it has {mistake.context['actual_length']} of the {mistake.context['min_length']} values needed"
    return cause, "add the rest, with commas between"


DESCRIBERS: dict[str, Callable[[Mistake], tuple[str, str]]] = {
    "float_type": _not_a_number,
    "finite_number": lambda mistake: (f"{shown(mistake.node)} is too large", "write a smaller number"),
    "int_type": _not_whole,
    "greater_than": _out_of_range,
    "greater_than_equal": _out_of_range,
    "less_than": _out_of_range,
    "less_than_equal": _out_of_range,
    "literal_error": _not_a_choice,
    "string_type": _not_text,
    "bool_type": lambda mistake: (f"{shown(mistake.node)} is not true or false", "write true or false"),
    "tuple_type": _not_a_list,
    "too_long": _too_long,
    "too_short": _too_short,
    "missing": lambda _: ("this list is too short", "add the missing value"),
}
