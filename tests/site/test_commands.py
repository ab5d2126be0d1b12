import json
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft202012Validator

from controller.site.json_schema import json_schema
from controller.site.loading import load_site
from controller.site.presets import presets

SCHEMA_FILE = Path("forebay-site.schema.json")


@pytest.fixture(scope="module")
def validator():
    Draft202012Validator.check_schema(json_schema())
    return Draft202012Validator(json_schema())


def test_check_passes_a_sound_plant(forebay, plant):
    assert forebay("check", plant()) == (0, "Ridge: no errors, no warnings\n", "")


def test_check_passes_with_warnings(forebay, plant):
    outcome = forebay("check", plant(), "--set", "assets.wind1.efficiency=0.7")
    assert outcome.code == 0
    assert outcome.out.startswith("--set assets.wind1.efficiency=0.7: warning: ")
    assert outcome.out.endswith("Ridge: no errors, 1 warning\n")


def test_check_fails_on_an_engineering_error(forebay, plant):
    outcome = forebay("check", plant(("inverter_kw: 20", "inverter_kw: 10")), "--json")
    assert (outcome.code, outcome.json["ok"], outcome.json["errors"]) == (1, False, 1)
    (finding,) = outcome.json["findings"]
    assert (finding["rule"], finding["asset"]) == ("bridging_power", "battery")
    assert (finding["source"], finding["line"]) == ("site.yaml", 16)


def test_check_refuses_a_file_that_does_not_load(forebay, plant):
    outcome = forebay("check", plant(("peak_kw", "peek_kw")), "--json")
    assert (outcome.code, outcome.out) == (2, "")
    assert outcome.err.startswith("site.yaml:7: assets.pv.peek_kw: unknown key")


@pytest.mark.usefixtures("plant")
class TestInit:
    @pytest.mark.parametrize("preset", presets())
    def test_it_writes_the_preset_and_its_schema(self, forebay, preset):
        assert forebay("init", preset).code == 0
        modeline, text = Path("site.yaml").read_text().split("\n", 1)
        assert modeline == f"# yaml-language-server: $schema=./{SCHEMA_FILE}"
        assert text == presets()[preset].read_text()
        assert json.loads(SCHEMA_FILE.read_text()) == forebay("schema").json
        assert load_site("site.yaml") == load_site(preset)

    def test_it_replaces_nothing_without_force(self, forebay):
        Path("site.yaml").write_text("mine")
        SCHEMA_FILE.write_text("old")
        outcome = forebay("init", "village")
        assert (outcome.code, "--force" in outcome.err) == (2, True)
        assert forebay("init", "village", "-o", "other.yaml").code == 0
        assert (Path("site.yaml").read_text(), SCHEMA_FILE.read_text()) == ("mine", "old")

    def test_force_replaces_the_file_behind_a_link_and_keeps_its_mode(self, forebay):
        Path("real.yaml").touch(mode=0o600)
        Path("site.yaml").symlink_to("real.yaml")
        assert forebay("init", "village", "--force").code == 0
        assert load_site("real.yaml") == load_site("village")
        assert Path("real.yaml").stat().st_mode & 0o777 == 0o600
        assert {path.name for path in Path().iterdir()} == {"real.yaml", "site.yaml", SCHEMA_FILE.name}

    def test_a_dash_prints_and_writes_no_file(self, forebay):
        assert forebay("init", "pv-hydro", "-o", "-") == (0, presets()["pv-hydro"].read_text(), "")
        assert list(Path().iterdir()) == []

    @pytest.mark.parametrize("output", ["absent/site.yaml", ".", "", "new/", "x" * 300, SCHEMA_FILE])
    def test_an_unwritable_output_is_bad_input(self, forebay, output):
        assert forebay("init", "village", "--force", "-o", output).code == 2
        assert list(Path().iterdir()) == []

    def test_a_near_preset_is_suggested(self, forebay):
        assert forebay("init", "windhydro") == (
            2,
            "",
            "there is no preset 'windhydro'; did you mean 'wind-hydro'?\n",
        )


@pytest.mark.parametrize("preset", presets())
def test_the_schema_accepts_each_preset(validator, preset):
    validator.validate(yaml.safe_load(presets()[preset].read_text()))


@pytest.mark.parametrize(
    ("old", "new", "where"),
    [
        ("version: 1", "version: 2", "$.version"),
        ("name: Ridge", "name: Ridge\ncolour: red", "$"),
        ("cycle-charging", "fastest", "$.control.strategy"),
        ("peak_kw: 20", "peak_kw: -20", "$.assets.pv.peak_kw"),
        ("peak_kw: 20", "peak_kw: true", "$.assets.pv.peak_kw"),
        ("peak_kw: 20, ", "", "$.assets.pv"),
        ("type: feeder", "type: feeder, peak_kw: 1", "$.assets.homes"),
        ("type: feeder", "type: fridge", "$.assets.homes.type"),
        ("type: feeder", "priority: 1", "$.assets.homes"),
        ("inverter_kw: 20", "inverter_kw: 20\n    reserve_soc: 30", "$.assets.battery.reserve_soc"),
        ("homes:", "grid:", "$.assets"),
        ("homes:", "a.b:", "$.assets"),
    ],
)
def test_the_schema_refuses_a_mistake_in_its_place(validator, plant, old, new, where):
    site = yaml.safe_load(Path(plant((old, new))).read_text())
    assert [error.json_path for error in validator.iter_errors(site)] == [where]


def test_the_schema_describes_every_key(validator):
    for section in (validator.schema, *validator.schema["$defs"].values()):
        assert [key for key, entry in section["properties"].items() if not entry.get("description")] == []


def test_a_folder_named_like_a_preset_does_not_hide_it_from_install(forebay, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "village").mkdir()
    outcome = forebay("install", "village", "--dry-run", "--root", "village")
    assert outcome.code == 0, outcome.err
    assert "etc/forebay/site.yaml" in outcome.out
