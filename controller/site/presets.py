"""The site files that ship with Forebay."""

from pathlib import Path

from controller.bundled import bundled


def presets() -> dict[str, Path]:
    return {path.stem: path for path in sorted((bundled("config") / "sites").glob("*.yaml"))}
