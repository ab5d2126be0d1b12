"""What a section's dataclass says about its keys."""

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, fields
from functools import cache, cached_property, reduce
from operator import or_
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

    @cached_property
    def member(self) -> "Key":
        """What each entry of this mapping, or each item of this list, must be."""
        return _key(self.name, get_args(self.kind)[is_mapping(self.kind)], MISSING, {})

    @cached_property
    def alternatives(self) -> "tuple[Key, ...]":
        """One for each side of `float | str`; none for a single type."""
        return tuple(_key(self.name, kind, self.default, self.metadata) for kind in _sides(self.kind))


def is_section(kind: Any) -> bool:
    return isinstance(kind, type) and get_origin(kind) is None and issubclass(kind, Section)


def is_mapping(kind: Any) -> bool:
    return get_origin(kind) in (dict, Mapping)


def is_list(kind: Any) -> bool:
    return get_origin(kind) is tuple


def _sides(kind: Any) -> tuple[Any, ...]:
    return get_args(kind) if get_origin(kind) in (Union, UnionType) else ()


def _key(name: str, kind: Any, default: Any, metadata: Mapping[str, Any]) -> Key:
    takes_null = NoneType in _sides(kind)
    if takes_null:
        kind = reduce(or_, (side for side in _sides(kind) if side is not NoneType))
    return Key(name, kind, takes_null, default, metadata)


@cache
def keys_of(section: type) -> dict[str, Key]:
    """A field marked `hidden` is filled by the program, and is no key of the file."""
    hints = get_type_hints(section)
    keys = {}
    for field in fields(section):
        if field.init and not field.metadata.get("hidden"):
            default = field.default if field.default_factory is MISSING else field.default_factory()
            keys[field.name] = _key(field.name, hints[field.name], default, field.metadata)
    return keys
