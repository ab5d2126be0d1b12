import pytest
from pytest import approx

from controller.site.loading import load_site

SITE = """\
version: 1
name: Cañón
location: {latitude: 40, longitude: 0, timezone: UTC}
assets:
  battery: {type: battery, capacity_kwh: 10, inverter_kw: 5}
  homes: {type: feeder, priority: 1}
  wind:
    type: wind
"""


@pytest.mark.parametrize(
    ("name", "rows", "step_s", "figures"),
    [
        ("load_ouessant_2016.csv", 8760, 3600, {"load_kw": 773.399, "peak_kw": 1707, "wind_m_s": 7.581}),
        ("load_el_espino_2017h1.xls", 4344, 3600, {"load_kw": 9.9404, "peak_kw": 19.768}),
        ("load_single_column_8760.csv", 8760, 3600, {"load_kw": 1.0094, "peak_kw": 2.391}),
        (
            "river_small_catchment_daily.csv",
            1827,
            86400,
            {"flow_m3_s": 0.0094148, "most_m3_s": 0.1137, "missing": 366},
        ),
        (
            "turbine_bergey_excel10.csv",
            41,
            None,
            {"kw_at_5_m_s": 0.848, "kw_at_8_m_s": 3.602, "kw_at_11_m_s": 8.863, "max_kw": 12.555},
        ),
    ],
)
def test_public_files_give_their_reference_values(forebay, shared_data, name, rows, step_s, figures):
    result = forebay("inspect", shared_data / name, "--json").json
    found = result["means"] | result["details"]
    assert (result["rows"], result["step_s"]) == (rows, step_s)
    assert {key: found[key] for key in figures} == approx(figures, rel=0.005)


def test_a_load_in_words(forebay, write):
    out = forebay("inspect", write(["time,load", "2024-03-13 00:00,2", "2024-03-13 00:15,4"])).out
    assert "load, 2 rows, one every 15 min." in out and "load  3 kW" in out
    assert "kW is assumed" in out and "covers only 0.5 h" in " ".join(out.split())


def test_a_curves_lines_go_into_a_site_file_saved_on_windows(forebay, write):
    curve = write(["Velocidad (km/h);Potencia (W)", "36;2500,5", "9;0", "18;400", "72;3000", "90;0"])
    pasted = forebay("inspect", curve).out.partition("swept_area_m2:\n")[2]
    for encoding in ("utf-8-sig", "utf-16", "cp1252"):
        lines = (SITE + pasted).splitlines()
        site = load_site(str(write(lines, "site.yaml", encoding, "\r\n")))
        wind = site.assets["wind"]
        assert wind.power_curve == ((2.5, 0), (5, 0.4), (10, 2.5005), (20, 3), (25, 0))
        assert (site.name, wind.rated_kw, wind.cut_in_m_s, wind.cut_out_m_s) == ("Cañón", 3, 2.5, 20)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["3,0", "3,1"], ":3: 3 m/s is there twice"),
        (["3,0", "90,1"], ":3: the wind speed '90'"),
        (["3,1"], "under two"),
    ],
)
def test_a_bad_curve_is_refused(forebay, write, rows, message):
    outcome = forebay("inspect", write(["speed,power_kw", *rows]))
    assert outcome.code == 2 and message in " ".join(outcome.err.split())
