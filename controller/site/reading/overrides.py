"""`--set a.b=value`, applied to a file's nodes before they are checked."""

import unicodedata
from collections.abc import Collection
from dataclasses import replace

from controller.site.reading.document import MAX_DEPTH, parse_option
from controller.site.reading.nodes import Node
from controller.site.reading.problems import KeyPath, Place, Problems, ProblemsError, quoted, shortened


def overridden(root: Node, override: str, problems: Problems, dotted: Collection[str] = ()) -> Node:
    """A copy of `root` with one key set, or removed if the value is null.

    Under the top-level keys in `dotted`, the name of each entry has a dot of its own.
    """
    place = Place(f"--set {shortened(override)}")
    key, equals, text = unicodedata.normalize("NFC", override).partition("=")
    path = tuple(step.strip() for step in key.split("."))
    if not equals or not all(path) or len(path) > MAX_DEPTH:
        problems.add(place, (), "this is not KEY=VALUE", "write the keys with dots between, as in a.b=5")
        return root
    if path[0] in dotted and len(path) > 2:
        path = (path[0], f"{path[1]}.{path[2]}", *path[3:])
    own = Problems()  # a syntax error here must not hide the mistakes elsewhere
    try:
        value = parse_option(text, place, path, own)
        own.raise_if_any()
    except ProblemsError as error:
        for problem in error.problems:
            problems.add(*problem)
        return root
    if value.text and text.strip().startswith(f"{value.text} #"):  # a command line has no comments
        value = Node(text.strip(), place, text.strip())
    return _with(root, path, 0, value, problems)


def _with(node: Node, path: KeyPath, depth: int, value: Node, problems: Problems) -> Node:
    if not node.is_mapping and node.value is not None:
        above = quoted(".".join(path[:depth]))
        problems.add(value.place, (), f"{above} has no keys under it", f"set {above} as a whole")
        return node
    key, entries, removed = path[depth], dict(node.entries), dict(node.removed)
    if depth + 1 < len(path):
        entries[key] = _with(entries.get(key, Node({}, value.place)), path, depth + 1, value, problems)
    elif value.value is None and not value.is_blank and (key in entries or key in removed):
        entries.pop(key, None)
        removed[key] = value.place
    else:
        entries[key] = value
    return replace(node, value=entries, removed=removed)
