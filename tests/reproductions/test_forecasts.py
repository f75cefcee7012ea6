"""Figure 3's forecasters, and the counts decoded from them."""

import warnings

import numpy as np
import pytest

from reproductions.retail.design import Decoding

for library in ("sklearn", "statsmodels", "prophet"):
    pytest.importorskip(library, reason="needs the retail extra")

from reproductions.retail import forecasts  # noqa: E402


def test_smoothing_follows_a_trend_unless_it_is_flat():
    line = np.arange(20.0)[:, None]
    for flat, total in ((False, 20 + 21 + 22), (True, 3 * 19)):
        found = forecasts.forecast("Exponential smoothing", line, 3, None, flat)
        assert found.totals[0] == pytest.approx(total, rel=0.01)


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
