from math import cos, radians, sin

import pytest

from controller.site.loading import load_site
from hil.studies.inputs.clock import year_start
from hil.studies.inputs.year import Year
from hil.studies.methods import hand_methods, polar_for


@pytest.fixture
def steady_year():
    """Two days of steady weather, at the height of the first rotor's hub."""

    def build(preset, *overrides, demand_kw=10.0, wind_m_s=8.0, sun_w_m2=600.0, air_c=20.0):
        site = load_site(preset, overrides)
        hub_m = next(
            (each.hub_height_m for each in site.assets.values() if hasattr(each, "hub_height_m")), 10
        )
        return Year(
            site=site,
            start=year_start(0),
            step_s=3600.0,
            wind_m_s=[wind_m_s] * 48,
            wind_height_m=hub_m,
            temperature_c=[air_c] * 48,
            irradiance_w_m2={"pv": [sun_w_m2] * 48},
            demand_kw=[demand_kw] * 48,
            weather_label="steady",
            load_label="steady",
            notices=[],
        )

    return build


class Worked:
    """One method, whose steps are found by how their names begin."""

    def __init__(self, year, title, polar=None):
        methods = hand_methods(year, polar and polar_for(year.site, polar))
        (self.method,) = [each for each in methods if each.title.startswith(title)]
        self.notes = " ".join(self.method.notes)

    def all(self, what):
        return [step.value for step in self.method.steps if step.what.startswith(what)]

    def __getitem__(self, what):
        (value,) = self.all(what)
        return value


@pytest.fixture
def worked():
    return Worked


@pytest.fixture
def polar_text():
    """A thin plate that never stalls, with less drag at the higher Reynolds number."""
    lines = ["Title: Plate", "Thickness to Chord Ratio: 0.01"]
    for reynolds, drag in (("1.5e4", 0.04), ("1.5e6", 0.02)):
        lines += ["", f"Reynolds Number: {reynolds}", "Stall AOA (deg): 9.0", "AOA (deg) CL CD Cm25"]
        for angle in range(-180, 181, 10):
            lift = 4.5 * sin(radians(angle)) * cos(radians(angle))
            lines.append(f"{angle}\t{lift:.4f}\t{drag:.4f}\t0")
    return "\n".join(lines) + "\n"


@pytest.fixture
def polar_file(tmp_path, polar_text):
    path = tmp_path / "blade.dat"
    path.write_text(polar_text, encoding="utf-8")
    return path
