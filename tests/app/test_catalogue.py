"""The committed results against today's code, and the report that shows them."""

import io
import json
import re
from html.parser import HTMLParser

import pandas as pd
import pytest

from bothworlds_app.catalogue import Catalogue
from bothworlds_app.pages import report
from bothworlds_kit import environment
from bothworlds_kit.publishing import Product
from bothworlds_kit.tables import Table, csv_text
from bothworlds_kit.tasks import Settings
from conftest import ROOT
from proofs_checks import record

COMMITTED = ROOT / "paper_figures"


MANIFEST = json.loads((COMMITTED / "manifest.json").read_text(encoding="utf-8"))["outputs"]


@pytest.mark.drift
@pytest.mark.parametrize("targets", ["table2", "readings", "paced", "evidence table1 figure2"])
def test_committed_results_match_the_code(targets):
    for product in Catalogue(Settings()).produce(targets.split(), required=True):
        files = product.files()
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
    assert r"=$<$script$>$$|$*a*\&\$\textbackslash{}x\_{[}1](b) \\" in table.latex()
    assert csv_text([{"name": NASTY, "value": -1.0}]).splitlines()[1] == f"'{NASTY},-1"
    html = report._exhibit("t", "", "", {"t.md": table.markdown()}).tables
    assert html.striptags() == f"{NASTY} name {NASTY}"


def test_the_report_is_one_page_with_every_claim(tmp_path):
    catalogue = Catalogue(Settings())
    products = [
        *catalogue.produce(["evidence", "figure2"], required=True),
        Product("figure3-x", NASTY, NASTY),
    ]
    page = report.page(
        catalogue.results, products, report.stored_exhibits(COMMITTED), [], Settings()
    )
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
