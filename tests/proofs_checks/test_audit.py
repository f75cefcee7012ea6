"""The audit's own machinery. The whole audit runs with the committed results, as a drift test."""

import csv
import inspect
import json
import pkgutil

import pytest
from typer.testing import CliRunner

from bothworlds import reference
from bothworlds_app.cli import app
from bothworlds_kit.tasks import Settings
from conftest import ROOT
from proofs_checks import record, runner
from proofs_checks.audit import running
from proofs_checks.audit.editing import Edit, edited
from proofs_checks.audit.roster import ROSTER, Mutant
from proofs_checks.checking.check import Verdict

HERE = Settings(jobs=1, cache=False)


@pytest.mark.parametrize("mutant", ROSTER.values(), ids=lambda mutant: mutant.name)
def test_every_edit_applies_and_is_undone(mutant):
    functions = [inspect.unwrap(pkgutil.resolve_name(edit.target)) for edit in mutant.edits]
    before = [function.__code__ for function in functions]
    with edited(mutant.edits):
        assert all(f.__code__ is not code for f, code in zip(functions, before, strict=True))
    assert [function.__code__ for function in functions] == before


def test_an_edit_that_no_longer_fits_is_an_error_and_leaves_nothing_behind():
    fitting = Edit("bothworlds.reference:plus", "a + b", "a - b")
    with edited([fitting]):
        assert reference.plus((3,), (1,)) == (2,)
    stale = Edit("bothworlds.reference:minus", "no such text", "")
    with pytest.raises(ValueError, match="out of date"), edited([fitting, stale]):
        pass
    assert reference.plus((3,), (1,)) == (4,)


def test_the_command_exits_with_1_when_a_mutant_survives_or_a_check_is_idle(monkeypatch, tmp_path):
    target = "proofs_checks.evidence.exact.definitions:dual"
    roster = {
        "harmless": Mutant("harmless", "benchmark", (Edit(target, "", "pass"),)),
        "too low": Mutant("too low", "benchmark", (Edit(target, "", "return 0"),)),
    }
    monkeypatch.setattr(running, "audited", lambda: runner.select(["lemma1", "lemma6.printed"]))
    for name in [*ROSTER]:
        monkeypatch.delitem(ROSTER, name)
    for name, mutant in roster.items():
        monkeypatch.setitem(ROSTER, name, mutant)
    path = tmp_path / "audit.json"
    result = CliRunner().invoke(app, ["audit", "--jobs", "1", "--no-cache", "--json", str(path)])
    assert (result.exit_code, "harmless: SURVIVES" in result.stdout) == (1, True)
    assert json.loads(path.read_bytes()) == {
        "format": 1,
        "mutants": [
            {"name": "harmless", "kind": "benchmark", "caught_by": []},
            {
                "name": "too low",
                "kind": "benchmark",
                "caught_by": ["lemma1.printed", "lemma1.proof"],
            },
        ],
        "faults": ["'harmless' survives", "lemma6.printed catches nothing"],
    }


def test_the_committed_audit_has_no_fault_and_no_needless_excuse():
    with (ROOT / "paper_figures" / "audit.csv").open(encoding="utf-8") as file:
        caught_by = {row["name"]: row["caught_by"].split() for row in csv.DictReader(file)}
    assert running.Audit(caught_by, []).faults == []
    for check in running.audited():
        assert [name for name in check.also_true_of or () if check.id in caught_by[name]] == []
    caught_by["sells nothing"].remove("lemma5.repaired")
    assert running.Audit(caught_by, []).faults == [
        "lemma5.repaired passes 'sells nothing', and gives no reason"
    ]
    caught_by["no projection"] = ["lemma3.repaired_proof"]
    assert "'no projection' breaks only proofs" in running.Audit(caught_by, []).faults


@pytest.mark.parametrize(
    ("check", "target", "old", "new"),
    [
        ("main", "policies:MainAlgorithm._should_switch", "math.log(horizon)", "1"),
        ("main", "policies:MainAlgorithm._steer", "start > 0", "start > block"),
        ("descent", "policies:AdversarialArrival._steer", "math.log(", "math.log2("),
        ("descent", "policies:MirrorDescent._steer", "**-0.5", "**-0.6"),
        ("retuning", "step_rules:PrintedRule._schedule", "c = 2 * k +", "c = 0 * k +"),
        ("retuning", "step_rules:root_finding_bisection", "high, high, low)", "high, low, low)"),
        ("retuning", "step_rules:PrintedRule._schedule", "rate.max()", "rate.min()"),
        ("retuning", "reference:max_norm", "max(map(abs, vector))", "abs(vector[0])"),
        ("variants", "step_rules:GridRule._schedule", "np.abs(psi - grid)", "psi - grid"),
        ("variants", "step_rules:BisectionRule._schedule", "step, found[latest]", "step, step"),
        ("variants", "engine.descent:Descent.restart", "state.rate**2", "state.rate"),
        ("main", "reference:replays", "stock or problem.budget", "problem.budget"),
        ("benchmarks", "measures:stationarity", "step, 1) + 1)", "step, 1))"),
        ("benchmarks", "measures:alpha_star", "initial=1.0", "initial=2.0"),
    ],
)
def test_a_subtle_fault_in_the_engine_fails_verify(check, target, old, new):
    (fidelity,) = runner.select([f"{record.FIDELITY}.{check}"])
    with edited([Edit(f"bothworlds.{target}", old, new)]):
        assert fidelity.examine(HERE).verdict == Verdict.REFUTED
