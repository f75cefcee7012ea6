"""The machine code's cache."""

import subprocess
import sys

from conftest import ROOT


def printed_by(program):
    return tuple(map(float, subprocess.check_output([sys.executable, "-c", program]).split()))


def test_the_loop_is_compiled_only_once():
    program = (
        "import bothworlds as bw; from bothworlds.engine.loop import advance;"
        "bw.run(bw.Greedy(0), bw.Instance.from_menus([[(7, [1])]], [1]));"
        "print(len(advance.stats.cache_misses))"
    )
    printed_by(program)
    assert printed_by(program) == (0,)


def test_menus_compile_nothing_for_assortments(tmp_path, monkeypatch):
    monkeypatch.setenv("BOTHWORLDS_CACHE", str(tmp_path))
    program = (
        "import bothworlds as bw; from bothworlds.engine import assortments, menus;"
        "bw.run(bw.Greedy(0), bw.Instance.from_menus([[(7, [1])]], [1]));"
        "print(len(menus.choose_action.signatures), len(assortments._choose.signatures))"
    )
    assert printed_by(program) == (1, 0)


def test_with_nowhere_to_write_only_time_is_lost(cli, tmp_path):
    """A folder beneath a file cannot be written, even by an administrator."""
    (tmp_path / "file").touch()
    nowhere = {"BOTHWORLDS_CACHE": str(tmp_path / "file" / "cache")}
    assert cli("verify", "lemma5", "--jobs", 1, env=nowhere, cwd=tmp_path).returncode == 0
    assert [path.name for path in tmp_path.iterdir()] == ["file"]
    assert not list((ROOT / "core").rglob("*.nb[ic]"))
