"""The stages in order: models, forecasts, windows. Each is a set of tasks for the workers."""

from collections import Counter
from dataclasses import dataclass

from bothworlds_kit import Row
from bothworlds_kit.arrays import Floats, Ints
from bothworlds_kit.tasks import Settings
from reproductions.retail import forecasts
from reproductions.retail.design import LIBRARIES, SPAN, Design, windows
from reproductions.retail.log import Log
from reproductions.retail.model import Model, learn
from reproductions.retail.window import Outlook, play


@dataclass(frozen=True, eq=False)
class Window:
    start: int
    model: Model
    outlook: Outlook  # from the days before `start` alone, like `model` and `streams`
    streams: Floats
    counts: Ints
    prices: Floats


def prepare(log: Log, design: Design, settings: Settings) -> list[Window]:
    groups = windows(log, design)
    tasks = [
        (log.sales.between(day - design.history, day), log.features, design, settings.seed, day)
        for day in groups
    ]
    prepared = []
    for model, starts in zip(
        settings.map("models", learn, tasks, LIBRARIES, threaded=True), groups.values(), strict=True
    ):
        origin = starts[0] - design.history
        counts, prices = log.sales.daily(model.products, origin, starts[-1] + design.days)
        for start in starts:
            now = start - origin
            before = slice(now - design.history, now)
            inside = slice(now, now + design.days)
            outlook = Outlook.of(counts[before], prices[before], design)
            streams = forecasts.streams(counts[before], model.embeddings)
            prepared.append(Window(start, model, outlook, streams, counts[inside], prices[inside]))
    return prepared


def forecast_all(
    log: Log, prepared: list[Window], design: Design, settings: Settings
) -> list[dict[str, forecasts.Forecast]]:
    tasks = [
        (name, window.streams, design.days // SPAN, log.first_day + window.start - design.history)
        for window in prepared
        for name in forecasts.FORECASTERS
    ]
    # A failure may be the installation's fault and not the series', so none is ever cached.
    results = iter(
        settings.map(
            "forecasts", forecasts.forecast, tasks, LIBRARIES, lasting=lambda f: not f.failures
        )
    )
    return [{name: next(results) for name in forecasts.FORECASTERS} for _ in prepared]


def run(log: Log, design: Design, settings: Settings) -> tuple[list[Row], Counter[str]]:
    """One row for each window and forecaster, and a count of the ways in which forecasts failed."""
    prepared = prepare(log, design, settings)
    forecast = forecast_all(log, prepared, design, settings)
    tasks = [
        (
            w.model,
            w.outlook,
            {name: f.totals for name, f in found.items()},
            w.counts,
            w.prices,
            design,
            settings.seed,
            w.start,
        )
        for w, found in zip(prepared, forecast, strict=True)
    ]
    rows = []
    failures: Counter[str] = Counter()
    for window, found, played in zip(
        prepared, forecast, settings.map("windows", play, tasks, threaded=True), strict=True
    ):
        for row in played:
            fitted = found[row["forecaster"]]
            failures.update(f"{row['forecaster']}: {reason}" for reason in fitted.failures)
            when = {"first_day": str(log.first_day + window.start), "start": window.start}
            learnt = {"auc": window.model.auc, "features": window.model.features}
            trouble = {"failed_series": len(fitted.failures), "unconverged": fitted.unconverged}
            rows.append({**when, **row, **trouble, **learnt})
    return rows, failures
