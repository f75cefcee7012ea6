"""Certificates replay without the loop or a solver, and stop replaying when they are altered."""

import json
import subprocess
import sys
from functools import partial

import pytest

from conftest import ROOT
from proofs_checks import record
from proofs_checks.certificates import replay, text_of
from proofs_checks.check import Verdict
from proofs_checks.claims import certified

FOLDER = ROOT / "paper_figures" / "certificates"


def altered(tmp_path, name, change):
    document = json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8"))
    change(document)
    path = tmp_path / "altered.json"
    path.write_text(json.dumps(document), encoding="utf-8")
    return path


def test_every_refutation_but_the_sampled_one_has_a_certificate():
    refuted = {name for name, verdict in record.VERDICTS.items() if verdict == Verdict.REFUTED}
    assert {path.stem for path in FOLDER.iterdir()} == refuted - {"prop7.sampled"}


def test_no_two_statements_share_a_name():
    functions = set(certified().values())
    assert len({function.__name__ for function in functions}) == len(functions)


def test_replay_needs_only_the_standard_library_and_typer():
    program = (
        "import sys; sys.modules.update(dict.fromkeys(['numpy', 'numba', 'scipy', 'ortools']));"
        "from bothworlds_app.cli import main; main()"
    )
    result = subprocess.run(
        [sys.executable, "-c", program, "replay", *FOLDER.iterdir()],
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    assert result.returncode == 0, result.stderr
    assert result.stdout.count("Replays") == len(certified())


@pytest.mark.parametrize("name", certified())
def test_every_stated_number_is_checked(tmp_path, name):
    stated = json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8"))["numbers"]
    path = altered(tmp_path, name, lambda d: d["numbers"].update(dict.fromkeys(stated, "12345")))
    assert len(replay(path).faults) == len(stated)


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("prop1.printed", lambda d: d["given"]["instance"].update(budget=["17"])),
        ("prop1.printed", lambda d: d.update(claim="lemma1.printed")),
        ("prop1.printed", lambda d: d["numbers"].pop("left")),
        ("lemma5.printed", lambda d: d["given"].update(prediction=["1/2"])),
        ("lemma5.printed", lambda d: d["given"].update(radius="0")),
        ("prop5.table1", lambda d: d["given"]["dual"].update(weights=["1", "0"])),
        ("prop7.printed", lambda d: d["given"].update(horizon=60)),
    ],
)
def test_an_altered_instance_exits_with_1(cli, tmp_path, name, change):
    result = cli("replay", altered(tmp_path, name, change))
    assert (result.returncode, "DOES NOT REPLAY" in result.stdout) == (1, True)


def test_true_numbers_that_refute_nothing_do_not_replay(tmp_path):
    def harmless(document):
        document["given"]["instance"]["budget"] = ["27"]
        document["numbers"].update(left="0", optimum="36", best_fixed_price_reward="36")

    assert replay(altered(tmp_path, "prop1.printed", harmless)).faults == [
        "left does not exceed right, so nothing is refuted"
    ]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda d: d.update(format=2), "has format 2"),
        (lambda d: d.update(statement="eval"), "'eval' is not one of"),
        (lambda d: d["given"].clear(), "instance is missing"),
        (
            lambda d: d["given"]["instance"].update(budget=["1/0"]),
            r"budget\[0\]: '1/0' is not a fraction",
        ),
        (lambda d: d["given"]["instance"].update(budget=["1e999999999"]), "is not a fraction"),
        (lambda d: d["given"]["instance"].update(budget=["1", "1"]), "the same resources"),
        (lambda d: d["given"]["instance"]["requests"][0].update(periods=10**12), "from 1 to 1000"),
    ],
)
def test_a_malformed_certificate_names_the_place(tmp_path, change, message):
    with pytest.raises(ValueError, match=f"altered.json: .*{message}"):
        replay(altered(tmp_path, "prop1.printed", change))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_certificate_saved_on_windows_replays(tmp_path, encoding):
    path = tmp_path / "saved.json"
    path.write_text(
        (FOLDER / "prop1.printed.json").read_text(encoding="utf-8"),
        encoding=encoding,
        newline="\r\n",
    )
    assert replay(path).faults == []


def test_a_certificate_that_could_not_be_read_is_not_written():
    with pytest.raises(ValueError, match="no reader for prices"):
        text_of("new.printed", partial(dict, prices=(1,)))
