from datetime import datetime, timedelta

import pytest
from pytest import approx

from controller.errors import InputError
from controller.site.loading import load_site
from hil.studies.inputs.assumed import parse_assumed
from hil.studies.inputs.river import read_river
from hil.studies.inputs.year import build_year


def record(flow=lambda t: t.month, start=datetime(2021, 1, 1), days=365, form="{t:%Y-%m-%d},{q}", hours=24):
    times = (start + timedelta(hours=hour) for hour in range(0, 24 * days, hours))
    return [form.format(t=time, q=flow(time)) for time in times]


@pytest.fixture
def read(write):
    def flow(lines, *options):
        notices = []
        values = read_river(write(lines), "America/Santiago", notices, parse_assumed(options, "river"))
        return values.tolist(), " ".join(notices)

    return flow


@pytest.mark.parametrize(
    ("lines", "m3_s"),
    [
        (["date,flow_m3_s", *record()], 1),
        (["Fecha;Lluvia (mm);Caudal (m³/s)", *record(form="{t:%d/%m/%Y};3;{q},0")], 1),
        (["date,Q [l s⁻¹]", *record(form="{t:%Y%m%d},{q}")], 1e-3),
        (["date,discharge", ",L/s", *record()], 1e-3),
        (["Flow in cubic feet per second", "date,value", *record()], 0.0283168),
        (["year,month,day,cfs", *record(form="{t.year},{t.month},{t.day},{q}")], 0.0283168),
        (["time,flow (m3/h)", *record(form="{t},{q}", hours=6)], 1 / 3600),
        (["flow_lps", *record(form="{q}")], 1e-3),
        (
            [
                "agency_cd\tsite_no\tdatetime\t12_00060_00003\t12_00060_00003_cd",
                "5s\t15s\t20d\t14n\t10s",
                *record(form="USGS\t0100\t{t:%Y-%m-%d}\t{q}\tA"),
            ],
            0.0283168,
        ),
    ],
)
def test_units_and_layouts(read, lines, m3_s):
    flow, _ = read(lines)
    assert len(flow) == 8760
    assert [flow[0], flow[743], flow[744], flow[-1]] == approx([m3_s, m3_s, 2 * m3_s, 12 * m3_s], rel=1e-5)


def test_the_median_complete_year_is_chosen(read):
    flows = {2018: "nan", 2019: 9, 2020: 4, 2021: 2, 2022: 1}
    lines = ["date,flow_m3_s", *record(lambda t: flows[t.year], datetime(2018, 1, 1), 1600)]
    del lines[800:803]
    flow, notices = read(lines)
    assert flow == [4] * 8760
    assert "year 2020 is used" in notices and "3 complete years" in notices and "river.year=2021" in notices
    assert "3 missing flow values" in notices and "29 February is left out" in notices
    assert read(lines, "year=2019")[0] == [9] * 8760
    with pytest.raises(InputError, match=r"missing for 226\.0 days"):
        read(lines, "year=2022")
    with pytest.raises(InputError, match="no flow for 2018"):
        read(lines, "year=2018")


def test_a_water_year_keeps_its_seasons(read):
    flow, notices = read(["date,flow_m3_s", *record(start=datetime(2021, 10, 1))])
    assert (flow[0], flow[-1]) == (1, 12) and "the year from 2021-10-01" in notices


def test_a_unit_is_never_guessed(read):
    with pytest.raises(InputError, match=r"unit is not stated; give --assume river\.unit=L/s"):
        read(["date,flow", *record()])
    assert read(["date,flow", *record()], "unit=l/s")[0][0] == 0.001


def test_half_a_year_is_refused_but_described(read, write, forebay):
    lines = ["date,flow_m3_s", *record(lambda t: 2, days=180)]
    with pytest.raises(InputError, match="180 days, with no complete year"):
        read(lines)
    result = forebay("inspect", write(lines), "--json").json
    assert result["means"] == {"flow_m3_s": 2} and "--river would refuse" in result["assumptions"][-1]


def test_the_flow_joins_the_year_at_the_loads_step(write):
    river = write(["date,flow", *record()], name="river.csv")
    load = write(["load", *["500"] * 48], name="load.csv")
    options = ["river.unit=L/s", "load.unit=W", "load.step_s=1800"]
    year = build_year(load_site("pv-hydro"), load=load, river=river, assume=options)
    assert len(year.river_m3_s) == len(year.demand_kw) == 17520
    assert (year.demand_kw[0], year.river_m3_s[31 * 48 - 1 : 31 * 48 + 1]) == (0.5, [0.001, 0.002])
