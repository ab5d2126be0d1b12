"""From a path or a preset's name to a checked `Site`."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from controller.errors import InputError
from controller.site.assets import ASSET_TYPES
from controller.site.connections import check_connections
from controller.site.consistency import check_consistency
from controller.site.equipment import LINK_TYPES, device_chooser
from controller.site.fields import Asset
from controller.site.presets import presets
from controller.site.reading.document import parse
from controller.site.reading.nodes import Node
from controller.site.reading.overrides import overridden
from controller.site.reading.problems import Problems, nearest
from controller.site.reading.sections import SectionReader
from controller.site.schema import FORMAT_VERSION, Site
from controller.site.wiring_nodes import WIRING, spelled_out, without_orphans
from controller.text import read_text
from drivers.link import DeviceSettings, LinkSettings

MAX_BYTES = 256 * 1024

# When FORMAT_VERSION rises from N, add under N the function that rewrites such a file as version N + 1.
MIGRATIONS: dict[int, Callable[[Node], Node]] = {}


class SiteFile(NamedTuple):
    """A site, and the nodes that say where each of its keys was written."""

    site: Site
    root: Node
    text: str


def load_site(reference: str | Path, overrides: Sequence[str] = ()) -> Site:
    """`reference` is a path or a preset's name, and each override is `a.b=value`. Raises InputError."""
    return load_site_file(reference, overrides).site


def load_site_file(reference: str | Path, overrides: Sequence[str] = ()) -> SiteFile:
    path = find_site(str(reference))
    return load_site_text(_read(path), path, overrides)


def load_site_text(text: str, path: Path, overrides: Sequence[str] = ()) -> SiteFile:
    """`path` names it in messages, and says where its own device profiles are."""
    problems = Problems()
    root = parse(text, str(path), problems)
    if not root.entries:
        cause = "the file is empty" if root.value is None else "this is not a site file of key: value lines"
        problems.stop(root.place, (), cause, "start from `forebay init PRESET`")
    root = spelled_out(root)
    for override in overrides:
        root = without_orphans(root, spelled_out(overridden(root, override, problems, dotted=[WIRING])))
    root = _in_current_format(root, problems)
    devices = device_chooser(path.parent, problems)
    reader = SectionReader(problems, {Asset: ASSET_TYPES, LinkSettings: LINK_TYPES, DeviceSettings: devices})
    site = reader.read(Site, root)
    check_consistency(root, problems)
    check_connections(root, reader.complete, problems)
    problems.raise_if_any()
    assert site is not None
    return SiteFile(site, root, text)


def find_site(reference: str) -> Path:
    """A file wins over a preset of the same name."""
    preset = presets().get(reference)
    return preset if preset and not Path(reference).is_file() else Path(reference)


def _read(path: Path) -> str:
    try:
        return read_text(path, MAX_BYTES)
    except InputError as error:
        if not isinstance(error.__cause__, FileNotFoundError) or path.parent != Path():
            raise
        near = nearest(path.stem, presets())
        fix = f"did you mean the preset '{near}'?" if near else f"the presets are {', '.join(presets())}"
        raise InputError(f"{path}: there is no such file or preset; {fix}") from error


def _in_current_format(root: Node, problems: Problems) -> Node:
    version = root.entries.get("version")
    if version is None:
        place = root.removed.get("version", root.place)
        fix = f"add the line 'version: {FORMAT_VERSION}' at the top"
        problems.add(place, (), "the file does not say which format it is in", fix)
        return Node({**root.entries, "version": Node(FORMAT_VERSION, place)}, root.place)
    if type(version.value) is not int:
        return root  # refused with the other values
    if version.value > FORMAT_VERSION:
        # Its other keys may mean anything, so they are not judged.
        cause = f"format {version.value} is newer than this Forebay, which reads up to {FORMAT_VERSION}"
        problems.stop(version.place, ("version",), cause, "upgrade Forebay")
    if version.value < min(MIGRATIONS, default=FORMAT_VERSION):
        cause = f"there is no format {version.value}"
        problems.add(version.place, ("version",), cause, f"write {FORMAT_VERSION}")
        return root
    for old_version in range(version.value, FORMAT_VERSION):
        root = MIGRATIONS[old_version](root)
    return root
