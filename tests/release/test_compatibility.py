"""What commit 7a5b1eb offered still works, and what it stored still opens.

`stored/` holds that commit's files, and outputs that it wrote. `surface.json` lists its public
names, flags and check ids. Neither is ever regenerated. These tests use the public interface only.
"""

import inspect
import json
import re
import shlex
import shutil
from functools import reduce
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import bothworlds as bw
import proofs_checks
from conftest import ROOT

STORED = Path(__file__).with_name("stored")


def load(path):
    return json.loads(path.read_bytes())


SURFACE = load(STORED / "surface.json")


def find(name):
    package, *parts = name.split(".")
    return reduce(getattr, parts, {"bw": bw, "proofs_checks": proofs_checks}[package])


def key_paths(document, prefix=""):
    if isinstance(document, list):
        return {path for part in document for path in key_paths(part, prefix)}
    if not isinstance(document, dict):
        return {prefix}
    return {path for key, part in document.items() for path in key_paths(part, f"{prefix}/{key}")}


@pytest.fixture
def user(cli, tmp_path):
    """Runs a command line in a folder that holds the release's files."""
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    (tmp_path / "my_policy.txt").rename(tmp_path / "my_policy.py")

    def run(line):
        program, *arguments = shlex.split(line)
        script = arguments.pop(0) if program == "python" else None
        wide = {"COLUMNS": "200", "TERMINAL_WIDTH": "200"}
        result = cli(*arguments, script=script, cwd=tmp_path, env=wide)
        assert result.returncode == 0, result.stdout + result.stderr
        return re.sub(r"\x1b\[[\d;]*m", "", result.stdout)

    return run


@pytest.mark.parametrize("name", SURFACE["calls"])
def test_calls_take_the_same_arguments(name):
    released = SURFACE["calls"][name]
    signature = inspect.signature(find(name))
    positional = [p["name"] for p in released if not p["keyword_only"]]
    assert list(signature.parameters)[: len(positional)] == positional
    signature.bind(*positional, **{p["name"]: 0 for p in released if p["keyword_only"]})
    signature.bind(**{p["name"]: 0 for p in released if "default" not in p})
    for parameter in released:
        today = signature.parameters[parameter["name"]]
        assert today.kind != today.POSITIONAL_ONLY
        assert repr(today.default) == parameter.get("default", repr(today.default))


@pytest.mark.parametrize("command", SURFACE["flags"])
def test_commands_take_the_same_flags(user, command):
    offered = set(re.findall(r"--[a-z][a-z-]*", user(f"{command} --help")))
    assert offered >= set(SURFACE["flags"][command])


def test_make_has_the_same_targets():
    targets = re.findall(r"^(\w+):", (ROOT / "Makefile").read_text(encoding="utf-8"), re.M)
    assert set(targets) >= set(SURFACE["make"])


def documented_results():
    """The library page's names on one instance, as plain numbers."""
    rng = np.random.default_rng(0)
    instance = bw.Instance.from_arrays(rng.random((40, 3)), rng.random((40, 3, 2)), budget=[8, 12])
    shop = bw.Instance.from_assortments(
        [[0.5, 0.25]], [[4, 9], [3, 0]], [1, 2], arrivals=[0, -1, 0], size=1, days=[0, 0, 1]
    )
    relaxed, optimum = bw.relaxation(instance), bw.offline_optimum(instance, time_limit=60)
    rules = (bw.PrintedRule(), bw.BisectionRule(1), bw.GridRule(ratio=True), bw.TunedRule())
    policies = [
        bw.Greedy(0.5),
        bw.MirrorDescent(0.5, 0.1, reference="entropy"),
        bw.AdversarialArrival([0.5, 0.1], 2, reference="weighted"),
        bw.MainAlgorithm(3, 0.25, 0),
        bw.MainAlgorithm(0.5, switch=lambda past, reward: past.horizon > 9),
        bw.Paced(0.5),
        bw.Custom(lambda prices, budget, horizon: bw.Live(bw.Paced(prices), budget, horizon), 0.5),
        *(bw.StochasticArrival(0.5, rule=rule) for rule in rules),
    ]
    results = {
        "instance": [instance.horizon, instance.resources, *instance.budget, *instance.rate],
        "window": instance.window(10, 20).budget,
        "relaxation": [relaxed.value, *relaxed.prices, relaxed.split_requests],
        "optimum": [optimum.lower, optimum.upper, optimum.exact],
        "dual": bw.dual_function(instance, 0.5),
        "alpha": bw.alpha_star(instance),
        "gap": bw.gap(3, 1, 9),
        "assortments": bw.run(bw.Greedy(0), shop, actions=True).actions,
        "prices": bw.run(policies[1], instance, prices=True).prices[-1],
        "steps": bw.run(policies[-1], instance, prices=True).steps[-3:],
    }
    fixed, stationarity = bw.best_fixed_price(instance), bw.stationarity(instance, 0.25)
    results["fixed price"] = [fixed.reward, *fixed.prices, fixed.exact]
    results["stationarity"] = [stationarity.value, *stationarity.prices, stationarity.exact]
    for number, policy in enumerate(policies):
        outcome = bw.run(policy, instance)
        results[f"policy {number}"] = [
            *(outcome.reward, outcome.switch_time or 0, outcome.step_moved),
            *(*outcome.remaining, *outcome.depleted, *outcome.depletion_times),
        ]
    return {name: np.ravel(values).astype(float).tolist() for name, values in results.items()}


def test_the_library_gives_the_same_numbers():
    today = documented_results()
    for name, released in SURFACE["results"].items():
        assert today[name] == pytest.approx(released, rel=1e-9), name
    assert issubclass(bw.PolicyError, ValueError)
    assert issubclass(bw.SolverError, RuntimeError)


def test_the_slope_assertion_takes_the_released_example():
    namespace = {}
    exec((STORED / "my_policy.txt").read_text(encoding="utf-8"), namespace)
    proofs_checks.assert_regret_slope(
        namespace["MyPolicy"], 0.75, family="smooth", accuracy=0.25, replicates=8, seed=1
    )


def test_certificates_replay(user):
    names = [f"certificates/{path.name}" for path in (STORED / "certificates").iterdir()]
    assert user(f"bothworlds replay {' '.join(names)}").count("Replays") == len(names) == 13


def test_the_baseline_guards_all_that_it_holds(user):
    lines = user("bothworlds guard --baseline baseline.json --seed 1").splitlines()
    for name in load(STORED / "baseline.json")["guards"]:
        assert any(line.startswith("holds") and name in line for line in lines), name


def test_the_manifest_keeps_its_entries(user, tmp_path):
    user("bothworlds reproduce figure2 --out . --jobs 1 --no-cache")
    user("python reproductions/table2.py --out . --instances 3 --seed 5 --profile quick")
    released, today = (load(folder / "manifest.json")["outputs"] for folder in (STORED, tmp_path))
    assert today.pop("figure2")["files"] == released.pop("figure2")["files"]
    assert key_paths(today.pop("table2-seed-5-n3")) >= key_paths(released["table2"])
    assert today == released


def test_verify_knows_the_same_checks_and_writes_the_same_keys(user, tmp_path):
    user(f"bothworlds verify {' '.join(SURFACE['checks'])} --json v.json --certificates fresh")
    document = load(tmp_path / "v.json")
    assert {row["id"] for row in document["checks"]} == set(SURFACE["checks"])
    assert key_paths(document) >= set(SURFACE["verify keys"])
    for path in (STORED / "certificates").iterdir():
        assert (tmp_path / "fresh" / path.name).is_file()


def test_a_backtest_writes_the_same_results(user, tmp_path):
    user(
        "bothworlds run requests.csv --budgets budgets.csv --json r.json --decisions d.csv "
        "--plot p.png --delta 0.05 --time-limit 60 --encoding utf-8 --decimal ."
    )
    released, today = (
        pd.json_normalize(load(path)).iloc[0]
        for path in (STORED / "results.json", tmp_path / "r.json")
    )
    assert today[released.index].to_dict() == pytest.approx(released.to_dict(), abs=1e-9)
    decisions = pd.read_csv(STORED / "decisions.csv")
    assert pd.read_csv(tmp_path / "d.csv")[decisions.columns].equals(decisions)
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")
    user("bothworlds run requests.csv --budgets budgets.csv --fit last_month.csv --last-period 999")


def test_the_scorecard_writes_the_same_keys(user, tmp_path):
    (tmp_path / "idle.py").write_text(
        "class MyPolicy:\n def __init__(*_): pass\n def choose(*_): return None\n", encoding="utf-8"
    )
    user("bothworlds verify --policy idle.py:MyPolicy --json card.json")
    assert key_paths(load(tmp_path / "card.json")) >= set(SURFACE["scorecard keys"])
