"""The steps in docs/extending.md work, and name places that exist."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGE = (ROOT / "docs" / "extending.md").read_text(encoding="utf-8")


def test_every_path_exists_and_holds_the_name_given_for_it():
    paths = re.findall(r"`((?:controller|drivers|hil|config|tests)/[^`]*)`", PAGE)
    assert paths
    assert [path for path in paths if not (ROOT / path).exists()] == []
    names = re.findall(r"`(\w+)` in\s+`([^`]+\.\w+)`", PAGE)
    assert names
    assert [name for name, path in names if name not in (ROOT / path).read_text(encoding="utf-8")] == []


def test_the_manuals_profile_passes_the_pages_scenario(forebay, tmp_path):
    modbus = (ROOT / "docs" / "modbus.md").read_text(encoding="utf-8")
    profile = re.search(r"## Writing a profile\n\n```yaml\n(.*?)```", modbus, re.DOTALL)[1]
    scenario = re.sub(r"(?m)^   ", "", re.search(r"```yaml\n(.*?)```", PAGE, re.DOTALL)[1])
    preset = forebay("init", "wind-hydro", "-o", "-").out
    site, changes = re.subn(r"(homes-meter: {profile:) [\w-]+", r"\1 my-meter.yaml", preset)
    assert changes == 1
    for name, text in {"my-meter.yaml": profile, "silent.yaml": scenario, "site.yaml": site}.items():
        (tmp_path / name).write_text(text, encoding="utf-8")

    assert forebay("check", tmp_path / "site.yaml").code == 0
    result = forebay("hil", tmp_path / "silent.yaml", "--json").json
    assert (result["passed"], result["failed"]) == (1, 0)
