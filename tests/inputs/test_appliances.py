import pytest
from pytest import approx

from controller.errors import InputError
from hil.studies.inputs.load import read_load

# Table 1 of the wind-hydro paper: watts, hours a day, days a month.
HOUSEHOLD = {
    "Lighting": (200, 6, 30),
    "Television": (100, 5, 30),
    "Refrigeration": (300, 10, 30),
    "Boiling": (1000, 0.1, 30),
    "Cooking": (1500, 0.5, 30),
    "Coffee machine": (700, 0.16, 30),
    "Washer": (500, 2, 4),
    "Iron machine": (1000, 1, 10),
    "Radio": (20, 5, 30),
    "Computer": (40, 5, 30),
    "Cellular": (20, 1, 30),
    "Standby": (30, 24, 30),
}


@pytest.fixture
def year(write):
    return lambda lines, **options: read_load(write(lines), "UTC", [], **options).demand_kw


def test_the_papers_household(forebay, write, year):
    rows = [f"{name},{w},{h},{days},{w * h / 1000}" for name, (w, h, days) in HOUSEHOLD.items()]
    lines = ["Appliance,Power (W),Use time (h),Monthly days use,Daily energy (kWh)", *rows, ",,,,8.702"]
    result = forebay("inspect", write(lines), "--json").json
    assert result["rows"] == 12
    assert result["details"]["kwh_a_day_with_all_in_use"] == approx(8.702)
    assert result["details"]["kwh_a_month"] == approx(215.06)
    demand = year(lines)
    assert demand[:24].sum() == approx(8.702)
    assert demand.mean() == approx(215.06 / 720, rel=1e-3) == result["means"]["load_kw"]


@pytest.mark.parametrize(
    "lines",
    [
        ["appliance,power_w,count,hours", "Lamp,10,6,4", "Pump,500,1,1.5"],
        ["Censo", "", "Nº;Aparato;Cantidad;Potencia (kW);Horas/día", "7;Foco;6;0,01;4", "8;Bomba;1;0,5;1,5"],
        [
            "Device,Qty,Watts,Total W,h/day,Wh/day",
            "Lamp,6,10,60,4,240",
            "Pump,1,500,500,1.5,750",
            "Total,7,,560,,990",
        ],
        ["Item,Qty,Total power (W),Minutes per day", "Homes,,,", "Lamp,6,60,240", "Pump,1,500,90"],
        ["Load,Power,Hours per week,Duty cycle (%)", "Lamp,60,28,100", "Pump,1000,10.5,50"],
        ["name,power,hours", ",kW,h", "Lamp,0.06 kW,4 h", "Pump,0.5,1.5h"],
        ["name,watts,from,to", "Lamp,60,22:00,2:00", "Pump,500,9,10:30"],
    ],
)
def test_spellings_of_one_survey(year, lines):
    assert year(lines).sum() == approx(0.99 * 365)


def test_times_of_day_place_the_use(year):
    demand = year(["name;kW;hours;start;when", "Mill;2;1.5;23:00;", "Lamp;1;;;5-6, 18-20", "Fan;4;1;;10-14"])
    expected = {23: 2, 0: 1, 5: 1, 18: 1, 19: 1, 10: 1, 11: 1, 12: 1, 13: 1}
    assert demand[:24] == approx([expected.get(hour, 0) for hour in range(24)])


def test_untimed_use_follows_the_daily_shape_but_never_exceeds_the_power(year):
    demand = year(["name,kW,hours", "Fridge,1,12.5"], daily_shape=[1] * 23 + [100])
    assert demand[:24] == approx([0.5] * 23 + [1])


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["name,watts,hours", "Lamp,10,25"], ":2: 'hours' is '25'; give a number from 0 to 24"),
        (["name,watts,hours", "Lamp,,2"], ":2: 'watts' is ''"),
        (["name,watts,hours", "Lamp,10,2,5"], ":2: the row has more cells"),
        (["name,watts,hours,days", "Lamp,10,2,5"], ":1: 'days' could be days a week or a month"),
        (["name,watts,day hours,night hours", "Lamp,10,2,5"], ":1: .* could both be the hours"),
        (["name,power (hp),hours", "Pump,1,2"], ":1: the unit of"),
        (["name,watts,hours,when", "Lamp,10,5,18-20"], ":2: 5 hours of use do not fit"),
        (["name,watts,hours,start", "Lamp,10,5,dusk"], ":2: 'dusk' is not a time of day"),
    ],
)
def test_a_bad_survey_is_refused_with_its_line(year, lines, message):
    with pytest.raises(InputError, match=message):
        year(lines)
