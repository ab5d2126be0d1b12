"""Nodes to frozen sections. Each key is checked by itself, so one mistake does not hide the next."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import MISSING, fields
from typing import Any, NamedTuple, NoReturn, TypeVar, cast, get_args

from pydantic import ValidationError

from controller.site.fields import Conflict, Section
from controller.site.reading.document import HEXADECIMAL, WHOLE_NUMBER
from controller.site.reading.keys import Key, is_list, is_mapping, is_section, keys_of
from controller.site.reading.messages import explain, shown, unit_of
from controller.site.reading.nodes import Node
from controller.site.reading.problems import KeyPath, Problems, nearest, quoted, suggest

SomeSection = TypeVar("SomeSection", bound=Section)
Variants = Mapping[str, type[Section]]

TYPE_KEY = "type"
REFUSED = object()  # stands for a value whose mistake has been reported


class Choice(NamedTuple):
    """The subclass that a mapping describes, and the values of its hidden fields."""

    kind: type[Section]
    hidden: Mapping[str, object]


class Chooser(NamedTuple):
    """Picks a subclass by the value of `key`. `choose` gives None once it has reported a mistake."""

    key: str
    names: Callable[[], list[str]]
    choose: Callable[[Node, KeyPath], Choice | None]


class SectionReader:
    """`variants` maps a base class to its subclasses by their `type` key, or to a `Chooser`."""

    def __init__(self, problems: Problems, variants: Mapping[type, Variants | Chooser] | None = None) -> None:
        self._problems = problems
        self._choosers = {
            base: each if isinstance(each, Chooser) else self._by_type(each)
            for base, each in (variants or {}).items()
        }
        # Kept even where the whole is refused, so that the good parts can still be compared.
        self.complete: dict[KeyPath, Section] = {}

    def read(self, kind: type[SomeSection], node: Node) -> SomeSection | None:
        """None if a mistake leaves it incomplete. Otherwise it is sound only if no problem was added."""
        section = self._section(kind, node, ())
        return None if section is REFUSED else cast(SomeSection, section)

    def _section(self, kind: type[Section], node: Node, path: KeyPath) -> object:
        if not self._has_keys(node, path):
            return REFUSED
        hidden: Mapping[str, object] = {}
        if kind in self._choosers:
            if not (choice := self._choice(self._choosers[kind], node, path)):
                return REFUSED
            kind, hidden = choice
        values = {**self._values(kind, node, path), **hidden}
        section = _complete_or_partial(kind, values)
        for key, cause, fix in _conflicts(section):
            place = node.closest(key).place
            options = {entry.place for entry in node.entries.values() if entry.is_override}
            others = sorted(map(str, (options | set(node.removed.values())) - {place}))
            self._problems.add(place, (*path, key), cause + "".join(f" (with {o})" for o in others), fix)
        if type(section) is not kind:
            return REFUSED
        self.complete[path] = section
        return section

    def _has_keys(self, node: Node, path: KeyPath) -> bool:
        """A heading whose keys are all commented out counts as an empty group."""
        if node.is_mapping or (node.value is None and not node.is_override):
            return True
        cause = f"a group of keys belongs here, not {shown(node)}"
        self._problems.add(node.place, path, cause, "write key: value lines, and check the indentation")
        return False

    def _choice(self, chooser: Chooser, node: Node, path: KeyPath) -> Choice | None:
        if tag := node.entries.get(chooser.key):
            return chooser.choose(tag, (*path, chooser.key))
        fix = f"add one of: {', '.join(chooser.names())}"
        self._problems.add(node.removed.get(chooser.key, node.place), path, f"it has no '{chooser.key}'", fix)
        return None

    def _by_type(self, variants: Variants) -> Chooser:
        def choose(tag: Node, path: KeyPath) -> Choice | None:
            if tag.text in variants:
                return Choice(variants[tag.text], {})
            cause = f"{shown(tag)} is not a known type"
            self._problems.add(tag.place, path, cause, suggest(tag.text, variants))
            return None

        return Chooser(TYPE_KEY, lambda: list(variants), choose)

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
        if key.alternatives:
            return self._value(_alternative(key, node), node, path)
        if is_section(key.kind):
            return self._section(key.kind, node, path)
        if is_mapping(key.kind):
            return self._entries(key, node, path)
        if is_list(key.kind) and isinstance(node.value, tuple) and _holds_groups(key.member):
            return self._items(key, node.value, node, path)
        return self._plain(key, node, path)

    def _plain(self, key: Key, node: Node, path: KeyPath) -> object:
        data = _data(key.kind, node)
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

    def _items(self, key: Key, nodes: tuple[Node, ...], node: Node, path: KeyPath) -> object:
        items = tuple(self._value(key.member, item, (*path, str(n))) for n, item in enumerate(nodes, 1))
        if self._is_miscounted(key, len(items), node, path) or REFUSED in items:
            return REFUSED
        return items

    def _entries(self, key: Key, node: Node, path: KeyPath) -> object:
        if not self._has_keys(node, path):
            return REFUSED
        values: dict[str | int, object] = {}
        written = [name for name, entry in node.entries.items() if not entry.is_override]
        chooser = self._choosers.get(key.member.kind)
        numbered = get_args(key.kind)[0] is int
        for name, entry in node.entries.items():
            here = (*path, name)
            if _asks_for_default(entry):
                self._problems.add(entry.place, here, "it is not there to remove", suggest(name, written))
            elif chooser and entry.is_override and entry.is_mapping and chooser.key not in entry.entries:
                cause = f"there is no such entry, and a new one needs a '{chooser.key}'"
                self._problems.add(entry.place, here, cause, suggest(name, written))
            elif numbered and (not WHOLE_NUMBER.fullmatch(name) or int(name) in values):
                self._problems.add(entry.place, here, "a key here is a whole number", "give each number once")
            else:
                values[int(name) if numbered else name] = self._value(key.member, entry, here)
        if self._is_miscounted(key, len(node.entries), node, path) or REFUSED in values.values():
            return REFUSED
        return values

    def _is_miscounted(self, key: Key, count: int, node: Node, path: KeyPath) -> bool:
        least, most = key.metadata.get("min_length", 0), key.metadata.get("max_length", count)
        if count < least:
            self._problems.add(node.place, path, f"it has {count} of the {least} entries needed", "add more")
        elif count > most:
            self._problems.add(node.place, path, f"it has {count} entries, and takes {most}", "remove some")
        return not least <= count <= most


def _holds_groups(key: Key) -> bool:
    """pydantic can check a list of plain values by itself; any other is read item by item."""
    if is_list(key.kind):
        return _holds_groups(key.member)
    return is_section(key.kind) or is_mapping(key.kind) or bool(key.alternatives)


def _alternative(key: Key, node: Node) -> Key:
    """The side of a union that takes the value or, if none does, the first of its shape."""

    def has_shape(side: Key) -> bool:
        is_group = is_section(side.kind) or is_mapping(side.kind)
        return (is_group, is_list(side.kind)) == (node.is_mapping, isinstance(node.value, tuple))

    sides = [side for side in key.alternatives if has_shape(side)] or [key.alternatives[0]]
    for side in sides if node.text else ():
        with suppress(ValidationError):
            side.adapter.validate_python(node.value)
            return side
    return sides[0]


def _data(kind: Any, node: Node) -> object:
    """Where text is wanted, 2024 and true are text. Where a whole number is, 0x48 is one."""
    if kind is int and HEXADECIMAL.fullmatch(node.text):
        return int(node.text, 16)
    if kind == tuple[str, ...] and isinstance(node.value, tuple):
        return tuple(_data(str, item) for item in node.value)
    return node.text if kind is str and isinstance(node.value, int | float) else node.data()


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
    # The other defaults are attributes of the class.
    made = {each.name: each.default_factory() for each in fields(kind) if each.default_factory is not MISSING}
    vars(partial).update(made | values)
    return partial


def _conflicts(section: Section) -> Iterator[Conflict]:
    with suppress(_RefusedValueError):
        yield from section.conflicts()
