"""Keeps the table in step with the code and the manual. `make mutations` runs it."""

import pytest

from hil.scenarios.loading import library
from tests.mutations.run import ROOT, mutations, scenarios_by_protection, verdict
from tests.mutations.table import PROTECTIONS, Edit


def test_every_protection_in_the_manual_has_scenarios_and_can_be_switched_off():
    scenarios = scenarios_by_protection()
    assert scenarios.keys() == PROTECTIONS.keys()
    for named in scenarios.values():
        assert named
        assert set(named) <= library().keys()


def test_every_edit_finds_its_one_place():
    for name, edit, _ in mutations():
        source = (ROOT / "controller" / edit.file).read_text()
        assert source.count(edit.text) == 1, (name, edit)
        compile(source.replace(edit.text, edit.replacement), edit.file, "exec")


@pytest.mark.parametrize(
    ("replacement", "said"), [("False", "caught"), ("bool(self.overruns)", "NOT CAUGHT"), ("1 / 0", "BROKEN")]
)
def test_only_a_failed_proof_counts(replacement, said):
    edit = Edit("core/units/dump.py", "self.overruns else 0.0", f"{replacement} else 0.0")
    assert verdict(edit, ["-m", "controller.cli", "hil", "--json", "dump-stuck-on"]) == said
