from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from controller.errors import InputError
from controller.site.loading import load_site
from controller.site.review import review

CAPACITY = "capacity_kwh: 40"
HOMES = "  homes: {type: feeder}\n"

# What is replaced, by what, the line that is blamed, and a part of the message.
MISTAKES = [
    (CAPACITY, "capacity_kw: 40", 15, "unknown key; did you mean 'capacity_kwh', in kWh?"),
    (CAPACITY, "capacity: 40", 15, "did you mean 'capacity_kwh'"),
    (CAPACITY, f"{CAPACITY}\n    {CAPACITY}", 16, "duplicate key, first given on line 15"),
    (f"    {CAPACITY}\n", "", 13, "assets.battery: 'capacity_kwh' is missing"),
    (CAPACITY, "capacity_kwh:", 15, "it has no value"),
    (CAPACITY, "capacity_kwh: true", 15, "'true' is not a number"),
    (CAPACITY, "capacity_kwh: yes", 15, "'yes' is not a number"),
    (CAPACITY, "capacity_kwh: .nan", 15, "'.nan' is not a number"),
    (CAPACITY, "capacity_kwh: 1e999", 15, "too large"),
    (CAPACITY, "capacity_kwh: " + "9" * 5000, 15, "too large"),
    (CAPACITY, "capacity_kwh: 12:30", 15, "'12:30' is not a number"),
    (CAPACITY, "capacity_kwh: 0x10", 15, "'0x10' is not a number"),
    (CAPACITY, "capacity_kwh: 40 kWh", 15, "number alone, in kWh"),
    (CAPACITY, "capacity_kwh: '40'", 15, "remove the quotes"),
    (CAPACITY, "capacity_kwh: 0,5", 15, "write '0.5'"),
    (CAPACITY, "capacity_kwh: 1,200", 15, "write '1.200' or '1200'"),
    (CAPACITY, "capacity_kwh: -4", 15, "out of range; it must be from 0.001"),
    (CAPACITY, "capacity_kwh: [40]", 15, "a list is not a number"),
    (CAPACITY, "capacity_kwh:40", 15, "write 'capacity_kwh: 40'"),
    (CAPACITY, "capacity_kwh = 40", 15, "write 'capacity_kwh: 40'"),
    (CAPACITY, "capacity_kwh: !!python/name:os.getcwd 40", 15, "tags are not read"),
    (CAPACITY, f"{CAPACITY}\n    min_soc: 20", 16, "if that is 20 %, write 0.2"),
    (CAPACITY, f"{CAPACITY}\n    min_soc: 20 %", 16, "if that is 20 %, write 0.2"),
    (CAPACITY, f"{CAPACITY}\n    initial_soc: 0.1", 16, "outside the battery's range"),
    (CAPACITY, f"{CAPACITY}\n    reserve_soc:", 16, "it has no value"),
    (f"    {CAPACITY}", f"\t{CAPACITY}", 15, "indented with a tab"),
    (f"    {CAPACITY}", f"   {CAPACITY}", 15, "indentation is uneven"),
    (f"    {CAPACITY}", f"     {CAPACITY}", 15, "line it up"),
    ("diameter_m: 0.2", "diameter_m: 0,2", 18, "diameter_m: '0,2' is not a number; write '0.2'"),
    ("head_m: 12", "head_m: 12,5", 18, "head_m: '12,5' is not a number; write '12.5'"),
    ("head_m: 12", "head_m:12", 18, "put a space after the colon"),
    ("diameter_m: 0.2}", "diameter_m: 0.2", 18, "a { is not closed"),
    ("swept_area_m2: 75\n  wind2: *wind", "power_curve: [[3, 0,5], [9, 9]]", 11, "decimal comma"),
    ("swept_area_m2: 75\n  wind2: *wind", "power_curve:\n    - [3, 0]\n    - [9, x]", 13, "item 2: 'x'"),
    ("swept_area_m2: 75\n  wind2: *wind", "swept_area: 75", 11, "did you mean 'swept_area_m2'"),
    ("    swept_area_m2: 75\n  wind2: *wind\n", "", 8, "needs swept_area_m2 or power_curve"),
    ("*wind", "*wnd", 12, "the alias '*wnd' refers to nothing"),
    ("*wind", "&self {<<: *self}", 12, "refers to nothing complete"),
    ("*wind", "{<<: [*wind, 5]}", 12, "<< merges only groups of keys"),
    ("cycle-charging", "cycle_charging", 5, "did you mean 'cycle-charging'?"),
    ("  strategy", "strategy", 5, "it belongs under 'control'"),
    ("type: feeder", "type: feder", 22, "did you mean 'feeder'?"),
    ("type: feeder", "priority: 1", 22, "it has no 'type'"),
    ("type: feeder", "type: feeder, priority: 1.5", 22, "not a whole number"),
    ("type: feeder", "type: feeder, priority: true", 22, "not a whole number"),
    ("type: feeder", "type: feeder, [a]: 1", 22, "a key must be a word"),
    ("upper: tank", "upper: tnak", 18, "no asset is called 'tnak'; did you mean 'tank'?"),
    ("upper: tank", "upper: pv", 18, "'pv' is a pv, not a reservoir"),
    ("homes:", "grid:", 22, "kept for the bus"),
    ("homes:", "homes.east:", 22, "write 'homes-east'"),
    ("homes:", "'':", 22, "a name takes 1 to 64 characters"),
    (HOMES, "", 6, "there is no feeder"),
    (HOMES, HOMES + "  b: {type: battery, capacity_kwh: 1, inverter_kw: 1}", 23, "exactly one battery"),
    (HOMES, HOMES + "---\nname: Other", 24, "a second document"),
    ("Europe/Zurich", "zurich", 3, "did you mean 'Europe/Zurich'?"),
    ("Europe/Zurich", "Europe", 3, "not in the tz database"),
    ("Europe/Zurich", "../UTC", 3, "not in the tz database"),
    ("46.5", "−46.5", 3, "a plain -"),
    ("Ridge", '"Ridge', 2, "a quote is not closed"),
    ("Ridge", '"\\UFFFFFFFF"', 2, "out of range"),
    ("Ridge", "Ridge\x7f", 2, "cannot stand in YAML"),
    ("Ridge", "[" * 5000, 2, "nested over 20 levels"),
    ("version: 1\n", "", 1, "add the line 'version: 1'"),
    ("version: 1", "version: 0", 1, "there is no format 0"),
    ("version: 1", "version: 99\nnovelty: 1", 1, "format 99 is newer than this Forebay"),
]


@pytest.mark.parametrize(("old", "new", "line", "words"), MISTAKES, ids=lambda value: str(value)[:30])
def test_one_mistake_gets_one_located_message(plant, refusal, old, new, line, words):
    (message,) = refusal(plant((old, new)))
    assert message.startswith(f"site.yaml:{line}: ")
    assert words in message


def test_every_mistake_comes_in_one_run_in_the_order_of_the_file(plant, refusal):
    site = plant(
        ("Europe/Zurich", "Mars"),
        ("peak_kw: 20", "peak_kw: 20, peak_kw: 2"),
        (CAPACITY, "capacity_kwh: many\n    min_soc: 0.9\n    max_soc: 0.8"),
        ("upper: tank, head_m: 12", "upper: lake, head_m: 0"),
        ("homes:", "my homes:"),
    )
    assert [message.split(": ")[:2] for message in refusal(site)] == [
        ["site.yaml:3", "location.timezone"],
        ["site.yaml:7", "assets.pv.peak_kw"],
        ["site.yaml:15", "assets.battery.capacity_kwh"],
        ["site.yaml:16", "assets.battery.min_soc"],
        ["site.yaml:20", "assets.pipe.head_m"],
        ["site.yaml:20", "assets.pipe.upper"],
        ["site.yaml:24", "assets.my homes"],
    ]


def _aliases(count, template):
    return "a0: &a0 [x]\n" + "".join(
        f"a{n + 1}: &a{n + 1} {template.format(f'*a{n}')}\n" for n in range(count)
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("# only a comment\n", "the file is empty"),
        ("time,load_kw\n0,1\n", "this is not a site file"),
        ("#" * 300_000, "too large"),
        (_aliases(12, "[{0}, {0}, {0}, {0}, {0}, {0}]"), "over 20,000 values"),
        (_aliases(200, "[[[[{0}]]]]"), "nested over 20 levels"),
        ("".join(f"key{n}: 1\n" for n in range(300)), "... and 204 more"),
    ],
    ids=["empty", "csv", "large", "wide", "deep", "many"],
)
def test_a_file_of_another_kind_is_refused(tmp_path, refusal, text, words):
    (tmp_path / "other").write_text(text)
    assert words in refusal(tmp_path / "other")[-1]


SCRAPS = [*"{}[],:#&*!|>'\"-\n\t 09.e", "null", "<<: ", "*wind", "? ", "1e9", "0.001", "type: "]


@settings(max_examples=200, suppress_health_check=list(HealthCheck))
@given(st.lists(st.tuples(st.integers(0, 700), st.integers(0, 6), st.sampled_from(SCRAPS)), max_size=3))
def test_a_damaged_file_is_reviewed_or_refused_with_its_line(plant, damages):
    path = Path(plant())
    text = path.read_text()
    for start, length, scrap in damages:
        text = text[:start] + scrap + text[start + length :]
    path.write_text(text)
    try:
        review(load_site(path))
    except InputError as error:
        assert all(line.split(":")[1].isdigit() for line in str(error).splitlines())
