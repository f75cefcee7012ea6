"""The command line's contract, and the project's own rules."""

import ast
import json
import re
import subprocess
import sys
import tomllib
from importlib import metadata
from itertools import chain

import pytest
from typer.testing import CliRunner

from conftest import ROOT
from proofs_checks import commands, record


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield (node.module or "").partition(".")[0]


@pytest.mark.parametrize(
    ("folder", "forbidden"),
    [
        ("core", {"proofs_checks", "reproductions", "matplotlib"}),
        ("proofs_checks", {"reproductions"}),
    ],
)
def test_imports_run_one_way(folder, forbidden):
    assert (
        not {name for path in (ROOT / folder).rglob("*.py") for name in imports(path)} & forbidden
    )


def test_the_witness_stands_alone():
    assert set(imports(ROOT / "proofs_checks" / "witness.py")) <= sys.stdlib_module_names


def test_verify_writes_json_and_says_what_green_means(cli, tmp_path):
    result = cli("verify", "observation1", "--json", tmp_path / "out.json")
    assert result.returncode == 0
    assert "1 REFUTED" in result.stdout
    assert "a check that refutes its claim passes too" in result.stdout
    document = json.loads((tmp_path / "out.json").read_text(encoding="utf-8"))
    assert document["format"] == 1
    assert [(row["id"], row["verdict"], row["evidence"]) for row in document["checks"]] == [
        ("observation1.printed", "refuted", "exact"),
        ("observation1.repaired", "supported", "exhaustive"),
    ]


def test_verify_exits_with_1_when_the_record_differs(monkeypatch):
    monkeypatch.setitem(record.VERDICTS, "observation1.printed", record.SUPPORTED)
    result = CliRunner().invoke(commands.app, ["verify", "observation1.printed"])
    assert (result.exit_code, "NOT AS RECORDED: observation1.printed" in result.stdout) == (1, True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["verify", "prop9"], "no claim or check is called 'prop9'"),
        (["verify", "--json", ROOT], "it is a folder"),
        (["verify", "--seed", "-1"], "Invalid value"),
        (["replay", "missing.json"], "missing.json: cannot be read"),
        (["replay", ROOT / "LICENSE"], "is not JSON"),
        (["reproduce", "table9"], "nothing to reproduce is called 'table9'"),
        (["reproduce", "table2", "--out", ROOT / "LICENSE"], "not a folder"),
    ],
)
def test_bad_input_exits_with_2(cli, arguments, message):
    result = cli(*arguments)
    assert (result.returncode, message in result.stderr) == (2, True), result.stderr


def test_help_loads_no_heavy_library():
    program = (
        "import sys; sys.modules.update(dict.fromkeys(['numpy', 'numba', 'pandas', 'matplotlib']));"
        "from bothworlds._cli import main; main()"
    )
    text = subprocess.check_output(
        [sys.executable, "-c", program, "--help"], encoding="utf-8", errors="replace"
    )
    assert all(name in text for name in ("verify", "replay", "reproduce", "report", "run", "bench"))


SOURCES = [
    path
    for name in ("core", "proofs_checks", "reproductions")
    for path in (ROOT / name).rglob("*.py")
]


def test_every_library_that_we_import_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    wanted = chain(project["dependencies"], *project["optional-dependencies"].values())
    declared = {word for line in wanted for word in re.findall(r"[a-z][\w-]+", line)}
    owners, ours = (
        metadata.packages_distributions(),
        {"bothworlds", "proofs_checks", "reproductions"},
    )
    imported = {name for path in SOURCES for name in imports(path)} - sys.stdlib_module_names - ours
    names = {owners[name][0].lower().replace("_", "-") for name in imported if name in owners}
    assert names - declared == set()


def test_no_text_is_read_or_written_in_the_machines_own_encoding():
    def lacks_encoding(call):
        name = getattr(call.func, "attr", getattr(call.func, "id", ""))
        keywords = {keyword.arg for keyword in call.keywords}
        mode = ast.unparse(call.args[0]) if name == "open" and call.args else "'r'"
        opens = name == "open" and re.fullmatch("'[rwa]'", mode)
        textual = opens or name in ("read_text", "write_text") or "text" in keywords
        return textual and "encoding" not in keywords

    assert [
        f"{path.name}:{node.lineno}"
        for path in (*SOURCES, *(ROOT / "tests").rglob("*.py"))
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call) and lacks_encoding(node)
    ] == []
