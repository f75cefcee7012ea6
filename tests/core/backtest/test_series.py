"""`bothworlds run` on several files, and the policies that it saves."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bothworlds as bw
from bothworlds.__main__ import app
from bothworlds.backtest.output import NAMES


@pytest.fixture
def months(tmp_path):
    rng, files = np.random.default_rng(0), [tmp_path / f"{month}.csv" for month in range(4)]
    for month, file in enumerate(files):
        rewards = rng.random(300) * (1 + month / 4)
        pd.DataFrame({"period": range(1, 301), "reward": rewards, "a": 1}).to_csv(file, index=False)
    (tmp_path / "b.csv").write_text("resource,budget\na,100\n", encoding="utf-8")
    return files


def run(folder, *arguments):
    flags = [f"--budgets={folder / 'b.csv'}", f"--json={folder / 'out.json'}"]
    app(["run", *map(str, arguments), *flags], standalone_mode=False)
    return json.loads((folder / "out.json").read_bytes())


def test_each_file_is_fitted_on_the_one_before_and_the_interval_is_paired(months, tmp_path, capsys):
    found = run(tmp_path, *months)
    assert "the best" in capsys.readouterr().out
    singles = [run(tmp_path, months[k + 1], "--fit", months[k]) for k in range(3)]
    shares = {
        name: [one["policies"][name]["reward"] / one["relaxation"]["value"] for one in singles]
        for name in NAMES
    }
    assert {name: one["shares"] for name, one in found["policies"].items()} == shares
    assert found["best"] == max(shares, key=lambda name: sum(shares[name]))
    expected = stats.ttest_rel(shares[found["best"]], shares["prd"]).confidence_interval()
    prd = found["policies"]["prd"]
    assert (prd["behind_low"], prd["behind_high"]) == pytest.approx(expected)
    assert run(tmp_path, *months[1:], "--fit", months[0]) == found


def test_two_files_give_no_interval_and_one_file_twice_is_refused(months, tmp_path, capsys):
    assert run(tmp_path, *months[:2])["policies"]["prd"]["behind_low"] is None
    assert "no interval" in capsys.readouterr().out
    with pytest.raises(ValueError, match="given twice"):
        run(tmp_path, *months, "--fit", months[0])


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        ("1,1,1", "2,1,1", "number its periods from 1"),
        ("2026-02-13,1,1", "2026-01-13,1,1", "give the files in order"),
        ("1,1,1", "1,0,1", "nothing can be earned"),
    ],
)
def test_files_that_make_no_series_are_refused(months, tmp_path, first, second, message):
    for file, row in zip(months, (first, second), strict=False):
        file.write_text(f"period,reward,a\n{row}\n", encoding="utf-8")
    with pytest.raises(ValueError, match=message):
        run(tmp_path, *months[:2])


@pytest.mark.parametrize("name", NAMES)
def test_a_saved_policy_earns_what_it_earned_in_the_backtest(months, tmp_path, name):
    saved = tmp_path / "policy.json"
    found = run(tmp_path, months[1], "--fit", months[0], "--save-policy", saved, "--save", name)
    live = bw.SavedPolicy.load(saved).live({"a": 100}, 300)
    for request in bw.read_requests(months[1], {"a": 100}).requests():
        live.choose(request)
    assert live.reward == pytest.approx(found["policies"][name]["reward"])


def test_an_unknown_policy_is_not_saved(months, tmp_path):
    with pytest.raises(ValueError, match=r"--save must be one of prd, .*, not 'best'"):
        run(tmp_path, months[0], "--save-policy", tmp_path / "policy.json", "--save", "best")


def test_after_several_files_the_saved_policy_is_fitted_on_the_last(months, tmp_path):
    run(tmp_path, *months, "--save-policy", tmp_path / "policy.json")
    price = np.sort(pd.read_csv(months[-1])["reward"])[-101:-99]
    assert (
        price[0] <= bw.SavedPolicy.load(tmp_path / "policy.json").policy.prediction[0] <= price[1]
    )


def test_gap_is_left_out_where_prd_and_mda_are_close(months, tmp_path, capsys):
    for price, shown in (0, True), (0.6, False):
        (tmp_path / "b.csv").write_text(
            f"resource,budget,prediction\na,100,{price}\n", encoding="utf-8"
        )
        gap = run(tmp_path, months[0])["policies"]["sa"]["gap"]
        assert (gap is not None, "GAP" in capsys.readouterr().out) == (shown, shown)


def test_on_a_shops_monthly_orders_paced_earns_94_percent_and_the_shield_a_point_less(
    tmp_path, outside_data
):
    """This is the method of the figures in docs/our-policies.md."""
    lines = pd.read_csv(
        outside_data("online_retail/online_retail.csv.gz"), parse_dates=["InvoiceDate"]
    )
    fees = lines.StockCode.isin(["POST", "DOT", "M", "B", "AMAZONFEE", "BANK CHARGES"])
    lines = lines[(lines.Quantity > 0) & (lines.UnitPrice > 0) & ~fees]
    orders = (
        lines.assign(value=lines.Quantity * lines.UnitPrice)
        .groupby("InvoiceNo")
        .agg(
            period=("InvoiceDate", "min"),
            reward=("value", "sum"),
            units=("Quantity", "sum"),
            picks=("Quantity", "size"),
        )
    )
    files = [tmp_path / f"{month}.csv" for month in pd.period_range("2011-03", "2011-11", freq="M")]
    for file in files:
        orders[orders.period.dt.to_period("M") == file.stem].to_csv(file, index=False)
    (tmp_path / "b.csv").write_text(
        "resource,budget\nunits,250000\npicks,22000\n", encoding="utf-8"
    )
    found = run(tmp_path, *files, "--request=row")["policies"]
    means = [100 * found[name]["mean_share"] for name in ("paced", "shield", "warm_mda", "prd")]
    assert means == pytest.approx([95.3, 94.4, 93.1, 89.8], abs=0.05)
