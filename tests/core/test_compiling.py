"""The machine code's cache: whatever is wrong with it only costs time."""

import os
import shutil
import subprocess
import sys

import pytest

from bothworlds.engine import compiling
from bothworlds_kit.cache import cache_folder
from conftest import ROOT


def earned(**environment):
    """What a fresh process earns, and how many of the loop's functions it had to compile."""
    program = (
        "import bothworlds as bw; from bothworlds.engine.loop import advance;"
        "print(bw.run(bw.Greedy(0), bw.Instance.from_menus([[(7, [1])]], [1])).reward,"
        "len(advance.stats.cache_misses))"
    )
    output = subprocess.check_output([sys.executable, "-c", program], env=os.environ | environment)
    return tuple(map(float, output.split()))


@pytest.mark.parametrize(
    "damage",
    [lambda code: b"", lambda code: code[:9999] + bytes(4096) + code[9999 + 4096 :]],
    ids=["emptied", "a block of zeros"],
)
def test_damaged_machine_code_is_compiled_again(tmp_path, monkeypatch, damage):
    earned()
    shutil.copytree(cache_folder() / "numba", tmp_path / "numba")
    monkeypatch.setenv("BOTHWORLDS_CACHE", str(tmp_path))
    assert earned() == (7, 0)
    for path in tmp_path.glob("numba/*/advance*"):
        path.write_bytes(damage(path.read_bytes()))
    assert [earned(), earned()] == [(7, 1), (7, 0)]


def test_with_nowhere_to_write_only_time_is_lost(cli, tmp_path):
    """A folder beneath a file cannot be written, even by an administrator."""
    (tmp_path / "file").touch()
    nowhere = {"BOTHWORLDS_CACHE": str(tmp_path / "file" / "cache"), "BOTHWORLDS_COQC": "none"}
    assert cli("verify", "lemma5", "--jobs", 1, env=nowhere, cwd=tmp_path).returncode == 0
    assert [path.name for path in tmp_path.iterdir()] == ["file"]
    assert not list((ROOT / "core").rglob("*.nb[ic]"))


def test_machine_code_of_the_first_release_and_unused_code_are_pruned(tmp_path, monkeypatch):
    monkeypatch.setenv("BOTHWORLDS_CACHE", str(tmp_path))
    kept, gone = ["loop-" + "a" * 16, "my notes"], ["b" * 16, "loop-" + "c" * 16]
    for name in kept + gone:
        (tmp_path / "numba" / name).mkdir(parents=True)
    for name in (kept[1], gone[1]):
        os.utime(tmp_path / "numba" / name, (0, 0))
    ours = compiling._folder.__wrapped__()
    assert {path.name for path in ours.parent.iterdir()} == {ours.name, *kept}
