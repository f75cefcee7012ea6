"""Figure 1's reader and forecasts."""

import numpy as np
import pytest

from bothworlds_kit.reading import Dialect
from bothworlds_kit.tasks import Settings
from reproductions import figure1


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
