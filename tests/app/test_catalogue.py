"""The committed results against today's code, and the report that shows them."""

import html
import io
import json
import os
import re
import shutil
import subprocess
from html.parser import HTMLParser

import pandas as pd
import pytest

from bothworlds_app.catalogue import Catalogue
from bothworlds_app.present import report
from bothworlds_kit import environment
from bothworlds_kit.publishing import Product
from bothworlds_kit.tables import Table, csv_text
from bothworlds_kit.tasks import Settings
from conftest import ROOT
from proofs_checks import claims, record
from proofs_checks.audit.running import Audit

COMMITTED = ROOT / "paper_figures"


MANIFEST = json.loads((COMMITTED / "manifest.json").read_text(encoding="utf-8"))["outputs"]


@pytest.mark.drift
@pytest.mark.parametrize(
    "targets", ["audit", "ours", "paced", "table2 readings erratum", "evidence table1 figure2"]
)
def test_committed_results_match_the_code(targets):
    for product in Catalogue(Settings()).produce(targets.split(), required=True):
        files = product.files()
        if product.name == "erratum":
            files.setdefault("erratum.pdf", b"")  # it is left out where LaTeX is missing
        assert sorted(files) == MANIFEST[product.name]["files"], "run `make figures`"
        for name, content in files.items():
            if name.endswith(".csv"):
                ours, theirs = pd.read_csv(io.StringIO(content)), pd.read_csv(COMMITTED / name)
                pd.testing.assert_frame_equal(ours, theirs, rtol=1e-4, obj=name)
            elif isinstance(content, str):
                assert content == (COMMITTED / name).read_text(encoding="utf-8"), (
                    f"{name}: run `make figures`"
                )


def test_the_manifest_accounts_for_every_file():
    listed = {name for entry in MANIFEST.values() for name in entry["files"]}
    found = {path.relative_to(COMMITTED).as_posix() for path in COMMITTED.rglob("*.*")}
    assert found == listed | {"manifest.json", "README.md"}


def test_a_missing_extra_names_its_command(monkeypatch):
    monkeypatch.setattr(environment.util, "find_spec", lambda name: None)
    catalogue = Catalogue(Settings())
    with pytest.raises(ValueError, match=re.escape('pip install ".[retail]"')):
        list(catalogue.produce(["figure3"], required=True))
    assert list(catalogue.produce(["figure1", "figure3"], required=False)) == []
    assert len(catalogue.skipped) == 2


NASTY = r"=<script>|*a*&$\x_[1](b)"


def test_text_stays_text():
    table = Table(NASTY, ["name"], [[NASTY]])
    assert csv_text([{"name": NASTY, "value": -1.0}]).splitlines()[1] == f"'{NASTY},-1"
    shown = report._exhibit("t", "", "", {"t.md": table.markdown()}).tables
    assert shown.striptags() == f"{NASTY} name {NASTY}"


@pytest.fixture(scope="module")
def page():
    catalogue = Catalogue(Settings())
    products = [
        *catalogue.produce(["evidence", "figure2"], required=True),
        Product("figure3-x", NASTY, NASTY),
    ]
    rows = pd.read_csv(COMMITTED / "audit.csv")
    audit = Audit(dict(zip(rows["name"], rows["caught_by"].str.split(), strict=True)), [])
    stored = report.stored_exhibits(COMMITTED)
    return report.page(catalogue.results, audit, products, stored, [], Settings())


MEASURE = """<script>onload = () => { document.title = JSON.stringify({
  text: document.body.innerText,
  overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
  summaryEnds: document.querySelector(".lead").getBoundingClientRect().bottom,
  powers: document.querySelectorAll(".formula sup").length,
  unloaded: [...document.images].filter(image => !image.naturalWidth).length }) }</script>"""


def in_a_browser(page, folder, width):
    browser = shutil.which("chromium") or pytest.skip("needs chromium")
    path = folder / "index.html"
    path.write_text(page.replace("</body>", f"{MEASURE}</body>"), encoding="utf-8")
    flags = [
        *("--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking"),
        *("--disable-component-update", "--disable-sync", f"--user-data-dir={folder}/{width}"),
        *["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0),  # root needs it
    ]
    command = [browser, *flags, f"--window-size={width},800", "--dump-dom", path.as_uri()]
    shown = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120).stdout
    return json.loads(html.unescape(re.search("<title>(.*?)</title>", shown)[1]))


def test_the_report_is_one_page_with_every_claim(page):
    tags = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(page)
    ids = {attributes.get("id") for _, attributes in tags}
    links = [
        attributes[key] for _, attributes in tags for key in ("href", "src") if key in attributes
    ]
    assert ids >= set(record.CLAIMS)
    assert all(link.startswith("data:") or link[1:] in ids for link in links)
    assert "script" not in {tag for tag, _ in tags}
    assert "not recomputed for this report" in page
    for name in claims.certified():
        assert any(attributes.get("alt", "").endswith(name) for _, attributes in tags), name


def test_a_browser_shows_the_report_as_meant(page, tmp_path):
    laptop, phone = (in_a_browser(page, tmp_path, width) for width in (1280, 500))
    assert re.findall(r"</?sup>|&\w+;", laptop["text"]) == []
    assert (laptop["powers"] > 0, laptop["unloaded"]) == (True, 0)
    assert (laptop["overflow"], phone["overflow"]) == (0, 0)
    assert laptop["summaryEnds"] <= 720
