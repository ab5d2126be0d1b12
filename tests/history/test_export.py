import csv
import io

import pytest

from controller.history.tables import as_text
from tests.history.bench import HOUR_S


@pytest.fixture
def export(bench, forebay, tmp_path):
    b = bench()
    b.run(2 * HOUR_S, **{"=a_kw": -2.5})
    b.record("command", asset="@pump", text='-1,"í"', who="+me")
    b.history.flush()
    return lambda *options: forebay("export", "--data", tmp_path, *options)


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_hours_by_default_with_text_headers_and_plain_numbers(export):
    _, row = table(export().out)
    assert (row["time"], row["duration_s"], row["clock"]) == ("2026-01-01T01:00:00Z", "3600", "synced")
    assert (row["'=a_kw"], row["'=a_positive_kwh"], row["'=a_negative_kwh"]) == ("-2.5", "0", "-2.5")
    assert row["renewable_available_kw"] == ""


def test_a_range_of_samples(export):
    assert len(table(export("--step", "sample").out)) == 720
    rows = table(
        export("--step", "sample", "--from", "2025-12-31T21:30-03:00", "--to", "2026-01-01 00:31").out
    )
    assert [row["time"][11:] for row in rows] == [f"00:30:{tens}0Z" for tens in range(6)]


def test_records_to_a_file(export, tmp_path):
    assert export("--records", "-o", tmp_path / "out.csv")[:2] == (0, "")
    (row,) = table((tmp_path / "out.csv").read_text("utf-8-sig"))
    assert (row["asset"], row["text"], row["who"]) == ("'@pump", '\'-1,"í"', "'+me")


@pytest.mark.parametrize(
    ("text", "cell"), [("\tx", "'\tx"), ("\rx", "'\rx"), (" =1", "' =1"), ("a;=1", "a;'=1"), ("a-b", "a-b")]
)
def test_text_stays_text(text, cell):
    assert as_text(text) == cell


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--from yesterday", "not a time"),
        ("--from 2026-01-02 --to 2026-01-01", "not after"),
        ("--step week", "choose from sample"),
        ("--step hour --records", "does not apply"),
        ("-o {0}/none/out.csv", "cannot be written"),
        ("-o {0}/history.sqlite", "service's own data"),
        ("--data {0}/none", "no history here"),
    ],
)
def test_bad_input(export, tmp_path, options, words):
    outcome = export(*(option.format(tmp_path) for option in options.split()))
    assert (outcome.code, outcome.out) == (2, "")
    assert words in outcome.err


def test_a_damaged_file_is_an_error_and_stays_where_it_is(forebay, tmp_path):
    (tmp_path / "history.sqlite").write_text("rubbish" * 99)
    outcome = forebay("export", "--data", tmp_path)
    assert (outcome.code, "cannot be read" in outcome.err) == (2, True)
    assert [file.name for file in tmp_path.iterdir()] == ["history.sqlite"]
