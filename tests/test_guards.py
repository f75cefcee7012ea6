"""The regret guards hold on today's code, and trip on broken algorithms."""

import json

import pytest

from bothworlds._descent import Descent
from proofs_checks import guards
from proofs_checks.workers import Settings

BASELINE = guards.load()


@pytest.mark.guard
@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("name", guards.GUARDED)
def test_guard_holds(name, seed):
    assert guards.compare(name, BASELINE[name], Settings(seed=seed)).faults == []


@pytest.mark.parametrize(
    ("price_factor", "step_factor", "name"),
    [
        pytest.param(1, -1, "MDA, smooth", id="flipped gradient"),
        pytest.param(1, -1, "SA, smooth, a=0.4", id="flipped gradient in SA"),
        pytest.param(0, 1, "SA tuned, settled, a=0.25", id="ignored prediction"),
        pytest.param(0, 1, "AA, smooth, a=0.25", id="ignored prediction in AA"),
        pytest.param(1, 0, "MDA, smooth", id="frozen step"),
        pytest.param(1, 10, "MDA, smooth", id="step ten times too large"),
        pytest.param(1, 10, "AA, smooth, a=0.25", id="step ten times too large in AA"),
    ],
)
def test_guard_trips(monkeypatch, price_factor, step_factor, name):
    restart = Descent.restart

    def broken(self, prices, step, reference="euclidean"):
        restart(self, prices * price_factor, step * step_factor, reference)

    monkeypatch.setattr(Descent, "restart", broken)
    assert guards.compare(name, BASELINE[name], Settings(jobs=1, cache=False)).faults


def test_the_command_exits_with_1_on_another_baseline_and_2_on_a_broken_one(cli, tmp_path):
    path, entry = tmp_path / "baseline.json", {**BASELINE["MDA, smooth"], "slope": 0.3}
    path.write_text(json.dumps({"format": 1, "guards": {"MDA, smooth": entry}}), encoding="utf-8")
    result = cli("guard", "--baseline", path)
    assert (result.returncode, "TRIPPED  MDA, smooth: slope" in result.stdout) == (1, True)
    path.write_text("{}", encoding="utf-8")
    result = cli("guard", "--baseline", path)
    assert (result.returncode, "'format' is missing" in result.stderr) == (2, True)
