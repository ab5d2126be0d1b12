"""Every label of the pages exists in Spanish."""

import re
from pathlib import Path

import controller.panel

STATIC = Path(controller.panel.__file__).with_name("static")
SCRIPTS = [path.read_text() for path in STATIC.rglob("*.js") if path.parent.name != "vendor"]
SPANISH = dict(re.findall(r'^  "(.+)": "(.+)",$', (STATIC / "spanish.js").read_text(), re.MULTILINE))


def test_every_label_has_a_translation_with_the_same_blanks():
    labels = {label for script in SCRIPTS for label in re.findall(r'\bt\("([^"]+)"', script)}
    assert "Acknowledge" in labels
    assert labels - SPANISH.keys() == set()
    for label in labels:
        assert set(re.findall(r"\{\d\}", label)) == set(re.findall(r"\{\d\}", SPANISH[label])), label


def test_no_script_writes_markup():
    assert not re.search(r"innerHTML|outerHTML|insertAdjacentHTML|document\.write", "".join(SCRIPTS))
