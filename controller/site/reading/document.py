"""YAML text to located nodes.

PyYAML's own loader keeps the last of two equal keys, and follows YAML 1.1, where `no` is false, `010` is 8,
`12:30` is 750 and `1e3` is text. So nodes are built here from its events, and only decimals are numbers.
"""

import re
from dataclasses import replace

import yaml

from controller.site.reading.nodes import Node, Scalar
from controller.site.reading.problems import KeyPath, Place, Problems, quoted
from controller.site.reading.syntax import Locator, events

MAX_DEPTH = 20
MAX_VALUES = 20_000  # counted with aliases expanded
MERGE_KEY = "<<"
TEXT_TAG = "tag:yaml.org,2002:str"

WHOLE_NUMBER = re.compile(r"[-+]?[0-9]{1,18}")
HEXADECIMAL = re.compile(r"0[xX][0-9a-fA-F]{1,8}")
NUMBER = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}


def parse(text: str, source: str, problems: Problems) -> Node:
    """The one document in a file. A syntax error raises at once; other mistakes are added to `problems`."""
    return _Composer(text, lambda line: Place(source, line + 1), problems).document(())


def parse_option(text: str, place: Place, path: KeyPath, problems: Problems) -> Node:
    """A value from the command line, which is to stand at `path`."""
    return _Composer(text, lambda _: place, problems).document(path)


def scalar(text: str) -> Scalar:
    if WHOLE_NUMBER.fullmatch(text):
        return int(text)
    if NUMBER.fullmatch(text):
        return float(text)
    return WORDS.get(text.lower(), text)


class _Composer:
    def __init__(self, text: str, locate: Locator, problems: Problems) -> None:
        self._events = events(text, locate, problems)
        self._locate = locate
        self._problems = problems
        self._anchors: dict[str, Node] = {}
        self._values = 0

    def document(self, path: KeyPath) -> Node:
        root = Node(None, self._locate(0))
        for event in self._events:
            if not isinstance(event, yaml.NodeEvent):
                continue
            node = self._node(event, path)
            if root.is_blank:
                root = node
            elif not node.is_blank:
                self._problems.stop(node.place, (), "a second document starts here", "remove the --- above")
        return root

    def _node(self, event: yaml.Event, path: KeyPath) -> Node:
        place = self._locate(event.start_mark.line if event.start_mark else 0)
        if isinstance(event, yaml.AliasEvent):
            return self._alias(str(event.anchor), place, path)
        assert isinstance(event, yaml.ScalarEvent | yaml.CollectionStartEvent)
        self._count(place, len(path))
        if event.tag not in (None, TEXT_TAG):
            self._problems.add(place, path, "YAML tags are not read", "remove the word that starts with !")
        if isinstance(event, yaml.ScalarEvent):
            is_text = event.style or event.tag == TEXT_TAG
            node = Node(event.value if is_text else scalar(event.value), place, event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            node = Node(self._items(path), place)
        else:
            node = Node(self._entries(path, in_braces=bool(event.flow_style)), place)
        if event.anchor:
            self._anchors[event.anchor] = node
        return node

    def _items(self, path: KeyPath) -> tuple[Node, ...]:
        items: list[Node] = []
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            items.append(self._node(event, (*path, str(len(items) + 1))))
        return tuple(items)

    def _entries(self, path: KeyPath, in_braces: bool) -> dict[str, Node]:
        entries: dict[str, Node] = {}
        last = None
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            key = self._node(event, (*path, "?"))
            node = replace(self._node(next(self._events), (*path, key.text)), place=key.place)
            if not isinstance(key.value, Scalar):
                self._problems.add(key.place, path, "a key must be a word", "remove the extra brackets")
            elif in_braces and last and entries[last].text and node.is_blank and key.text[:1].isdigit():
                # {share: 0,5} parses as the keys "share" and "5". Rejoined, it is refused as a number.
                typed = f"{entries[last].text},{key.text}"
                entries[last] = Node(typed, entries[last].place, typed)
            elif key.text in entries:
                first = entries[key.text].place
                cause = "duplicate key" + (f", first given on line {first.line}" if first.line else "")
                self._problems.add(key.place, (*path, key.text), cause, "remove or rename one of them")
            else:
                entries[key.text], last = node, key.text
        return self._merged(entries, path)

    def _merged(self, entries: dict[str, Node], path: KeyPath) -> dict[str, Node]:
        """A mapping's own keys win over merged ones, and an earlier merge wins over a later."""
        if merge := entries.pop(MERGE_KEY, None):
            for source in merge.value if isinstance(merge.value, tuple) else (merge,):
                if not source.is_mapping:
                    self._problems.add(merge.place, path, "<< merges only groups of keys", "write <<: *name")
                entries |= {key: node for key, node in source.entries.items() if key not in entries}
        return entries

    def _alias(self, anchor: str, place: Place, path: KeyPath) -> Node:
        if anchor not in self._anchors:
            cause = f"the alias {quoted('*' + anchor)} refers to nothing complete above it"
            self._problems.stop(place, path, cause, f"mark an earlier value with {quoted('&' + anchor)}")
        self._count_again(self._anchors[anchor], place, len(path))
        return self._anchors[anchor]

    def _count_again(self, node: Node, place: Place, depth: int) -> None:
        self._count(place, depth)
        for child in node.value if isinstance(node.value, tuple) else node.entries.values():
            self._count_again(child, place, depth + 1)

    def _count(self, place: Place, depth: int) -> None:
        self._values += 1
        if depth > MAX_DEPTH:
            self._problems.stop(place, (), f"nested over {MAX_DEPTH} levels deep", "check the brackets")
        if self._values > MAX_VALUES:
            cause = f"over {MAX_VALUES:,} values, with aliases expanded"
            self._problems.stop(place, (), cause, "check that it is the right file")
