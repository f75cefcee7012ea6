"""The docs say what the code does: their examples run, and their verdicts are the recorded ones."""

import inspect
import re
import shlex
import shutil
from dataclasses import is_dataclass
from functools import cached_property
from types import FunctionType

import pandas as pd
import pytest

import bothworlds as bw
import proofs_checks
from conftest import ROOT
from proofs_checks import notes, record
from proofs_checks.checks import Verdict
from reproductions import pages
from reproductions.experiments import FIVE

PAGES = [
    ROOT / "README.md",
    ROOT / "CHANGELOG.md",
    ROOT / "paper_figures" / "README.md",
    *sorted((ROOT / "docs").glob("*.md")),
]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def test_the_generated_pages_are_current():
    for path, text in pages.pages(ROOT).items():
        assert path.read_text(encoding="utf-8") == text, f"{path.name}: run `make docs`"


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


def test_the_readme_follows_a_change_in_the_record(monkeypatch):
    assert "weak duality|supported|" in text_of("README.md")
    monkeypatch.setitem(record.VERDICTS, "lemma1.printed", Verdict.INCONCLUSIVE)
    assert "weak duality|inconclusive|" in pages.readme(
        text_of("README.md"), ROOT / "paper_figures"
    )


def test_the_readme_opens_as_the_report_does_and_names_every_claim():
    text = " ".join(text_of("README.md").replace("\\", "").split())
    names = [note.title.partition(":")[0] for note in notes.notes() if not note.ours]
    titles = [experiment.TITLE for experiment in FIVE.values()]
    expected = notes.PROBLEM, *notes.FINDING, "experiments.png", *titles, *names
    assert [words for words in expected if words not in text] == []


def test_the_papers_claims_come_before_ours():
    titles = re.findall("^## (.*)", text_of("docs/claims.md"), re.M)[:-1]
    assert titles[0].startswith("Theorem 1")
    assert titles == sorted(titles, key=lambda title: title.startswith("Our "))


@each_page
def test_links_within_pages_lead_to_a_heading(page):
    for name, wanted in re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)\)", text_of(page)):
        headings = re.findall("^#+ (.*)", text_of(page.parent / name if name else page), re.M)
        assert wanted in map(pages.anchor, headings)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_python_examples_run(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    namespace = {}
    for block in blocks(page, "python"):
        exec(block, namespace)
    for name, value in list(namespace.items()):
        if name.startswith("test_"):
            value()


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


def public_names():
    for package in bw, proofs_checks:
        for name in package.__all__:
            yield (owner := getattr(package, name))
            members = vars(owner).items() if isinstance(owner, type) and name != "Space" else ()
            for key, member in members:
                if key[0] != "_" and isinstance(
                    member, property | cached_property | classmethod | FunctionType
                ):
                    yield getattr(member, "__func__", member)


def test_every_public_docstring_is_written_and_names_its_arguments():
    faults = []
    for one in public_names():
        text, name = one.__doc__ or "", getattr(one, "__name__", str(one))
        if len(text.split()) < 4 or text.startswith(f"{name}("):  # as a dataclass makes its own
            faults.append(name)
        if isinstance(one, FunctionType) or (is_dataclass(one) and one is not bw.RequestLog):
            named = [
                n
                for n in inspect.signature(one).parameters
                if n[0] != "_" and n not in ("self", "cls")
            ]
            faults += [f"{name}: {n}" for n in named if n not in text]
    assert faults == []


def test_the_example_is_the_one_in_the_docs():
    assert (ROOT / "examples" / "my_policy.py").read_text(encoding="utf-8") in (
        ROOT / "docs" / "your-policy.md"
    ).read_text(encoding="utf-8")


def test_the_docs_quote_what_the_shield_saves_and_costs():
    rows = pd.read_csv(ROOT / "paper_figures" / "ours.csv").query("quarter == 4")
    gains = 100 * (rows.Shield - rows.Paced)
    saves, costs = gains[rows.prediction == "perfect"].max(), -gains.min()
    readme, manual = (" ".join(text_of(n).split()) for n in ("README.md", "docs/our-policies.md"))
    assert f"saves up to {saves:.0f} points of OPT with a good prediction" in readme
    assert f"costs up to {costs:.0f} with" in readme
    assert f"costs up to {costs:.0f} points" in manual
