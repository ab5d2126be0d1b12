from pathlib import Path

import pytest

from controller.errors import InputError
from controller.text import read_text

TEXT = "name: Île « d'été » ————\nhead: 12 °\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_endings_read_alike(tmp_path, encoding, ending):
    path = tmp_path / "file"
    path.write_bytes(TEXT.replace("\n", ending).encode(encoding))
    assert read_text(path, 1000) == TEXT


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"PK\x03\x04\x14\x00", ":1: this is binary"),
        (b"a: 1\nb: 2\n\x00\x00\x00", ":3: this is binary"),
        ("a: 1".encode("utf-16")[:-1], ":1: this is binary"),
        ("a: 1\nname: Посёлок".encode("cp1251"), ":2: the encoding is mixed or unknown"),
        ("name: Île\n".encode() + b"# \xe9\n", ":1: the encoding is mixed or unknown"),
        (b"x" * 101, "too large, over 100 bytes"),
    ],
)
def test_what_is_not_text_is_refused(tmp_path, content, message):
    path = tmp_path / "file"
    path.write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_text(path, 100)


def test_a_file_at_the_limit_is_read_whole(tmp_path):
    (tmp_path / "file").write_text("x" * 100)
    assert read_text(tmp_path / "file", 100) == "x" * 100


@pytest.mark.parametrize(
    ("name", "message"), [("absent", "no such file"), (".", "is a directory"), ("x" * 300, "cannot be read")]
)
def test_a_path_that_is_no_file_is_refused(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        read_text(tmp_path / name, 100)


def test_an_unreadable_file_is_refused(tmp_path, monkeypatch):
    def refuse(*_):  # a file's mode would not stop root
        raise PermissionError(13, "Permission denied")

    (tmp_path / "file").touch()
    monkeypatch.setattr(Path, "open", refuse)
    with pytest.raises(InputError, match="Permission denied"):
        read_text(tmp_path / "file", 100)
