"""What a section's dataclass says about its keys."""

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, fields
from functools import cache, cached_property
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin, get_type_hints

from pydantic import ConfigDict, Field, TypeAdapter

from controller.site.fields import Section

# Strict, so that neither true nor "5" passes for a number.
EXACT = ConfigDict(strict=True, allow_inf_nan=False)


@dataclass(frozen=True)
class Key:
    name: str
    kind: Any  # the annotation, without `| None`
    takes_null: bool
    default: Any
    metadata: Mapping[str, Any]  # the description and the bounds

    @property
    def required(self) -> bool:
        return self.default is MISSING

    @property
    def description(self) -> str:
        return str(self.metadata.get("description", ""))

    @cached_property
    def adapter(self) -> TypeAdapter[Any]:
        bounded: Any = Annotated[self.kind, Field(**self.metadata)]
        return TypeAdapter(bounded, config=EXACT)


def is_section(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, Section)


@cache
def keys_of(section: type) -> dict[str, Key]:
    hints = get_type_hints(section)
    keys = {}
    for field in fields(section):
        kind = hints[field.name]
        takes_null = get_origin(kind) in (Union, UnionType) and NoneType in get_args(kind)
        if takes_null:
            (kind,) = set(get_args(kind)) - {NoneType}
        keys[field.name] = Key(field.name, kind, takes_null, field.default, field.metadata)
    return keys
