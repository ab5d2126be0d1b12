"""From a scenario to the text of its file."""

from dataclasses import fields, is_dataclass
from typing import Any

import yaml

from hil.scenarios.schema import Scenario


def as_yaml(scenario: Scenario) -> str:
    return yaml.safe_dump(_plain(scenario), sort_keys=False, default_flow_style=None, width=200)


def _plain(value: Any) -> Any:
    """Whatever is at its default is left out."""
    if is_dataclass(value):
        given = (each for each in fields(value) if getattr(value, each.name) != each.default)
        return {each.name: _plain(getattr(value, each.name)) for each in given}
    return [_plain(each) for each in value] if isinstance(value, tuple) else value
