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

from conftest import ROOT
from proofs_checks import contestants, workers
from proofs_checks.families import Sweep
from proofs_checks.workers import Settings

SWEEP = Sweep(contestants.sa_tuned, "smooth", (0.25,))


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "cache_folder", lambda: tmp_path)
    return tmp_path


def regrets(**settings):
    return SWEEP.regrets(Settings(**settings), (64, 256), 40)


def test_workers_and_cache_do_not_change_the_numbers(cache):
    alone = regrets(jobs=1, cache=False)
    assert not list(cache.iterdir())
    for _ in ("cold", "warm"):
        assert np.array_equal(regrets(jobs=2), alone)
    assert not np.array_equal(regrets(seed=1), alone)


def test_a_real_dask_cluster_gives_the_same_numbers(cli, tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {
        "n_workers": 2,
        "threads_per_worker": 2,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with distributed.LocalCluster(**options) as cluster:
        address = cluster.scheduler_address
        assert np.array_equal(regrets(scheduler=address, cache=False), regrets(jobs=1, cache=False))
        for name, where in (("there", ["--scheduler", address]), ("here", [])):
            assert (
                cli(
                    "verify", "lemma1", "lemma6", "--no-cache", "--json", tmp_path / name, *where
                ).returncode
                == 0
            )
        assert cluster.scheduler.n_tasks >= 5 + 2 + 9
    assert (tmp_path / "there").read_text() == (tmp_path / "here").read_text()


def noted(log, value):
    with Path(log).open("a") as file:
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
    assert (cache / "log").read_text().split() == list("012334")


def test_corrupt_or_swapped_entries_are_recomputed(cache):
    squares(cache / "log")
    entries = sorted(cache.glob("results/*/*"))
    contents = [entry.read_bytes() for entry in entries]
    entries[0].write_bytes(b"")
    entries[1].write_bytes(contents[1][:-2] + b"\x63.")  # still a valid pickle, of another number
    entries[2].write_bytes(contents[3])
    assert squares(cache / "log") == [0, 1, 4, 9, 16]
    assert len((cache / "log").read_text().split()) == 5 + 3


def test_an_edit_to_any_source_file_changes_the_key(tmp_path):
    shutil.copytree(ROOT / "proofs_checks", tmp_path / "proofs_checks")
    program = "from proofs_checks.workers import _Entry; print(_Entry(abs, (1,)).path)"

    def key():
        return subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path)

    before = key()
    assert key() == before
    with (tmp_path / "proofs_checks" / "claims" / "lemma6.py").open("a") as file:
        file.write("# edited\n")
    assert key() != before


@pytest.mark.parametrize("blow", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_command_resumes_with_the_same_result(cli, tmp_path, blow):
    compiled = workers.cache_folder() / "numba"
    environment = {
        **os.environ,
        "BOTHWORLDS_CACHE": str(tmp_path),
        "NUMBA_CACHE_DIR": str(compiled),
    }
    command = [Path(sys.executable).with_name("bothworlds"), "verify", "prop3a"]
    with subprocess.Popen(
        command,
        env=environment,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        while process.poll() is None and len(list(tmp_path.glob("results/*/[!.]*"))) < 3:
            time.sleep(0.01)
        os.killpg(process.pid, blow)
        complaint = process.communicate()[1].decode()
    assert process.returncode != 0
    assert blow == signal.SIGKILL or "Traceback" not in complaint
    kept = {entry: entry.stat().st_mtime_ns for entry in tmp_path.glob("results/*/[!.]*")}
    assert cli("verify", "prop3a", env=environment).stdout == cli("verify", "prop3a").stdout
    assert all(entry.stat().st_mtime_ns == written for entry, written in kept.items())
