"""What is done to the `wiring` of a file before it is read."""

from collections.abc import Mapping
from dataclasses import replace

from controller.site.reading.nodes import Node
from controller.site.reading.sections import TYPE_KEY

WIRING = "wiring"


def spelled_out(root: Node) -> Node:
    """With each `device.point` as `{point: device.point}`, so that `--set` can add a key to it."""
    if not (wires := root.under(WIRING).entries):
        return root
    return _with_wires(
        root,
        {
            name: Node({"point": wire}, wire.place) if _is_short(wire) else wire
            for name, wire in wires.items()
        },
    )


def without_orphans(before: Node, after: Node) -> Node:
    """`after`, less the wires of each asset that an override removed or made into another type."""
    gone = {
        name
        for name, asset in before.under("assets").entries.items()
        if asset.under(TYPE_KEY).text != after.under("assets", name, TYPE_KEY).text
    }
    wires = after.under(WIRING).entries
    kept = {name: wire for name, wire in wires.items() if name.partition(".")[0] not in gone}
    return after if len(kept) == len(wires) else _with_wires(after, kept)


def _is_short(wire: Node) -> bool:
    return isinstance(wire.value, str | int | float)


def _with_wires(root: Node, wires: Mapping[str, Node]) -> Node:
    wiring = root.entries[WIRING]
    # Noted, so that a later `--set wiring.pump.run=null` finds its work done instead of a mistake.
    dropped = {name: wire.place for name, wire in wiring.entries.items() if name not in wires}
    wiring = replace(wiring, value=wires, removed={**wiring.removed, **dropped})
    return replace(root, value={**root.entries, WIRING: wiring})
