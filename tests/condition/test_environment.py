import csv
import sqlite3
from contextlib import closing

import pytest

from controller.runtime.site_source import SiteSource
from tests.history.bench import HOUR_S, MIDNIGHT_S, Bench

LIMA_31_JANUARY_2200_S = MIDNIGHT_S + (31 * 24 + 3) * HOUR_S
LIMIT = ("--ecological-m3-s", 0.7)


@pytest.fixture
def record(tmp_path, forebay):
    """Five hours around the end of January in Lima, with one breach of five minutes."""
    bench = Bench(tmp_path, wall_s=LIMA_31_JANUARY_2200_S, sample_s=60)
    for seconds, taken, left, fuel in [
        (2 * HOUR_S, 0.1, 0.7, 3),  # exactly at the limit
        (300, 0.1, 0.6, 0),
        (3300, 0, 0.4, 0),  # a drought, and nothing is taken
        (HOUR_S, None, None, 5),
        (HOUR_S, 0.2, 2, None),
    ]:
        bench.run(seconds, river__taken_m3_s=taken, river__left_m3_s=left, genset__fuel_l_h=fuel)
    bench.history.close()
    SiteSource("wind-hydro", (), None, False).choose(tmp_path, fallback=False)
    return lambda *more: forebay("environment", "--data", tmp_path, *more)


def test_local_days_months_and_the_total(record):
    result = record(*LIMIT, "--json").json
    assert [(row["day"], row["river.taken_m3"], row["fuel_l"]) for row in result["days"]] == [
        ("2026-01-31", 720, 6),
        ("2026-02-01", 750, 5),
    ]
    assert [(row["month"], row["river.least_left_m3_s"]) for row in result["months"]] == [
        ("2026-01", 0.7),
        ("2026-02", 0.4),
    ]
    assert result["total"] == pytest.approx(
        {
            "river.taken_m3": 1470,
            "river.least_left_m3_s": 0.4,
            "river.breach_h": 5 / 60,
            "river.breach_unsure_h": 0,
            "river.recorded_h": 4,
            "fuel_l": 11,
            "co2_kg": 29.48,
            "fuel_recorded_h": 4,
            "suspect_clock_h": 0,
        }
    )


@pytest.mark.parametrize(
    ("expired", "bound_h"),
    [(["sample"], 0.25), (["sample", "quarter"], 1), (["sample", "quarter", "hour"], 4)],
)
def test_expired_rows_keep_the_totals_and_leave_the_breach_a_bound(record, tmp_path, expired, bound_h):
    with closing(sqlite3.connect(tmp_path / "history.sqlite")) as database, database:
        for table in expired:
            until_s = LIMA_31_JANUARY_2200_S + (2.2 if table == expired[-1] != "sample" else 9) * HOUR_S
            database.execute(f"DELETE FROM {table} WHERE start_s < ?", [until_s])
    total = record(*LIMIT, "--json").json["total"]
    assert (total["river.taken_m3"], total["fuel_l"]) == pytest.approx((1470, 11))
    assert total["river.breach_h"] == pytest.approx(bound_h)
    assert total["river.breach_unsure_h"] == total["river.breach_h"]


def test_a_range_as_a_table_and_csv(record, tmp_path):
    outcome = record(*LIMIT, "--from", "2026-02-01", "--by", "day", "--csv", tmp_path / "out.csv")
    assert "2026-02-01 750.0 0.400 0.08 2.0 5.0 13.4 2.0" in " ".join(outcome.out.split())
    rows = csv.DictReader((tmp_path / "out.csv").read_text(encoding="utf-8-sig").splitlines())
    assert [(row["day"], row["co2_kg"]) for row in rows] == [("2026-02-01", "13.4"), ("total", "13.4")]
    assert "holds no river flow" in record("--to", "2026-01-31").out


def test_with_no_limit_a_breach_is_unknown_and_not_zero(record):
    outcome = record("village", "--json")  # which has no river
    assert outcome.json["total"]["river.breach_h"] is None
    assert "no ecological flow is known" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--from", "March"], "not a day"),
        (["--from", "2026-02-01", "--to", "2026-02-01"], "is not after"),
        (["--ecological-m3-s", "nan"], "0 or more"),
        (["--csv", "history.sqlite"], "end the name in .csv"),
    ],
)
def test_bad_input(record, arguments, words):
    outcome = record(*arguments)
    assert (outcome.code, words in outcome.err) == (2, True)
