import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
import yaml

from controller.site import loading
from controller.site.loading import load_site
from controller.site.presets import presets


def test_values_and_defaults_arrive(plant):
    site = load_site(Path(plant()))
    assert (site.name, site.location.latitude, site.control.strategy) == ("Ridge", 46.5, "cycle-charging")
    assert (site.battery.capacity_kwh, site.battery.min_soc, site.grid.frequency_hz) == (40, 0.2, 50)
    assert site.assets["wind2"] == site.assets["wind1"]


def test_a_file_wins_over_a_preset_and_a_folder_does_not(plant):
    Path(plant()).rename("village")
    Path("wind-hydro").mkdir()
    assert load_site("village").name == "Ridge"
    assert load_site("wind-hydro").location.timezone == "America/Lima"


def test_a_near_preset_is_suggested(plant, refusal):
    assert refusal("vilage") == [
        "vilage: there is no such file or preset; did you mean the preset 'village'?"
    ]
    assert ", ".join(presets()) in refusal("x.yaml")[0]


def test_loading_imports_no_heavy_library():
    code = (
        "import sys; from controller.site.loading import load_site; load_site('village');"
        "print({'numpy', 'pandas', 'pvlib', 'pymodbus', 'gpiozero', 'smbus2'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@pytest.mark.parametrize(("typed", "number"), [("1e3", 1000), ("010", 10), ("+5.", 5), (".5", 0.5)])
def test_numbers_are_decimal(plant, typed, number):
    assert load_site(plant(("capacity_kwh: 40", f"capacity_kwh: {typed}"))).battery.capacity_kwh == number


@pytest.mark.parametrize("name", ["no", "on", "true", "007", "1e3", "depósito", "水槽", "टंकी", "a-b_c"])
def test_names_stay_as_typed(plant, name):
    site = load_site(plant(("Ridge", name), ("tank: ", f"{name}: "), ("upper: tank", f"upper: {name}")))
    assert site.name == site.assets["pipe"].upper == name
    assert site.assets[name].volume_m3 == 400


def test_an_accent_matches_however_it_is_composed(plant):
    site = load_site(plant(("tank: ", "cuve\u0301: "), ("upper: tank", "upper: cuv\u00e9")))
    assert site.assets[site.assets["pipe"].upper].volume_m3 == 400


def test_own_keys_win_over_merged_ones(plant):
    site = load_site(plant(("*wind", "{rated_kw: 4, <<: [{swept_area_m2: 30}, *wind]}")))
    assert site.assets["wind2"] == replace(site.assets["wind1"], rated_kw=4, swept_area_m2=30)


@pytest.mark.parametrize(
    "edit",
    [
        ("name: Ridge", "name:\tRidge\t# a comment\n\t"),
        ("    rated_kw: 10", "\u00a0\u00a0\u00a0\u00a0rated_kw:\u00a010"),
        ("version: 1", "---\nversion: 1"),
        ("{type: feeder}", "{type: feeder}\n---"),
        ("control:", "grid:\n  # voltage_v: 110\ncontrol:"),
        ("inverter_kw: 20", "inverter_kw: 20\n    reserve_soc: null"),
    ],
)
def test_harmless_spellings_change_nothing(plant, edit):
    assert load_site(plant(edit)) == load_site(plant())


def test_json_indented_with_tabs_is_read(plant):
    path = Path(plant())
    Path("site.json").write_text(json.dumps(yaml.safe_load(path.read_text()), indent="\t"))
    assert load_site("site.json") == load_site(path)


def test_an_older_format_is_migrated(plant, monkeypatch):
    def rename_title(root):
        entries = dict(root.entries)
        entries["name"] = entries.pop("title")
        return replace(root, value=entries)

    monkeypatch.setattr(loading, "FORMAT_VERSION", 2)
    monkeypatch.setattr(loading, "MIGRATIONS", {1: rename_title})
    assert load_site(plant(("name:", "title:"))).name == "Ridge"
