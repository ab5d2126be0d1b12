import pytest

from controller.errors import InputError
from controller.site.loading import load_site

# A sound plant with no finding. Tests name its line numbers.
PLANT = """\
version: 1
name: Ridge
location: {latitude: 46.5, longitude: 8, timezone: Europe/Zurich}
control:
  strategy: cycle-charging
assets:
  pv: {type: pv, peak_kw: 20, tilt_deg: 30}
  wind1: &wind
    type: wind
    rated_kw: 10
    swept_area_m2: 75
  wind2: *wind
  battery:
    type: battery
    capacity_kwh: 40
    inverter_kw: 20
  tank: {type: reservoir, volume_m3: 400, height_m: 4}
  pipe: {type: penstock, upper: tank, head_m: 12, length_m: 15, diameter_m: 0.2}
  turbine: {type: turbine, penstock: pipe, rated_kw: 9}
  pump: {type: pump, penstock: pipe, rated_kw: 10}
  genset: {type: generator, rated_kw: 15}
  homes: {type: feeder}
"""


@pytest.fixture
def plant(tmp_path, monkeypatch):
    """Writes site.yaml in an empty working directory, with each (old, new) pair replaced."""
    monkeypatch.chdir(tmp_path)

    def write(*edits):
        text = PLANT
        for old, new in edits:
            assert text.count(old) == 1
            text = text.replace(old, new)
        (tmp_path / "site.yaml").write_text(text, encoding="utf-8")
        return "site.yaml"

    return write


@pytest.fixture
def refusal():
    """The lines of the message with which a site is refused."""

    def load(reference, *overrides):
        with pytest.raises(InputError) as refused:
            load_site(reference, overrides)
        return str(refused.value).splitlines()

    return load
