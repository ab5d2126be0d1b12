import json
from pathlib import Path

import pytest

from controller.errors import InputError
from controller.runtime import lock
from controller.site.loading import load_site
from controller.site.rig_links import through_rig

LINKS = ["wiring=null", "devices=null", "links={a: {type: modbus-tcp, host: 127.0.0.2}, b: {type: gpio}}"]
SERVED = {"a": {"host": "127.0.0.1", "port": 1502}, "b": {"bridge": "/nonexistent/pins"}}


def test_the_data_folder_in_order_of_preference(tmp_path, monkeypatch):
    monkeypatch.setenv("STATE_DIRECTORY", "/one:/two")
    monkeypatch.setenv("HOME", "/home/someone")
    monkeypatch.setattr(lock, "SYSTEM_FOLDER", tmp_path / "system")
    assert (lock.data_folder(Path("own")), lock.data_folder(None)) == (Path("own"), Path("/one"))
    monkeypatch.delenv("STATE_DIRECTORY")
    assert lock.data_folder(None) == Path("/home/someone/.local/state/forebay")
    lock.SYSTEM_FOLDER.mkdir()
    assert lock.data_folder(None) == lock.SYSTEM_FOLDER


def test_the_lock_is_exclusive_and_free_again_afterwards(tmp_path):
    for _ in range(2):
        with lock.hardware_lock(tmp_path / "new"), pytest.raises(InputError, match=r"process \d+ is using"):
            lock.hardware_lock(tmp_path / "new").__enter__()


def test_a_folder_that_cannot_hold_the_lock_is_bad_input(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="--data"), lock.hardware_lock(tmp_path / "file"):
        pass


def test_the_rig_replaces_only_the_keys_that_it_names(tmp_path):
    (tmp_path / "links.json").write_text(json.dumps({"version": 1, "links": SERVED}))
    links = through_rig(load_site("village", [*LINKS, "links.a.timeout_s=2"]), tmp_path).links
    assert (links["a"].host, links["a"].port, links["a"].timeout_s) == ("127.0.0.1", 1502, 2)
    assert links["b"].bridge == "/nonexistent/pins"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (None, "no rig runs there"),
        ("{", "not JSON"),
        ({"version": 2, "links": SERVED}, "in version 1"),
        ({"version": 1, "links": {"a": SERVED["a"]}}, "does not serve 'b'"),
        ({"version": 1, "links": SERVED | {"b": {}}}, "does not serve 'b'"),
        ({"version": 1, "links": SERVED | {"b": {"bridge": None}}}, "is not accepted"),
        ({"version": 1, "links": SERVED | {"b": {"port": 5}}}, "has no key 'port'"),
    ],
)
def test_no_link_is_left_on_the_hardware(tmp_path, content, words):
    if content is not None:
        (tmp_path / "links.json").write_text(content if isinstance(content, str) else json.dumps(content))
    with pytest.raises(InputError, match=words):
        through_rig(load_site("village", LINKS), tmp_path)
