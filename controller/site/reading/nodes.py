"""A file's data, with the place of every value."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from controller.site.reading.problems import Place

Scalar = str | int | float | bool | None


@dataclass(frozen=True)
class Node:
    """One value. Aliases share their nodes, so a node is replaced and never changed."""

    value: "Scalar | tuple[Node, ...] | Mapping[str, Node]"
    place: Place  # for an entry of a mapping, the line of its key
    text: str = ""  # a scalar as it was typed
    removed: Mapping[str, Place] = field(default_factory=dict)  # the keys that an override took away

    @property
    def entries(self) -> "Mapping[str, Node]":
        """Empty for anything but a mapping."""
        return self.value if isinstance(self.value, Mapping) else {}

    @property
    def is_mapping(self) -> bool:
        return isinstance(self.value, Mapping)

    @property
    def is_blank(self) -> bool:
        """Nothing was typed, not even `null`."""
        return self.value is None and not self.text

    @property
    def is_override(self) -> bool:
        return self.place.line is None

    def data(self) -> object:
        if isinstance(self.value, Mapping):
            return {key: node.data() for key, node in self.value.items()}
        if isinstance(self.value, tuple):
            return tuple(node.data() for node in self.value)
        return self.value

    def under(self, *path: str) -> "Node":
        """The node at `path`, or a blank one if that was not written."""
        node = self
        for step in path:
            node = node.entries.get(step) or Node(None, node.place)
        return node

    def closest(self, *path: str | int) -> "Node":
        """The node at `path` or, if that was not written, the last one on the way to it."""
        node = self
        for step in path:
            if isinstance(node.value, tuple) and isinstance(step, int) and step < len(node.value):
                node = node.value[step]
            elif isinstance(step, str) and step in node.entries:
                node = node.entries[step]
            else:
                break
        return node
