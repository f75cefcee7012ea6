"""The same numbers from any back end, and a cache that can be trusted."""

import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from bothworlds_kit import environment
from bothworlds_kit.cache import Entry, cache_folder
from bothworlds_kit.tasks import Settings
from conftest import COMMAND, ROOT, posix_only
from proofs_checks.evidence.sampling import built_in
from proofs_checks.evidence.sampling.families import Sweep

SWEEP = Sweep(built_in.sa_tuned, "smooth", (0.25,))


@pytest.fixture(autouse=True)
def without_coq(monkeypatch):
    monkeypatch.setenv("BOTHWORLDS_COQC", "none")  # with no cache, each command would build anew


@pytest.fixture
def cache(tmp_path, monkeypatch):
    regrets(jobs=1, cache=False)  # so that the loop is compiled already
    shutil.copytree(cache_folder() / "numba", tmp_path / "numba")
    monkeypatch.setenv("BOTHWORLDS_CACHE", str(tmp_path))
    return tmp_path


def entries(cache):
    return sorted(cache.glob("results/*/" + "[0-9a-f]" * 32))


def regrets(**settings):
    return SWEEP.regrets(Settings(**settings), (64, 256), 40)


def test_workers_and_cache_do_not_change_the_numbers(cache):
    alone = regrets(jobs=1, cache=False)
    assert not entries(cache)
    for _ in ("cold", "warm"):
        assert np.array_equal(regrets(jobs=2), alone)
    assert not np.array_equal(regrets(seed=1), alone)


def test_a_real_dask_cluster_gives_the_same_numbers(cli, cluster, tmp_path):
    address = cluster.scheduler_address
    assert np.array_equal(regrets(scheduler=address, cache=False), regrets(jobs=1, cache=False))
    for name, where in (("there", ["--scheduler", address]), ("here", [])):
        result = cli("verify", "lemma1", "lemma6", "--no-cache", "--json", tmp_path / name, *where)
        assert result.returncode == 0
    assert cluster.scheduler.n_tasks >= 5 + 2 + 9
    assert (tmp_path / "there").read_bytes() == (tmp_path / "here").read_bytes()


@pytest.mark.parametrize("library", ["scipy", "joblib"])
def test_workers_with_another_library_are_refused(cluster, monkeypatch, library):
    version = environment._version
    monkeypatch.setattr(environment, "_version", lambda n: "0.1" if n == library else version(n))
    settings = Settings(scheduler=cluster.scheduler_address, cache=False)
    with pytest.raises(ValueError, match=rf"a worker has {library} \S+ and not 0\.1"):
        settings.map("", abs, [(1,)], ["joblib"])


def test_a_cluster_with_no_workers_is_reported(cli):
    distributed = pytest.importorskip("distributed", reason="needs the cluster extra")
    with distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as empty:
        brief = {"DASK_DISTRIBUTED__SCHEDULER__NO_WORKERS_TIMEOUT": "1s"}
        result = cli("guard", "--no-cache", "--scheduler", empty.scheduler_address, env=brief)
    assert result.returncode == 2
    assert "no workers; waiting 1 s" in result.stderr


def grow(megabytes):
    sys.ballast = b"x" * (megabytes * 10**6)
    time.sleep(0.6)  # joblib looks at a worker's size once a second
    return os.getpid()


def test_a_worker_that_has_grown_is_replaced_without_a_word():
    pytest.importorskip("psutil", reason="joblib watches its workers only with it")
    program = (
        "from bothworlds_kit.tasks import Settings; from test_tasks import grow;"
        "print(len({*Settings(jobs=2, cache=False).map('', grow, [(0,)] * 4 + [(400,)] * 9)}))"
    )
    found = {"PYTHONPATH": os.pathsep.join(map(str, (ROOT / "tests", ROOT / "tests" / "kit")))}
    result = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, env=os.environ | found
    )
    assert (int(result.stdout) > 2, result.stderr) == (True, b"")


def noted(log, value):
    with Path(log).open("a", encoding="utf-8") as file:
        file.write(f"{value} ")
    if value == 3 and Path(log).with_suffix(".fail").exists():
        raise RuntimeError
    return value**2


def squares(log):
    return Settings(jobs=1).map("", noted, [(str(log), n) for n in range(5)])


def test_finished_tasks_are_kept_and_failed_ones_are_not(cache):
    (cache / "log.fail").touch()
    with pytest.raises(RuntimeError):
        squares(cache / "log")
    (cache / "log.fail").unlink()
    assert squares(cache / "log") == [0, 1, 4, 9, 16]
    assert (cache / "log").read_text(encoding="utf-8").split() == list("012334")


def test_corrupt_or_swapped_entries_are_recomputed(cache):
    squares(cache / "log")
    stored = entries(cache)
    contents = [entry.read_bytes() for entry in stored]
    stored[0].write_bytes(b"")
    stored[1].write_bytes(contents[1][:-2] + b"\x63.")  # still a valid pickle, of another number
    stored[2].write_bytes(contents[3])
    assert squares(cache / "log") == [0, 1, 4, 9, 16]
    assert len((cache / "log").read_text(encoding="utf-8").split()) == 5 + 3


def test_an_edit_to_any_source_file_changes_the_key(tmp_path):
    shutil.copytree(ROOT / "proofs_checks", tmp_path / "proofs_checks")
    program = "from bothworlds_kit.tasks import _entry; print(_entry(abs, (1,), ()))"

    def key():
        return subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path)

    before = key()
    assert key() == before
    with (tmp_path / "proofs_checks" / "claims" / "lemma6.py").open("a", encoding="utf-8") as file:
        file.write("# edited\n")
    assert key() != before


@posix_only
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_an_interrupted_command_resumes_with_the_same_result(cli, cache, name):
    with subprocess.Popen(
        [COMMAND, "verify", "prop3a"],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        while process.poll() is None and len(entries(cache)) < 3:
            time.sleep(0.01)
        os.killpg(process.pid, getattr(signal, name))
        complaint = process.communicate()[1].decode()
    assert process.returncode == (130 if name == "SIGINT" else -signal.SIGKILL)
    assert name == "SIGKILL" or "Traceback" not in complaint
    kept = {entry: entry.stat().st_mtime_ns for entry in entries(cache)}
    assert cli("verify", "prop3a").stdout == cli("verify", "prop3a", "--no-cache").stdout
    assert all(entry.stat().st_mtime_ns == written for entry, written in kept.items())


def test_old_versions_are_pruned_and_nothing_else(tmp_path, monkeypatch):
    monkeypatch.setenv("BOTHWORLDS_CACHE", str(tmp_path))
    folders = {name: tmp_path / "results" / (name * 16) for name in "abcde"}
    Entry("a" * 16, "key").store("this installation's, before an upgrade")
    for name in "bcd":
        folders[name].mkdir()
    for name in "cd":
        (folders[name] / "last-used-by").write_bytes(b"another installation")
    os.utime(folders["c"] / "last-used-by", (0, 0))
    (tmp_path / "results" / "my notes").mkdir()
    Entry("e" * 16, "key").store(1)
    assert {path.name[0] for path in (tmp_path / "results").iterdir()} == set("dem")
