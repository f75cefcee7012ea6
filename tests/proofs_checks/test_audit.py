"""The audit's own machinery. The whole audit runs with the committed results, as a drift test."""

import csv
import json
import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from typer.testing import CliRunner

import bothworlds as bw
from bothworlds import ours, reference, step_rules
from bothworlds.engine.descent import Descent
from bothworlds_app.cli import app
from bothworlds_kit.tasks import Settings
from conftest import ROOT
from proofs_checks import record, runner
from proofs_checks.audit import running, trying
from proofs_checks.audit.replacing import replaced
from proofs_checks.audit.roster import ROSTER, Mutant
from proofs_checks.audit.usual import USUAL
from proofs_checks.checking.check import Verdict
from proofs_checks.evidence.exact import definitions

HERE = Settings(jobs=1, cache=False)


def test_a_replacement_reaches_every_importer_and_is_undone_after_an_error():
    subtracting = {reference.plus: lambda f, a, b: f(a, tuple(-x for x in b))}
    with pytest.raises(ZeroDivisionError), replaced(subtracting):
        assert reference.plus((3,), (1,)) == ours.plus((3,), (1,)) == (2,)
        raise ZeroDivisionError
    assert reference.plus((3,), (1,)) == ours.plus((3,), (1,)) == (4,)


def test_what_a_mutant_computed_is_forgotten():
    problem = definitions.sequence([1, 2, 3, 4], 2)
    with replaced({definitions._after: lambda f, remaining, *_: remaining}):
        assert definitions.optimum(problem) == 1 + 2 + 3 + 4
    assert definitions.optimum(problem) == 7


def test_the_command_exits_with_1_when_a_mutant_survives_or_a_check_is_idle(monkeypatch, tmp_path):
    roster = {
        "harmless": Mutant("benchmark", {definitions.dual: lambda f, *given: f(*given)}),
        "too low": Mutant("benchmark", {definitions.dual: lambda *_: 0}),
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


def test_the_quick_audit_finds_the_faults_of_the_full_one_with_fewer_pairs(monkeypatch):
    checks = {check.id: check for check in running.audited()}
    monkeypatch.setattr(running, "_is_on_record", lambda *_: True)
    monkeypatch.setattr(running, "_judge", lambda check, _: check.id)
    monkeypatch.setattr(trying, "mutants_met", lambda _: {*ROSTER})
    monkeypatch.setattr(Settings, "map", lambda _, label, f, tasks: [f(*task) for task in tasks])
    for chance in (0.01, 0.05, 0.3):
        rng, tried = np.random.default_rng(0), []
        truth = {(check, name): rng.random() < chance for check in checks for name in ROSTER}

        def catches(check, _, name, truth=truth, tried=tried):
            tried.append((check, name))
            return truth[check, name]

        monkeypatch.setattr(trying, "catches", catches)
        quick = running.audit(HERE)
        assert len({*tried}) < len(truth)
        full = running.audit(replace(HERE, profile="full"))
        assert quick.faults == full.faults != []
        assert sum(map(len, full.caught_by.values())) == sum(truth.values())


def test_the_committed_audit_has_no_fault_and_no_needless_excuse():
    with (ROOT / "paper_figures" / "audit.csv").open(encoding="utf-8") as file:
        caught_by = {row["name"]: row["caught_by"].split() for row in csv.DictReader(file)}
    assert running.Audit(caught_by, []).faults == []
    assert all(check in caught_by[name] for check, names in USUAL.items() for name in names)
    for check in running.audited():
        assert [name for name in check.also_true_of or () if check.id in caught_by[name]] == []
    caught_by["sells nothing"].remove("lemma5.repaired")
    assert running.Audit(caught_by, []).faults == [
        "lemma5.repaired passes 'sells nothing', and gives no reason"
    ]
    caught_by["no projection"] = ["lemma3.repaired_proof"]
    assert "'no projection' breaks only proofs" in running.Audit(caught_by, []).faults


def without_the_logarithm(f, policy, run, ceiling):
    return f(
        replace(policy, tolerance=policy.tolerance / math.log(run.instance.horizon)), run, ceiling
    )


def no_first_test(f, policy, run, ceiling):
    return run.time > policy.delta * run.instance.horizon and f(policy, run, ceiling)


def default(name, of_horizon):
    def steer(f, policy, run, stop):
        given = getattr(policy, name)
        value = of_horizon(run.instance.horizon) if given is None else given
        return f(replace(policy, **{name: value}), run, stop)

    return steer


def smaller_constant(f, replays, low, high, lengths, alpha, beta):
    """C without its term 2k."""
    share = 1 - 2 * math.log2(math.log2(high / low)) / (alpha / 32**2)
    return f(replays, low, high, lengths, alpha * share, beta * share**2)


def lower_end(f, replays, *rest):
    gauges = lambda step, at: np.full((2, len(at)), step**2)  # noqa: E731
    return f(SimpleNamespace(psi=replays.psi, gauges=gauges), *rest)


def least_rate(f, replays, lengths):
    return f(replays, lengths) - np.ptp(replays.run.state.rate)


def weighted_by_rate(f, run, prices, step, reference="euclidean"):
    f(run, prices, step, reference)
    run.state.weight[:] **= 0.5


def without_the_last_cut(f, instance, delta):
    last = math.floor(math.floor(1 / delta) * delta * instance.horizon + 1e-9)

    def window(g, whole, start, stop):
        return whole if last in (start, stop) and last < whole.horizon else g(whole, start, stop)

    with replaced({bw.Instance.window: window}):
        return f(instance, delta)


@pytest.mark.parametrize(
    ("check", "right", "wrong"),
    [
        ("main", bw.MainAlgorithm._should_switch, without_the_logarithm),
        ("main", bw.MainAlgorithm._should_switch, no_first_test),
        ("main", reference.replays, lambda f, problem, start, stock: f(problem, start)),
        ("descent", bw.AdversarialArrival._steer, default("epsilon", lambda t: 1 / math.log2(t))),
        ("descent", bw.MirrorDescent._steer, default("step", lambda t: t**-0.6)),
        ("retuning", step_rules.root_finding_bisection, smaller_constant),
        ("retuning", step_rules.root_finding_bisection, lower_end),
        ("retuning", step_rules.Replays.largest_use, least_rate),
        ("retuning", reference.max_norm, lambda f, vector: f(vector[:1])),
        ("variants", step_rules.Replays.next_psi, lambda f, *a, **k: 1.5 * f(*a, **k)),
        ("variants", bw.BisectionRule._schedule, lambda f, _, r, step, at: np.full(len(at), step)),
        ("variants", Descent.restart, weighted_by_rate),
        ("benchmarks", bw.stationarity, without_the_last_cut),
        ("benchmarks", bw.alpha_star, lambda f, instance: max(f(instance), 2)),
    ],
    ids=lambda value: getattr(value, "__name__", value),
)
def test_a_subtle_fault_in_the_engine_fails_verify(check, right, wrong):
    (fidelity,) = runner.select([f"{record.FIDELITY}.{check}"])
    with replaced({right: wrong}):
        assert fidelity.examine(HERE).verdict == Verdict.REFUTED
