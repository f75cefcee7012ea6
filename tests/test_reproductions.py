"""The committed results against today's code, and the pieces that make them."""

import io
import json
import re
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.optimize import linprog

from bothworlds._reading import Dialect
from conftest import ROOT
from proofs_checks import environment, record
from proofs_checks.workers import Settings
from reproductions import figure1, intervals, report, synthetic
from reproductions.catalogue import Catalogue
from reproductions.formats import Table, csv_text
from reproductions.products import Product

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
    assert found == listed | {"manifest.json"}


def test_a_smaller_run_from_any_folder_takes_another_name(cli, tmp_path):
    result = cli(
        "--instances", 3, "--seed", 5, "--jobs", 1, script="reproductions/table2.py", cwd=tmp_path
    )
    assert result.returncode == 0
    ((name, entry),) = json.loads(
        (tmp_path / "paper_figures" / "manifest.json").read_text(encoding="utf-8")
    )["outputs"].items()
    assert (name, entry["seed"]) == ("table2-seed-5-n3", 5)
    assert entry["command"].endswith("--seed 5 --instances 3")


def test_a_missing_extra_names_its_command(monkeypatch):
    monkeypatch.setattr(environment.util, "find_spec", lambda name: None)
    catalogue = Catalogue(Settings())
    with pytest.raises(ValueError, match=re.escape('pip install ".[retail]"')):
        list(catalogue.produce(["figure3"], required=True))
    assert list(catalogue.produce(["figure1", "figure3"], required=False)) == []
    assert len(catalogue.skipped) == 2


@pytest.mark.parametrize("arrivals", ["arrival", "absence"])
def test_the_synthetic_shop_follows_the_paper(arrivals):
    shop = synthetic.Shop("adversarial", arrivals, 0, 0)
    assert sorted(shop.prices) == list(range(1, 26))
    assert np.array_equal(shop.visits >= 0, (np.arange(1, 1001) > 300) == (arrivals == "arrival"))
    assert shop.probabilities.diagonal() == pytest.approx(0.1 / (1 + np.exp(-1)))
    chances = shop.probabilities
    rows = np.vstack([np.tile(np.eye(25), 25) * chances.ravel(), np.kron(np.eye(25), np.ones(25))])
    bounds = np.column_stack([np.zeros(625), np.repeat(shop.counts, 25)])
    exact = linprog(
        -(chances * shop.prices).ravel(),
        rows,
        np.append(shop.budget, 2 * shop.counts),
        bounds=bounds,
    )
    assert shop.bound == pytest.approx(-exact.fun)
    assert shop.prediction("counts", 0) == pytest.approx(-exact.ineqlin.marginals[:25], abs=1e-6)


def test_a_reading_gives_the_same_numbers_alone_and_among_others():
    readings = (
        synthetic.Reading(),
        synthetic.Reading(noise="prices", purchases="separate", mda="warm"),
    )
    together = synthetic._play(readings, "stochastic", 0, 0)
    assert together == [
        row for one in readings for row in synthetic._play((one,), "stochastic", 0, 0)
    ]


def test_intervals_against_scipy():
    sample = np.random.default_rng(0).normal(size=41)
    assert intervals.median(sample)[1:] == pytest.approx(
        stats.quantile_test(sample).confidence_interval()
    )
    assert intervals.share(sample > 0)[1:] == pytest.approx(
        stats.binomtest((sample > 0).sum(), 41).proportion_ci()
    )
    assert intervals.mean(sample)[1:] == pytest.approx(
        stats.ttest_1samp(sample, 0).confidence_interval()
    )
    assert intervals.text(intervals.median(sample[:0])) == "none"


def test_figure1_scores_a_perfect_week_and_leaves_out_gaps(tmp_path):
    pytest.importorskip("statsmodels", reason="needs the retail extra")
    day = np.arange(len(figure1.DAYS))
    stores = {"1": 100 + 10 * (day % 7), "2": np.random.default_rng(0).integers(50, 99, len(day))}
    rows = [
        f"{s},{d},{n}\n"
        for s, counts in stores.items()
        for d, n in zip(figure1.DAYS, counts, strict=True)
    ]
    (tmp_path / "train.csv").write_text(
        "Store,Date,Customers\n3,2014-09-01,5\n" + "".join(rows), encoding="utf-8"
    )
    (product,) = figure1.produce(Settings(cache=False), tmp_path / "train.csv")
    assert product.rows[0] == {"store": "1", "r_squared": pytest.approx(1)}
    assert product.rows[1]["r_squared"] < 0.1
    assert "1 stores with missing days" in product.tables[0].note


def test_the_real_rossmann_file(outside_data):
    stores, skipped = figure1.read_stores(outside_data("rossmann/train.csv.gz"), Dialect())
    assert (stores.shape[1] + skipped, skipped) == (1115, 180)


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
