import random
from pathlib import Path
from shutil import copy

import pytest
from pytest import approx

from controller.errors import InputError
from controller.history import schema
from controller.history.queries import Reader
from controller.history.rows import LEVELS, Record
from controller.history.sampler import series_of
from tests.history.bench import DAY_S, HOUR_S, MIDNIGHT_S

VERSION_1 = Path(__file__).with_name("version-1.sqlite")


def test_which_figures_become_series():
    signals = {
        "pv.power_kw": {"value": 3, "quality": "good"},
        "a.stale": {"value": 1.0, "quality": "stale"},
        "a.nan": {"value": float("nan"), "quality": "good"},
        "a.huge": {"value": 1e300, "quality": "good"},
    }
    assets = {"pv": {"type": "pv", "values": [1], "power_kw": 9.0, "starts": 2, "fill": None}}
    assert series_of({"demand_kw": 0, "signals": signals, "assets": assets}) == {
        "demand_kw": 0.0,
        "pv.power_kw": 3.0,
        "pv.starts": 2.0,
    } | dict.fromkeys(["renewable_available_kw", "a.stale", "a.nan", "a.huge", "pv.fill"])


def test_a_sample_weighs_by_time_and_skips_what_is_missing(bench):
    b = bench()
    b.run(1, 0.25, a_kw=20)
    b.run(4, 4, a_kw=-10)
    b.run(15, 1, a_kw=None)
    first, second = b.rows("sample", "a_kw")
    assert first.figures["a_kw"][:3] == (-4, -10, 20)
    assert second.figures["a_kw"] is None
    assert b.rows("hour", "a_kw")[0].figures["a_kw"] == approx((-4, -10, 20, 5, 20 / 3600, -40 / 3600))


@pytest.mark.parametrize("sample_s", [7, 10, 300])
def test_energy_is_exact_in_every_hour_across_restarts(bench, sample_s):
    b, chance = bench(wall_s=MIDNIGHT_S - 1234, sample_s=sample_s), random.Random(1)
    expected = {}
    for second in range(-1234, 5000):
        power_kw = chance.uniform(-50, 50)
        expected.setdefault(second // HOUR_S, [0, 0])[power_kw < 0] += power_kw / 3600
        b.run(1, 1, a_kw=power_kw)
        if second == 1003:
            b.history.close()
            b.start()
    b.history.close()
    found = list(b.reader.energy(["a_kw"]))
    assert [(e.start_s - MIDNIGHT_S) / HOUR_S for e in found] == [-1, 0, 1]
    for energy, sums in zip(found, expected.values(), strict=True):
        assert energy[3:5] == approx(sums, rel=1e-12)
    (day,) = b.reader.energy(["a_kw"], MIDNIGHT_S, MIDNIGHT_S + DAY_S, "day")
    assert day.negative_kwh == approx(expected[0][1] + expected[1][1], rel=1e-12)


def test_series_come_and_go_and_a_silence_is_a_gap(bench):
    b = bench()
    b.run(20, old=1)
    b.now_s += 100
    b.run(20, new=0.3)
    b.history.flush()
    assert b.reader.names() == ["demand_kw", "new", "old", "renewable_available_kw"]
    chart = b.reader.series(["old", "new"], MIDNIGHT_S, MIDNIGHT_S + 200)
    assert [time_s - MIDNIGHT_S for time_s in chart.time_s] == [0, 10, 20, 120, 130]
    assert chart.mean == {"old": [1, 1, None, None, None], "new": [None, None, None, 0.3, 0.3]}
    assert [b.rows("hour", name)[0].figures[name].covered_s for name in ("old", "new")] == [20, 20]


def test_nothing_waits_longer_than_the_flush_interval(bench):
    b = bench()
    for second in range(1, 700):
        b.run(1, 1)
        stored_s = 10 * len(list(b.reader.periods("sample", [])))
        assert second - stored_s < 300
        assert stored_s == 0 or second > 290


def test_retention_and_the_level_of_a_chart(bench):
    b = bench(sample_s=300, flush_s=3600, keep_samples_days=1)
    b.run(3 * DAY_S, a_kw=2)
    b.run(300, a_kw=90)
    assert 288 <= len(b.rows("sample")) <= 288 * 1.3

    def chart(from_days, to_days, points):
        return b.reader.series(["a_kw"], MIDNIGHT_S + from_days * DAY_S, MIDNIGHT_S + to_days * DAY_S, points)

    assert chart(2.5, 3, 1000).level == "sample"
    assert chart(0, 3, 1000).level == "quarter"
    assert chart(0, 365, 100).level == "day"
    coarse = chart(0, 4, 7)
    assert (coarse.level, len(coarse.time_s), coarse.high["a_kw"][-1]) == ("hour", 6, 90)
    with pytest.raises(InputError, match="after its start"):
        chart(1, 1, 10)


def test_the_cap_drops_samples_before_anything_else_and_shrinks_the_file(bench):
    wide = {f"s{number}_kw": number for number in range(75)}
    b = bench()
    b.record(durable=True)
    b.run(5 * HOUR_S, **wide)
    b.history.close()
    assert b.path.stat().st_size > 1.75e6
    b = bench(wall_s=MIDNIGHT_S + 5 * HOUR_S, max_mb=1.25)
    b.run(HOUR_S, **wide)
    samples = b.rows("sample")
    assert sum(file.stat().st_size for file in b.path.parent.iterdir()) < 1.25e6
    assert 500 < len(samples) < 1200
    assert samples[-1].end_s == MIDNIGHT_S + 6 * HOUR_S
    assert (len(b.rows("quarter")), b.texts()) == (24, ["Tripped."])


def test_version_1_is_read_whole(tmp_path):
    reader = Reader(Path(copy(VERSION_1, tmp_path)))
    names = ["battery.power_kw", "battery.soc", "demand_kw", "renewable_available_kw"]
    assert reader.names() == names
    levels = [list(reader.periods(level, names)) for level in LEVELS]
    assert [len(rows) for rows in levels] == [24, 8, 2, 1]
    for rows in levels:
        for name, mean in zip(names[:3], (-1, 0.5, 6), strict=True):
            assert sum(row.figures[name].mean for row in rows) / len(rows) == approx(mean)
        assert not any(row.figures[names[3]] for row in rows)
    assert [energy[3:] for energy in reader.energy(names[:1])] == [
        approx((3, 0, 3600)),
        approx((0, -5, 3600)),
    ]
    assert list(reader.records()) == [
        Record(
            MIDNIGHT_S + HOUR_S, "synced", "command", "pump", "no-output", [1.5, "x"], "Sí.", "error", "op"
        )
    ]


def test_an_older_file_is_migrated_and_written_on(bench, tmp_path, monkeypatch):
    copy(VERSION_1, tmp_path / "history.sqlite")
    monkeypatch.setattr(schema, "MIGRATIONS", (*schema.MIGRATIONS, "CREATE TABLE added (x)"))
    monkeypatch.setattr(schema, "VERSION", 2)
    b = bench(wall_s=MIDNIGHT_S + 2 * HOUR_S)
    b.run(HOUR_S)
    assert b.rows("day")[0].figures["demand_kw"].positive_kwh == approx(18)
    b.history.close()
    assert b"CREATE TABLE added" in b.path.read_bytes()
