import json
import sqlite3
from contextlib import closing

import pytest

from controller.scada.outbox import OUTBOX_NAME, Outbox

SIZE = len('{"seq":1234567890123456,"n":0}')


def numbers(outbox):
    return [json.loads(message.payload)["n"] for message in outbox.oldest(99)]


def test_old_samples_go_first_then_old_alarms_and_the_count_survives(tmp_path):
    outbox = Outbox(tmp_path, 3 * SIZE)
    for n, kind in enumerate(["alarms", "samples", "samples", "alarms", "samples"]):
        outbox.add(kind, {"n": n})
        outbox.flush()
    assert numbers(outbox) == [0, 3, 4]
    outbox.add("alarms", {"n": 5})
    outbox.add("alarms", {"n": 6})
    outbox.close()
    with closing(Outbox(tmp_path, 3 * SIZE)) as outbox:
        assert numbers(outbox) == [3, 5, 6]
        assert outbox.counts() == {"waiting": 3, "lost_samples": 3, "lost_alarms": 1}


def test_a_good_link_never_writes_a_sample(tmp_path):
    with closing(Outbox(tmp_path, SIZE)) as outbox:
        outbox.add("samples", {"n": 0})
        outbox.acknowledge(*outbox.oldest(1))
    assert list(tmp_path.iterdir()) == []


def test_a_message_given_up_on_its_way_is_not_counted_as_lost(tmp_path):
    outbox = Outbox(tmp_path, SIZE)
    outbox.add("samples", {"n": 0})
    [sent] = outbox.oldest(1)
    outbox.add("samples", {"n": 1})
    outbox.acknowledge(sent)
    assert outbox.counts() == {"waiting": 1, "lost_samples": 0, "lost_alarms": 0}


def test_a_reboot_forgets_the_last_change(tmp_path, monkeypatch):
    with closing(Outbox(tmp_path, SIZE)) as outbox:
        outbox.last_change = 77
    with closing(Outbox(tmp_path, SIZE)) as outbox:
        assert outbox.last_change == 77
    monkeypatch.setattr("controller.runtime.files._boot_id", lambda: "another")
    with closing(Outbox(tmp_path, SIZE)) as outbox:
        assert outbox.last_change == 0


@pytest.mark.parametrize("newer", [False, True])
def test_an_unreadable_queue_is_set_aside(tmp_path, newer):
    path = tmp_path / OUTBOX_NAME
    if newer:
        with closing(sqlite3.connect(path)) as database:
            database.execute("PRAGMA user_version = 2")
    else:
        path.write_bytes(b"not a database" * 99)
    before = path.read_bytes()
    with closing(Outbox(tmp_path, SIZE)) as outbox:
        outbox.add("alarms", {"n": 1})
        outbox.flush()
        assert (numbers(outbox), outbox.disk_problem) == ([1], None)
        assert (tmp_path / outbox.damage.split()[-1]).read_bytes() == before


def test_messages_outlast_a_failing_disk(tmp_path):
    (folder := tmp_path / "data").touch()
    with closing(Outbox(folder, SIZE)) as outbox:
        outbox.add("alarms", {"n": 1})
        outbox.flush()
        assert "cannot be written" in outbox.disk_problem
        folder.unlink()
    with closing(Outbox(folder, SIZE)) as outbox:
        assert numbers(outbox) == [1]
