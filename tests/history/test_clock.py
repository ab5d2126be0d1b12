import pytest
from pytest import approx

from tests.history.bench import DAY_S, HOUR_S, MIDNIGHT_S, YEAR_S


@pytest.mark.parametrize("synced", [True, False])
@pytest.mark.parametrize("step_s", [YEAR_S, -YEAR_S])
def test_a_step_of_a_year_and_back_loses_and_mixes_nothing(bench, step_s, synced):
    b = bench(synced=synced, keep_samples_days=1)
    b.record()
    b.run(600, a_kw=1)
    before = b.rows("sample", "a_kw")
    b.offset_s += step_s
    b.run(300, a_kw=2)
    assert b.codes() == ["clock.untrusted"]
    b.offset_s -= step_s
    b.run(600, a_kw=3)
    assert b.codes() == []
    good = "synced" if synced else "unsynced"
    for level in ("hour", "day"):
        rows = [(r.start_s - MIDNIGHT_S, r.clock, r.figures["a_kw"].mean) for r in b.rows(level, "a_kw")]
        assert rows == [(0, good, 1), (600 + step_s, "suspect", 2), (900, good, 3)]
    b.history.close()
    b.offset_s += step_s
    b.start()  # retention runs at the first flush
    b.run(300)
    after = b.rows("sample", "a_kw")
    assert (after[:60], len(after), b.texts()) == (before, 180, ["Tripped."])


def test_minutes_shown_twice_are_counted_twice_and_charted_once(bench):
    b = bench()
    b.run(1200, a_kw=3)
    b.offset_s -= 600
    b.run(300, a_kw=12)
    b.history.flush()
    assert [(e.clock, e.positive_kwh) for e in b.reader.energy(["a_kw"])] == [
        ("synced", approx(1)),
        ("suspect", approx(1)),
    ]
    assert set(b.reader.series(["a_kw"], MIDNIGHT_S, MIDNIGHT_S + HOUR_S).mean["a_kw"]) == {3}


@pytest.mark.parametrize("threaded", [False, True])
def test_a_boot_behind_the_last_row_is_suspect_until_it_catches_up(bench, threaded):
    first = bench()
    first.run(HOUR_S)
    first.history.close()
    b = bench(wall_s=MIDNIGHT_S + 1800, synced=False, threaded=threaded)
    assert b.record(durable=True).result(20)
    assert b.codes() == ["clock.untrusted"]
    assert [record.clock for record in b.reader.records()] == ["suspect"]
    b.run(1800)
    assert b.codes() == []


def test_a_clock_that_is_never_synced_raises_no_alarm_nor_does_the_network_when_it_comes(bench):
    b = bench(synced=False)
    b.run(600)
    assert b.codes() == []
    b.offset_s, b.synced = b.offset_s + 3 * DAY_S, True
    b.run(600)
    assert (b.codes(), b.rows("day")[0].clock, b.rows("day")[-1].clock) == ([], "unsynced", "synced")


def test_a_clock_corrected_by_hand_is_believed_after_a_day_and_after_a_restart(bench):
    b = bench(synced=False, sample_s=300, flush_s=3600)
    b.run(600)
    b.offset_s -= YEAR_S
    b.run(DAY_S - 300)
    assert b.codes() == ["clock.untrusted"]
    b.run(900)
    b.history.close()
    b.start()
    b.run(300)
    assert b.codes() == []


def test_1970_is_never_believed(bench):
    b = bench(wall_s=0, synced=False, sample_s=300, flush_s=3600)
    b.run(DAY_S + 600)
    assert (b.codes(), len(b.rows("sample"))) == (["clock.untrusted"], 290)
