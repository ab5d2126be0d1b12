from datetime import UTC, datetime, timedelta

import pytest

from controller.errors import InputError
from controller.site.loading import load_site
from hil.studies.forecast_file import read_forecast
from hil.studies.inputs.assumed import parse_assumed
from hil.studies.inputs.load import read_load

DAY = list(range(1, 25))


def day(form="{t},{v}", start=datetime(2023, 1, 1), values=DAY):
    return [form.format(t=start + timedelta(hours=hour), v=value) for hour, value in enumerate(values)]


@pytest.fixture
def read(write):
    return lambda lines, *options: read_load(
        write(lines), "Europe/Madrid", [], parse_assumed(options, "load")
    ).demand_kw.tolist()


def test_a_prefix_outranks_a_bare_key_and_spares_other_files():
    options = ["load.unit=W", "unit=MW", "river.year=2014", "Day-First=Yes"]
    load, river = parse_assumed(options, "load"), parse_assumed(options, "river")
    assert (load.unit, load.year, load.day_first, river.unit, river.year) == ("W", None, True, "MW", 2014)


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("dayfirst=yes", "did you mean day_first"),
        ("wind.unit=W", "no kind of file"),
        ("stamp=late", "one of begin, middle, end"),
        ("timezone=Mars", "a zone such as"),
        ("step_s=nan", "a whole number"),
        ("unit", "there is no value"),
    ],
)
def test_a_bad_option_is_refused(option, message):
    with pytest.raises(InputError, match=message):
        parse_assumed([option], "load")


@pytest.mark.parametrize(
    ("lines", "option", "first"),
    [
        (["time,load_kw", *day()], "unit=W", [0.001, 0.002]),
        (["time,load_kw", *day()], "stamp=end", [2, 3]),
        (["time,load_kw", *day()], "stamp=middle", [1.5, 2.5]),
        (["time,load_kw", *day(start=datetime(2023, 1, 1, 1))], "stamp=begin", [24, 1]),
        (["time,load_kw", *day()], "timezone=UTC", [24, 1]),
        (["time,load_kw", *day(start=datetime(2023, 7, 1))], "timezone=Europe/Madrid", [2, 3]),
        (["time,load_a,load_b", *day("{t},7,{v}")], "column=LOAD_B", [1, 2]),
        (["time,a,b", *day("{t},7,{v}")], "column=3", [1, 2]),
        (["time;load", *day("{t};{v}", values=["987", "1.234"] * 12)], "decimal=comma", [987, 1234]),
        (["load", *["1", "3"] * 48], "step_s=900", [1, 3]),
        (day(start=datetime(2022, 12, 31), values=[9] * 24 + DAY), "year=2023", [1, 2]),
    ],
)
def test_each_assumption_can_be_overridden(read, lines, option, first):
    assert read(lines, option)[:2] == pytest.approx(first)


def test_an_offset_with_half_an_hour_keeps_no_daylight_saving(read):
    winter, summer = (
        read(["time,load_kw", *day(start=datetime(2023, month, 1))], "timezone=UTC-3:30") for month in (1, 7)
    )
    assert summer[5:7] == winter[5:7] == [1.5, 2.5]


def test_the_refusal_of_an_ambiguous_date_names_the_option_that_settles_it(write, forebay):
    path = write(["time,load_kw", *day("{t:%d/%m/%Y %H:%M},{v}", datetime(2024, 2, 1))])
    refused = forebay("inspect", path)
    assert refused.code == 2 and "day_first=yes" in refused.err
    for answer, start in (("yes", "2024-02-01 00:00"), ("no", "2024-01-02 00:00")):
        result = forebay("inspect", path, "--assume", f"load.day_first={answer}", "--json").json
        assert result["details"]["from"] == start


def test_a_date_in_columns(read):
    assert read(["Año;Mes;Día;Hora;Carga", *day("{t.year};{t.month};{t.day};{t.hour};{v}")])[:24] == DAY


def test_size_tells_the_unit_only_of_an_unnamed_series(read):
    numbered = [f"{number},9000" for number in DAY]
    assert read([",1", *numbered])[0] == 9
    assert read([",1", *numbered], "unit=kW")[0] == read(["hour,load", *numbered])[0] == 9000


def test_a_forecast_takes_the_same_options(write):
    rows = ["01/02/2025;11:00;3000;0;0", "01/02/2025;10:00;2000;0;0", "01/02/2025;10:00;2000;0;0"]
    path = write(["Previsión", "Fecha;Hora;Demanda;pv;wind", *rows], encoding="cp1252")
    options = ["day_first=yes", "forecast.timezone=UTC-4", "stamp=end", "unit=W"]
    forecast = read_forecast(path, load_site("pv-wind-diesel"), options).forecast
    assert (forecast.start, forecast.demand_kw) == (datetime(2025, 2, 1, 13, tzinfo=UTC), [2, 3])


def test_a_forecast_with_day_numbers_a_row_of_units_and_notes(write):
    path = write(
        ["time,demand,pv,wind,notes", ",W,kW,kW,", "45658.375,2000,0,0,wet", "45658.416667,3000,0,0,"]
    )
    forecast = read_forecast(path, load_site("pv-wind-diesel")).forecast
    assert (forecast.start, forecast.demand_kw) == (datetime(2025, 1, 1, 8, tzinfo=UTC), [2, 3])
