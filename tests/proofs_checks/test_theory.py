"""Each claim's verdict against the record, and each refutation against its control."""

from dataclasses import replace

import pytest

from bothworlds_kit.tasks import Settings
from conftest import ROOT
from proofs_checks import record, runner
from proofs_checks.certificates.replaying import replay, text_of
from proofs_checks.checking.check import Verdict
from proofs_checks.proving import sources

CHECKS = runner.select()


@pytest.mark.theory
@pytest.mark.parametrize("check", runner.select(aliases=True), ids=lambda check: check.id)
def test_verdict_is_the_recorded_one(check, record_property):
    row = runner.examine(check, Settings()).as_row()
    record_property("verdict", {key: value for key, value in row.items() if key != "series"})
    assert row["verdict"] == record.VERDICTS[check.own_id], row["summary"]


@pytest.mark.parametrize("check", [c for c in CHECKS if c.refutation], ids=lambda check: check.id)
def test_a_refutation_spares_its_control_and_so_does_replay(check, tmp_path):
    assert "Control:" in check.examine.__doc__
    finding = check.examine(Settings(), **check.refutation.control)
    assert finding.verdict != Verdict.REFUTED, finding.measured
    if found := finding.certificate:
        numbers = found.numbers or [{} for _ in found.givens]  # none where a hypothesis fails
        path = tmp_path / "control.json"
        path.write_text(text_of(check.id, replace(found, numbers=numbers)), encoding="utf-8")
        assert replay(path).faults == [finding.measured]


def test_every_claim_is_checked_and_every_refutation_has_a_cause():
    assert [check.id for check in CHECKS] == list(record.VERDICTS)
    files = {path.name for path in (ROOT / "proofs_checks" / "claims").glob("[a-z]*")}
    assert files == {f"{claim}.py" for claim in record.CLAIMS}
    for check in CHECKS:
        refutation = check.backed.refutation
        assert bool(refutation) == (record.VERDICTS[check.id] == Verdict.REFUTED)
        assert not refutation or set(refutation.cause.proved_by) <= set(sources.theorems())
