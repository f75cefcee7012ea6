"""Each claim's verdict against the record, and each check against its negative control."""

import pytest

from bothworlds_kit.tasks import Settings
from conftest import ROOT
from proofs_checks import record, runner
from proofs_checks.check import Verdict

CHECKS = runner.select()
each_check = pytest.mark.parametrize("check", CHECKS, ids=lambda check: check.id)


@pytest.mark.theory
@each_check
def test_verdict_is_the_recorded_one(check, record_property):
    row = runner.examine(check, Settings()).as_row()
    record_property("verdict", {key: value for key, value in row.items() if key != "series"})
    assert row["verdict"] == record.VERDICTS[check.id], row["summary"]


@each_check
def test_control_gets_the_opposite_verdict(check):
    """A supported check must reject its control; a refutation must not fire on its neighbour."""
    assert check.control
    assert "Control:" in check.examine.__doc__
    finding = check.examine(Settings(), **check.control)
    supported = record.VERDICTS[check.id] == Verdict.SUPPORTED
    assert (finding.verdict == Verdict.REFUTED) == supported, finding.measured


def test_every_claim_is_checked_and_every_refuted_one_repaired():
    assert [check.id for check in CHECKS] == list(record.VERDICTS)
    places = {path.stem for path in (ROOT / "proofs_checks" / "claims").glob("[a-z]*")}
    assert places == set(record.CLAIMS)
    for claim in record.CLAIMS:
        if record.VERDICTS[f"{claim}.printed"] == Verdict.REFUTED:
            assert record.VERDICTS[f"{claim}.repaired"] == Verdict.SUPPORTED
