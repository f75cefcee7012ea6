"""What each release offered still works, and what it stored still opens.

A folder named after a release's commit holds outputs that it wrote, and in `surface.json` its
public names, flags, check ids and keys. Nothing in it is ever regenerated. The first release's
folder also has the example files, which both shipped. These tests use the public interface only.
"""

import inspect
import json
import re
import shlex
import shutil
from functools import reduce
from pathlib import Path

import documented
import pandas as pd
import pytest

import bothworlds as bw
import proofs_checks
from conftest import ROOT

RELEASES = FIRST, SECOND = [Path(__file__).with_name(name) for name in ("7a5b1eb", "a4fda14")]
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def load(path):
    return json.loads(path.read_bytes())


SURFACES = [load(release / "surface.json") for release in RELEASES]


def offered(part):
    """What any release listed under this part of its surface."""
    return sorted({item for surface in SURFACES for item in surface.get(part, ())})


def listed(part, name):
    return [surface[part][name] for surface in SURFACES if name in surface[part]]


def find(name):
    package, *parts = name.split(".")
    return reduce(getattr, parts, {"bw": bw, "proofs_checks": proofs_checks}[package])


def key_paths(document, prefix=""):
    if isinstance(document, list):
        return {prefix} | {path for part in document for path in key_paths(part, prefix)}
    parts = document.items() if isinstance(document, dict) else ()
    return {prefix} | {path for key, part in parts for path in key_paths(part, f"{prefix}/{key}")}


@pytest.fixture
def user(cli, tmp_path):
    """Runs a command line in a folder that holds the example files, and each release's folder."""
    for release in RELEASES:
        shutil.copytree(release, tmp_path / release.name)
    for name in ("requests.csv", "budgets.csv", "last_month.csv"):
        shutil.copy(FIRST / name, tmp_path)

    def run(line):
        program, *arguments = shlex.split(line)
        script = arguments.pop(0) if program == "python" else None
        wide = {"COLUMNS": "200", "TERMINAL_WIDTH": "200"}
        result = cli(*arguments, script=script, cwd=tmp_path, env=wide)
        assert result.returncode == 0, result.stdout + result.stderr
        return re.sub(r"\x1b\[[\d;]*m", "", result.stdout)

    return run


@pytest.mark.parametrize("name", offered("calls"))
def test_calls_take_the_same_arguments(name):
    signature = inspect.signature(find(name))
    for released in listed("calls", name):
        positional = [p["name"] for p in released if not p["keyword_only"]]
        assert list(signature.parameters)[: len(positional)] == positional
        signature.bind(*positional, **{p["name"]: 0 for p in released if p["keyword_only"]})
        signature.bind(**{p["name"]: 0 for p in released if "default" not in p})
        for parameter in released:
            today = signature.parameters[parameter["name"]]
            assert today.kind != today.POSITIONAL_ONLY
            assert repr(today.default) == parameter.get("default", repr(today.default))


@pytest.mark.parametrize("command", offered("flags"))
def test_commands_take_the_same_flags(user, command):
    today = set(re.findall(r"--[a-z][a-z-]*", user(f"{command} --help")))
    assert today >= set().union(*listed("flags", command))


def test_make_has_the_same_targets():
    targets = re.findall(r"^(\w+):", (ROOT / "Makefile").read_text(encoding="utf-8"), re.M)
    assert set(targets) >= set(offered("make"))


def test_the_library_gives_the_same_numbers():
    today = documented.results()
    for name in offered("results"):
        for released in listed("results", name):
            assert today[name] == pytest.approx(released, rel=1e-9), name
    assert issubclass(bw.PolicyError, ValueError)
    assert issubclass(bw.SolverError, RuntimeError)


def test_the_slope_assertion_takes_the_released_example():
    namespace = {}
    exec((FIRST / "my_policy.txt").read_text(encoding="utf-8"), namespace)
    proofs_checks.assert_regret_slope(
        namespace["MyPolicy"], 0.75, family="smooth", accuracy=0.25, replicates=8, seed=1
    )


@pytest.mark.parametrize(("release", "count"), [(FIRST, 13), (SECOND, 14)], ids=["1", "2"])
def test_certificates_replay(user, release, count):
    names = [shlex.quote(str(path)) for path in (release / "certificates").iterdir()]
    assert user(f"bothworlds replay {' '.join(names)}").count("Replays") == len(names) == count


@each_release
def test_the_baseline_guards_all_that_it_holds(user, release):
    lines = user(f"bothworlds guard --baseline {release.name}/baseline.json --seed 1").splitlines()
    for name in load(release / "baseline.json")["guards"]:
        assert any(line.startswith("holds") and name in line for line in lines), name


@each_release
def test_the_manifest_keeps_its_entries(user, tmp_path, release):
    out = release.name
    user(f"bothworlds reproduce figure2 --out {out} --jobs 1 --no-cache")
    user(f"python reproductions/table2.py --out {out} --instances 3 --seed 5 --profile quick")
    released, today = (load(f / "manifest.json")["outputs"] for f in (release, tmp_path / out))
    assert today.pop("figure2")["files"] == released.pop("figure2")["files"]
    # Which libraries a result rests on is a value, though their names are keys.
    keys = {key for key in key_paths(released["table2"]) if not key.startswith("/versions/")}
    assert key_paths(today.pop("table2-seed-5-n3")) >= keys
    assert today == released


def test_verify_knows_the_same_checks_and_writes_the_same_keys(user, tmp_path):
    user(f"bothworlds verify {' '.join(offered('checks'))} --json v.json --certificates fresh")
    document = load(tmp_path / "v.json")
    assert {row["id"] for row in document["checks"]} == set(offered("checks"))
    assert key_paths(document) >= set(offered("verify keys"))
    for release in RELEASES:
        for path in (release / "certificates").iterdir():
            assert (tmp_path / "fresh" / path.name).is_file()


def test_the_audit_writes_the_same_keys(user, tmp_path):
    user("bothworlds audit --json audit.json")
    assert key_paths(load(tmp_path / "audit.json")) >= set(offered("audit keys"))


def test_a_backtest_writes_the_same_results(user, tmp_path):
    user(
        "bothworlds run requests.csv --budgets budgets.csv --json r.json --decisions d.csv "
        "--plot p.png --delta 0.05 --time-limit 60 --encoding utf-8 --decimal ."
    )
    today = pd.json_normalize(load(tmp_path / "r.json")).iloc[0]
    for release in RELEASES:
        released = pd.json_normalize(load(release / "results.json")).iloc[0]
        assert today[released.index].to_dict() == pytest.approx(released.to_dict(), abs=1e-9)
        decisions = pd.read_csv(release / "decisions.csv")
        assert pd.read_csv(tmp_path / "d.csv")[decisions.columns].equals(decisions)
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")
    user("bothworlds run requests.csv --budgets budgets.csv --fit last_month.csv --last-period 999")


def test_the_scorecard_writes_the_same_keys(user, tmp_path):
    (tmp_path / "idle.py").write_text(
        "class MyPolicy:\n def __init__(*_): pass\n def choose(*_): return None\n", encoding="utf-8"
    )
    user("bothworlds verify --policy idle.py:MyPolicy --json card.json")
    assert key_paths(load(tmp_path / "card.json")) >= set(offered("scorecard keys"))
