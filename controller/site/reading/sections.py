"""Nodes to frozen sections. Each key is checked by itself, so one mistake does not hide the next."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, NoReturn, TypeVar, cast, get_args, get_origin

from pydantic import ValidationError

from controller.site.fields import Conflict, Section
from controller.site.reading.keys import Key, is_section, keys_of
from controller.site.reading.messages import explain, shown, unit_of
from controller.site.reading.nodes import Node
from controller.site.reading.problems import KeyPath, Problems, nearest, quoted, suggest

SomeSection = TypeVar("SomeSection", bound=Section)
Variants = Mapping[str, type[Section]]

TYPE_KEY = "type"
REFUSED = object()  # stands for a value whose mistake has been reported


class SectionReader:
    """`variants` maps a base class to its subclasses, of which a mapping's `type` key picks one."""

    def __init__(self, problems: Problems, variants: Mapping[type, Variants] | None = None) -> None:
        self._problems = problems
        self._variants = variants or {}

    def read(self, kind: type[SomeSection], node: Node) -> SomeSection | None:
        """None if a mistake leaves it incomplete. Otherwise it is sound only if no problem was added."""
        section = self._section(kind, node, ())
        return None if section is REFUSED else cast(SomeSection, section)

    def _section(self, kind: type[Section], node: Node, path: KeyPath) -> object:
        if not self._has_keys(node, path):
            return REFUSED
        if kind in self._variants:
            if not (variant := self._variant(self._variants[kind], node, path)):
                return REFUSED
            kind = variant
        values = self._values(kind, node, path)
        section = _complete_or_partial(kind, values)
        for key, cause, fix in _conflicts(section):
            place = node.closest(key).place
            options = {entry.place for entry in node.entries.values() if entry.is_override}
            others = sorted(map(str, (options | set(node.removed.values())) - {place}))
            self._problems.add(place, (*path, key), cause + "".join(f" (with {o})" for o in others), fix)
        return section if type(section) is kind else REFUSED

    def _has_keys(self, node: Node, path: KeyPath) -> bool:
        """A heading whose keys are all commented out counts as an empty group."""
        if node.is_mapping or (node.value is None and not node.is_override):
            return True
        cause = f"a group of keys belongs here, not {shown(node)}"
        self._problems.add(node.place, path, cause, "write key: value lines, and check the indentation")
        return False

    def _variant(self, variants: Variants, node: Node, path: KeyPath) -> type[Section] | None:
        tag = node.entries.get(TYPE_KEY)
        if tag is None:
            fix = f"add one of: {', '.join(variants)}"
            self._problems.add(node.removed.get(TYPE_KEY, node.place), path, "it has no 'type'", fix)
            return None
        if tag.text not in variants:
            cause = f"{shown(tag)} is not a known type"
            self._problems.add(tag.place, (*path, TYPE_KEY), cause, suggest(tag.text, variants))
        return variants.get(tag.text)

    def _values(self, kind: type, node: Node, path: KeyPath) -> dict[str, object]:
        keys = keys_of(kind)
        values: dict[str, object] = {}
        for name, entry in node.entries.items():
            if name not in keys:
                meant, fix = _meant_key(name, keys, node)
                self._problems.add(entry.place, (*path, name), "unknown key", fix)
                if meant:
                    values.setdefault(meant, REFUSED)  # one mistake, so not reported as missing too
            elif not _asks_for_default(entry) or keys[name].required:
                values[name] = self._value(keys[name], entry, (*path, name))
        for name, key in keys.items():
            if key.required and name not in values:
                fix = f"add it ({key.description}{_unit_note(name, ', in {}')})"
                self._problems.add(node.removed.get(name, node.place), path, f"'{name}' is missing", fix)
                values[name] = REFUSED
        return values

    def _value(self, key: Key, node: Node, path: KeyPath) -> object:
        if key.takes_null and node.value is None and not node.is_blank:
            return None
        if is_section(key.kind):
            return self._section(key.kind, node, path)
        if get_origin(key.kind) is dict and is_section(member := get_args(key.kind)[1]):
            return self._named_sections(member, node, path)
        # Where text is wanted, 2024 and true are text.
        data = node.text if key.kind is str and isinstance(node.value, int | float) else node.data()
        try:
            return key.adapter.validate_python(data)
        except ValidationError as error:
            details = error.errors()
        # pydantic counts only the good items of a list, so a bad item would also make it too short.
        for detail in [each for each in details if each["type"] != "too_short"] or details:
            part = node.closest(*detail["loc"])
            cause, fix = explain(detail, key.name, part, key.metadata)
            if detail["loc"] and isinstance(index := detail["loc"][0], int):
                cause = f"item {index + 1}: {cause}"
            self._problems.add(part.place, path, cause, fix)
        return REFUSED

    def _named_sections(self, kind: type[Section], node: Node, path: KeyPath) -> object:
        if not self._has_keys(node, path):
            return REFUSED
        sections = {}
        written = [name for name, entry in node.entries.items() if not entry.is_override]
        for name, entry in node.entries.items():
            names_no_variant = kind in self._variants and TYPE_KEY not in entry.entries
            if _asks_for_default(entry):
                cause = "it is not there to remove"
                self._problems.add(entry.place, (*path, name), cause, suggest(name, written))
            elif entry.is_override and entry.is_mapping and names_no_variant:
                cause = "there is no such entry, and a new one needs a 'type'"
                self._problems.add(entry.place, (*path, name), cause, suggest(name, written))
            else:
                sections[name] = self._section(kind, entry, (*path, name))
        return REFUSED if REFUSED in sections.values() else sections


def _asks_for_default(node: Node) -> bool:
    """`--set key=null`, for a key that the file does not have."""
    return node.is_override and node.value is None and not node.is_blank


def _unit_note(name: str, wording: str) -> str:
    return wording.format(unit) if (unit := unit_of(name)) else ""


def _meant_key(name: str, keys: Mapping[str, Key], node: Node) -> tuple[str | None, str]:
    """The key that an unknown one probably stands for, and the fix."""
    before_colon, colon, _ = name.partition(":")
    if colon and before_colon in keys:
        return before_colon, "put a space after the colon"
    for key in keys.values():
        if is_section(key.kind) and name in keys_of(key.kind):
            return None, f"it belongs under '{key.name}': check the indentation"
    unused = [key for key in keys if key not in node.entries]
    longer = [key for key in unused if key.startswith(f"{name}_")]
    if meant := longer[0] if len(longer) == 1 else nearest(name, keys):
        return meant, f"did you mean {quoted(meant)}{_unit_note(meant, ', in {}')}?"
    return None, f"remove it, or use one of: {', '.join(keys)}"


class _RefusedValueError(Exception):
    """A section's `conflicts` asked for a value that has already been refused."""


def _refuse(_: object) -> NoReturn:
    raise _RefusedValueError


def _complete_or_partial(kind: type[Section], values: dict[str, Any]) -> Section:
    """With refused values, a stand-in that can still be asked for the conflicts among the others."""
    refused = {name: property(_refuse) for name, value in values.items() if value is REFUSED}
    if not refused:
        return kind(**values)
    partial: Section = object.__new__(type(kind.__name__, (kind,), refused))
    vars(partial).update(values)  # the defaults are attributes of the class
    return partial


def _conflicts(section: Section) -> Iterator[Conflict]:
    with suppress(_RefusedValueError):
        yield from section.conflicts()
