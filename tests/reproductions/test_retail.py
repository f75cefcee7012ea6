"""The pipeline behind Figure 3: the log, the model, the forecasts and the windows."""

import json
import warnings
import zipfile
from dataclasses import replace

import numpy as np
import pandas as pd
import plain
import pytest
from scipy import stats

import bothworlds as bw
from bothworlds_kit.reading import Dialect
from bothworlds_kit.tasks import Settings
from reproductions import figure3
from reproductions.retail.design import Decoding, Design, Direction, windows
from reproductions.retail.log import Columns, Sales, read_log
from reproductions.retail.simulated import Shop
from reproductions.retail.source import Source

for library in ("sklearn", "statsmodels", "prophet"):
    pytest.importorskip(library, reason="needs the retail extra")

from reproductions.retail import forecasts, model, pipeline, window  # noqa: E402

DESIGN = Design(products=30, history=60, days=30, instances=2, dimensions=3, pairs=300)
HERE = Settings(jobs=1, cache=False)
COLUMNS = Columns("when", "who", "what", "price")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("shop")
    Shop(products=75, days=100, daily_purchases=90, customers=400).write(path, 0)
    return path


@pytest.fixture(scope="module")
def log(folder):
    return Source(folder).read()[0]


@pytest.fixture(scope="module")
def prepared(log):
    return pipeline.prepare(log, DESIGN, HERE)


def test_returns_free_items_and_strangers_are_counted_and_the_first_price_wins(tmp_path):
    path = tmp_path / "log.csv"
    path.write_text(
        "What,Who,When,Price,Qty\n"
        "007,a,2020-01-03 1:00 PM,9,1\n"
        "7,,2020-01-03 9:30 AM,4,2\n"
        "7.0,a,2020-01-01 08:00,3,1\n"
        "B,NA,2020-01-01 09:00,5,1\n"
        "B,b,2020-01-02 09:00,5,-1\n"
        "B,b,2020-01-02 09:00,0,1\n",
        encoding="utf-8",
    )
    log = read_log(path, COLUMNS, Dialect())
    assert log.counts == {
        "rows": 6,
        "returns": 1,
        "free items": 1,
        "purchases without a customer": 2,
    }
    assert (log.products, str(log.first_day)) == (["7", "B"], "2020-01-01")
    counts, prices = log.sales.daily(np.array([0, 1]), 0, 3)
    assert counts.tolist() == [[1, 1], [0, 0], [2, 0]]
    assert prices.tolist() == [[3, 5], [0, 0], [4, 0]]


@pytest.mark.parametrize("packing", ["each", "together"])
def test_kaggles_zips_read_like_the_plain_files(folder, log, tmp_path, packing):
    for path in folder.iterdir():
        with zipfile.ZipFile(
            tmp_path / (f"{path.name}.zip" if packing == "each" else "all.zip"), "a"
        ) as archive:
            archive.write(path, path.name)
    zipped, _ = Source(tmp_path if packing == "each" else tmp_path / "all.zip").read()
    assert zipped.features.shape == (len(log.products), 7)
    assert np.array_equal(zipped.features, log.features)
    assert np.array_equal(zipped.sales.price, log.sales.price)


def test_the_real_hm_files(outside_data):
    path = outside_data("hm/transactions_sample.csv")
    log, _ = Source(path).read()
    frame = pd.read_csv(path)
    assert log.counts["rows"] == len(frame)
    assert log.counts["products without features"] == 0  # though their ids lost a leading zero
    assert log.sales.customer.max() + 1 == 1364
    assert log.sales.price.sum() == pytest.approx(frame["price"].sum())
    head, _ = Source(path, features=outside_data("hm/articles_head.csv")).read()
    assert 0 < (head.features[:, 0] >= 0).sum() < len(head.products)
    with pytest.raises(ValueError, match=r"too thin.*--products \d+"):
        windows(log, Design(products=20_000, candidates=200))


def test_the_real_online_retail_log(outside_data):
    path = outside_data("online_retail/online_retail.csv.gz")
    log = read_log(path, Columns("InvoiceDate", "CustomerID", "StockCode", "UnitPrice"), Dialect())
    assert (log.counts["rows"], log.days) == (541_909, 374)
    assert log.counts["returns"] == 10_624 + 2  # negative quantities, and negative prices


def test_a_short_log_gets_settings_that_do_fit(log):
    with pytest.raises(ValueError, match="covers 100 days") as refusal:
        windows(log, replace(DESIGN, history=365, instances=100))
    words = str(refusal.value).partition("would fit: ")[2].split()
    advice = {flag[2:]: int(value) for flag, value in zip(words[::2], words[1::2], strict=True)}
    assert sum(map(len, windows(log, replace(DESIGN, **advice)).values())) == advice["instances"]


def test_a_log_without_baskets_is_refused(log):
    strangers = replace(log.sales, customer=np.full(len(log.sales.day), -1, np.int32))
    with pytest.raises(ValueError, match="too thin"):
        pipeline.prepare(replace(log, sales=strangers), DESIGN, HERE)


@pytest.mark.parametrize("index", [0, 1])
def test_nothing_from_a_window_leaks_into_its_training_or_forecast(
    folder, prepared, tmp_path, index
):
    ours = prepared[index]
    frame = pd.read_csv(folder / "transactions_train.csv")
    inside = frame["t_dat"] >= str(np.datetime64("2018-09-20") + ours.start)
    frame.loc[inside, ["price", "customer_id"]] = 99.0, "0000newcomer"
    frame.loc[inside, "article_id"] = np.random.default_rng(0).choice(
        [1, frame["article_id"].max()], inside.sum()
    )
    frame.to_csv(tmp_path / "transactions_train.csv", index=False)
    changed, _ = Source(tmp_path, features=folder / "articles.csv").read()
    theirs = pipeline.prepare(changed, DESIGN, HERE)[index]
    assert not np.array_equal(ours.counts, theirs.counts)
    assert np.array_equal(ours.streams, theirs.streams)
    assert (ours.model.probabilities != theirs.model.probabilities).nnz == 0
    for name, value in vars(ours.outlook).items():
        assert np.array_equal(value, getattr(theirs.outlook, name))


def test_examples_are_what_they_say(log):
    sales = log.sales.between(0, 20)
    _, prices = Sales.daily(sales, np.arange(len(log.products)), 0, 20)
    one = sales.customer == np.bincount(sales.customer).argmax()
    days, items = sales.day[one], sales.product[one]
    first, second, _, price, together = model._examples(
        days, np.zeros(one.sum(), np.int64), items, prices, 50, np.random.default_rng(0)
    )
    assert (together.sum(), len(together)) == (50, 550)
    for a, b in zip(first[together], second[together], strict=True):
        assert a != b
        assert set(days[items == a]) & set(days[items == b])
    assert not set(second[~together]) & set(items)
    assert (price > 0).all()


def test_the_forest_learns_the_shops_baskets(prepared):
    assert prepared[0].model.auc > 0.55
    assert prepared[0].model.probabilities.diagonal().sum() == 0


@pytest.fixture(scope="module")
def scored_daily(log):
    return pipeline.prepare(log, replace(DESIGN, daily_scores=True), HERE, keep_forest=True)


@pytest.mark.parametrize(("index", "day"), [(0, 0), (0, 29), (1, 0), (1, 29)])
def test_each_days_scores_are_the_forests_own(scored_daily, index, day):
    scorer, prices = scored_daily[index].model.scorer, scored_daily[index].prices[day]
    first, second = np.divmod(np.arange(len(prices) ** 2), len(prices))
    table = scorer.features(first, second, prices[first], prices[second])
    expected = scorer.forest.predict_proba(table)[:, 1].astype(np.float32) * (first != second)
    assert np.array_equal(scored_daily[index].scores[day].toarray().ravel(), expected)


def test_a_run_takes_a_shortcut_only_where_all_scores_would_not_fit(folder, monkeypatch, capsys):
    def stop(log, design, settings):
        raise LookupError(design.candidates, design.retunes)

    monkeypatch.setattr(pipeline, "run", stop)
    for daily, candidates in ((False, 0), (True, 200)):
        with pytest.raises(LookupError) as stopped:
            figure3.produce(HERE, Source(folder), daily_scores=daily)
        assert stopped.value.args == (candidates, 0)
        assert ("shortcut --candidates 200" in capsys.readouterr().out) == daily


def test_smoothing_follows_a_trend_unless_it_is_flat():
    line = np.arange(20.0)[:, None]
    for flat, total in ((False, 20 + 21 + 22), (True, 3 * 19)):
        found = forecasts.forecast("Exponential smoothing", line, 3, None, flat)
        assert found.totals[0] == pytest.approx(total, rel=0.01)


def test_three_or_none_reaches_the_runs_and_the_grids_ends_are_counted(prepared):
    first = prepared[0]
    scarce = replace(first, outlook=replace(first.outlook, stock=first.outlook.stock // 10))
    totals = {"": first.streams.mean(axis=0) * 6}
    design = replace(DESIGN, grid_ratio=True)
    (usual,) = window.play(scarce, totals, design, 0)
    (full,) = window.play(scarce, totals, replace(design, three_or_none=True), 0)
    assert all(full[policy] != usual[policy] for policy in ("prd", "mda", "main"))
    instance = window.build(scarce, design, 0)
    prediction = scarce.outlook.prediction(first.model, totals[""], design)
    main = bw.run(window.main_algorithm(prediction, instance, design), instance, prices=True)
    steps = main.steps[: (main.switch_time or instance.horizon + 1) - 1]
    assert usual["at_least_step"] == pytest.approx(np.mean(steps < 3e-10))
    assert usual["at_largest_step"] == pytest.approx(np.mean(steps == 1))


@pytest.mark.parametrize("name", forecasts.FORECASTERS)
def test_forecasters_follow_a_level(name):
    past = 100 + np.random.default_rng(0).normal(0, 1, (30, 1))
    found = forecasts.forecast(name, past, 4, np.datetime64("2020-01-01"))
    assert (found.totals[0], found.failures) == (pytest.approx(400, rel=0.05), [])


def test_a_failing_series_is_counted_and_the_rest_go_on(monkeypatch):
    def fussy(series, ahead, first_day):
        return np.full(ahead, {1: 7.0, 2: np.nan}[series[0]]), False

    monkeypatch.setitem(forecasts.FORECASTERS, "ARIMA", fussy)
    found = forecasts.forecast("ARIMA", np.array([[1, 2, 3]] * 12), 2, None)
    assert (found.totals.tolist(), found.unconverged) == ([14, 4, 6], 1)
    assert [failure.partition(":")[0] for failure in found.failures] == [
        "ArithmeticError",
        "KeyError",
    ]


def test_arima_fits_that_stop_early_are_counted():
    from statsmodels.tools.sm_exceptions import ConvergenceWarning
    from statsmodels.tsa.arima.model import ARIMA

    past = np.random.default_rng(0).normal(0, 1, (14, 8)).cumsum(axis=0)
    with warnings.catch_warnings(record=True, action="always") as heard:
        for series in past.T:
            ARIMA(series, order=(5, 1, 2)).fit()
    expected = sum(warning.category is ConvergenceWarning for warning in heard)
    assert forecasts.forecast("ARIMA", past, 2, None).unconverged == expected > 0


def test_a_broken_forecaster_has_no_gap_and_leaves_nothing_in_the_cache(
    folder, tmp_path, monkeypatch
):
    def broken(*_):
        raise AttributeError("no stan_backend")

    def table():
        sizes = {name: getattr(DESIGN, name) for name in vars(DESIGN)}
        (product,) = figure3.produce(Settings(jobs=1), Source(folder), **sizes)
        return *product.tables, [r["gap"] for r in product.rows if r["forecaster"] == "Prophet"]

    monkeypatch.setenv("BOTHWORLDS_CACHE", str(tmp_path))
    monkeypatch.setitem(forecasts.FORECASTERS, "Prophet", broken)
    shown, runs, gaps = table()
    assert np.isnan(gaps).all()
    assert shown.rows[0] == ("Prophet", "none", "none", "none", "0.68", "0", "2")
    assert runs.rows[0] == ("Prophet", *["none"] * 5, "0", "6", "0")
    assert "Failed 6 time(s): Prophet: AttributeError: no stan_backend" in shown.note
    monkeypatch.setitem(forecasts.FORECASTERS, "Prophet", forecasts.FORECASTERS["ARIMA"])
    shown, runs, gaps = table()
    assert not np.isnan(gaps).any()
    assert "Failed" not in shown.note


@pytest.mark.parametrize("decoding", Decoding)
def test_decoded_counts_have_the_forecast_embedding(decoding):
    rng = np.random.default_rng(0)
    embeddings, recent = (
        np.column_stack([np.ones(40), rng.normal(0, 0.1, 40)]),
        rng.uniform(50, 99, 40),
    )
    totals = 1.1 * recent @ embeddings
    assert forecasts.decode(totals, embeddings, recent, decoding) @ embeddings == pytest.approx(
        totals
    )


@pytest.mark.parametrize("stock", [0.3, 1, 3])
def test_shadow_prices_nearly_minimise_the_exact_dual(prepared, stock):
    chances, outlook = prepared[0].model.probabilities, prepared[0].outlook
    customers, budget = outlook.recent.round(), np.ceil(stock * outlook.stock)
    arrivals = np.repeat(np.arange(len(budget)), customers.astype(int))
    instance = bw.Instance.from_assortments(
        chances, outlook.prices, budget, arrivals=arrivals, size=3
    )
    prices = forecasts.shadow_prices(chances, outlook.prices, customers, budget)
    assert bw.dual_function(instance, prices) == pytest.approx(
        bw.relaxation(instance).value, rel=0.005
    )


@pytest.mark.parametrize("direction", Direction)
def test_the_switch_is_a_one_sided_t_test(direction):
    side, outcomes = {"fewer": "less", "more": "greater"}[direction], set()
    for seed in range(60):
        busy = np.random.default_rng(seed).random((30, 20)) < 0.5
        past = bw.Instance.from_menus([[(1, [1])]], [1], arrivals=busy.ravel() - 1)
        counts = busy.sum(axis=1)
        expected = (
            stats.ttest_1samp(counts[-5:], counts[:-5].mean(), alternative=side).pvalue < 0.05
        )
        assert window.ArrivalTest(20, direction)(past, 0) == expected
        assert not window.ArrivalTest(20, direction)(past.window(0, 400), 0)  # the burn-in
        outcomes.add(bool(expected))
    assert outcomes == {True, False}


@pytest.mark.parametrize(("every", "products"), [(1, 60), (7, 60), (1, 200)])
def test_pruning_and_lazy_prices_decide_as_the_plain_loop_does(every, products):
    """The whole Main Algorithm, replays and all, against dense loops that skip nothing."""
    rng, days, slots = np.random.default_rng(every), 4, 150
    chances, stock = rng.random((9, products)) ** 2, rng.integers(0, 14, products).astype(float)
    tags = rng.uniform(1, 2, (days, products)) * (rng.random((days, products)) < 0.8)
    arrivals = np.where(rng.random(days * slots) < 0.4, rng.integers(9, size=days * slots), -1)
    draws, day = rng.random(((arrivals >= 0).sum(), 3)), np.repeat(range(days), slots)
    instance = bw.Instance.from_assortments(
        chances, tags, stock, arrivals=arrivals, size=3, days=day, draws=draws
    )
    start, grid = rng.uniform(0, 1.5, products), (0.1, 0.2, 0.3, 3.0)
    offers, expected, steps, spent = (
        list(plain.offers(instance, chances, days * slots)),
        [],
        set(),
        0,
    )
    for half in (1, 2):
        run, *replays = (
            plain.Assortments(start, stock * half / 2 - spent, instance.rate, s)
            for s in (0.01, *grid)
        )
        theta, phi = np.zeros((2, len(grid)))
        for t, offer in enumerate(offers[(half - 1) * 300 : half * 300], 1):
            shown, sold = run.period(offer)
            expected.append(shown.tolist())
            spent += sold
            if t % every == 0:
                theta = np.maximum(
                    theta, [np.abs(replay.prices - start).sum() for replay in replays]
                )
            phi += [
                np.abs(instance.rate - replay.period(offer)[1]).max() ** 2 for replay in replays
            ]
            if t % every == 0:
                run.step = grid[np.abs(grid - theta / np.sqrt(100 * phi)).argmin()]
                steps.add(run.step)
    assert len(steps) > 1
    for threads in (1, 2):
        rule = bw.GridRule(grid, alpha=100, every=every, threads=threads)
        policy = bw.MainAlgorithm(start, 0.5, first_step=0.01, rule=rule, switch=lambda *_: False)
        assert [
            row[row >= 0].tolist() for row in bw.run(policy, instance, actions=True).actions
        ] == expected


def test_a_window_holds_each_days_customers_in_that_days_slots(prepared):
    first = prepared[0]
    instance = window.build(first, DESIGN, 0)
    slots, placed = first.counts.sum(axis=1).max(), np.zeros_like(first.counts)
    np.add.at(placed, (instance._requests.periods // slots, instance._requests.kinds), 1)
    assert instance.horizon == DESIGN.days * slots
    assert np.array_equal(placed, first.counts)


def test_the_script_names_its_data_and_gives_the_same_numbers_on_any_cores(cli, folder, tmp_path):
    sizes = (
        "--products 20 --history 60 --days 30 --instances 2 --dimensions 2 --pairs 100 --no-cache"
    )
    for jobs in (1, 2):
        arguments = [
            "--data",
            folder,
            "--name",
            "=Shop $1 & <co>",
            "--out",
            tmp_path / str(jobs),
            "--jobs",
            jobs,
        ]
        result = cli(*arguments, *sizes.split(), script="reproductions/figure3.py", cwd=tmp_path)
        assert result.returncode == 0, result.stderr
    assert "experiment on =Shop $1 & <co>" in result.stdout
    ((name, entry),) = json.loads((tmp_path / "1" / "manifest.json").read_text(encoding="utf-8"))[
        "outputs"
    ].items()
    assert "sha256" in entry["data"]
    assert r"=Shop \$1 \& $<$co$>$" in (tmp_path / "1" / f"{name}.tex").read_text(encoding="utf-8")
    one, two = ((tmp_path / jobs / f"{name}.csv").read_text(encoding="utf-8") for jobs in "12")
    assert one == two
    assert one.count("\n'=Shop $1 & <co>,") == 6


def test_the_number_of_jobs_is_in_no_cache_key(log, tmp_path, monkeypatch):
    monkeypatch.setenv("BOTHWORLDS_CACHE", str(tmp_path))
    design, stored = replace(DESIGN, instances=1, days=10, daily_scores=True), []
    monkeypatch.setattr(forecasts, "FORECASTERS", {"ARIMA": forecasts.FORECASTERS["ARIMA"]})
    for jobs in (1, 2, None):
        pipeline.run(log, design, Settings(jobs=jobs))
        stored.append(set(tmp_path.glob("results/*/*")))
    assert stored[0] == stored[1] == stored[2] != set()
