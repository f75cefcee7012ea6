"""The docs say what the code does: their examples run, and their verdicts are the recorded ones."""

import re
import shlex
import shutil

import pytest

import bothworlds as bw
from bothworlds_app.notes import notes
from bothworlds_app.pages import claims
from bothworlds_app.pages.__main__ import pages
from conftest import ROOT
from proofs_checks import record

PAGES = [
    ROOT / "README.md",
    ROOT / "paper_figures" / "README.md",
    *sorted((ROOT / "docs").glob("*.md")),
]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def test_the_generated_pages_are_current():
    for path, text in pages(ROOT).items():
        assert path.read_text(encoding="utf-8") == text, f"{path.name}: run `make docs`"


def test_the_readme_follows_a_change_in_the_record(monkeypatch):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert "weak duality" in readme
    monkeypatch.setitem(record.VERDICTS, "lemma1.printed", record.REFUTED)
    assert "weak duality" not in claims.with_verdicts(readme)


def test_the_readme_names_every_claim():
    text = " ".join((ROOT / "README.md").read_text(encoding="utf-8").replace("\\", "").split())
    assert [note.name for note in notes() if note.name not in text] == []


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_python_examples_run(page):
    namespace = {}
    for block in blocks(page, "python"):
        exec(block, namespace)
    for name, value in list(namespace.items()):
        if name.startswith("test_"):
            value()
    assert "bw" in namespace


def test_backtest_examples_run(cli, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    lines = "".join(blocks(ROOT / "docs" / "your-data.md", "sh")).replace("\\\n", "").splitlines()
    assert lines
    for line in lines:
        result = cli(*shlex.split(line)[1:], cwd=tmp_path)
        assert (result.returncode, "Paced (ours)" in result.stdout) == (0, True), result.stderr


@each_page
def test_links_lead_somewhere(page):
    targets = re.findall(r'(?:\]\(|src=")(?!https?:|#)([^)#"]+)', page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_public_name_is_documented():
    text = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    assert [name for name in bw.__all__ if f"`{name}" not in text] == []


def test_the_example_is_the_one_in_the_docs():
    assert (ROOT / "examples" / "my_policy.py").read_text(encoding="utf-8") in (
        ROOT / "docs" / "your-policy.md"
    ).read_text(encoding="utf-8")
