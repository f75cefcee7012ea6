"""How far the shortcuts of Figure 3's pipeline move its results, on a small simulated shop."""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from bothworlds_app.bench import Line
from bothworlds_kit.tasks import Settings
from reproductions.retail.design import SPAN, Design, require_libraries
from reproductions.retail.simulated import Shop
from reproductions.retail.source import Source

SHOP = Shop(products=130, days=330, daily_purchases=200)
EVERYTHING = Design(100, 180, 30, 6, 10, pairs=1500, refit=150, daily_scores=True)
STEPS: dict[str, dict[str, int | bool]] = {
    "every pair scored every day, the step retuned every period": {},
    "pairs scored once for each model, the default": {"daily_scores": False},
    "the step retuned 24 times a day": {"retunes": 24},
    "20% of the candidates kept": {"candidates": 20},
    "4% kept, as 200 of 5,000 are": {"candidates": 4},
}


def measure() -> list[Line]:
    require_libraries()
    from reproductions.retail import forecasts, pipeline, window

    settings = Settings(cache=False)
    lines = []
    with tempfile.TemporaryDirectory() as folder:
        SHOP.write(Path(folder), 0)
        log, _ = Source(Path(folder)).read()
    results = []
    for label, change in STEPS.items():
        design, tasks = replace(EVERYTHING, **change), []  # type: ignore[arg-type]
        for w in pipeline.prepare(log, design, settings):
            totals = forecasts.forecast(
                "Exponential smoothing", w.streams, design.days // SPAN, log.first_day
            ).totals
            tasks.append((w, {"": totals}, design, 0))
        rows = [row for (row,) in settings.map(label, window.play, tasks)]
        results.append(
            np.array([[row[key] for key in ("prd", "mda", "main", "gap")] for row in rows])
        )
        shares = results[-1][:, :3].sum(axis=0) / results[0][:, :3].sum(axis=0)
        moved = np.nanmedian(np.abs(results[-1][:, 3] - results[0][:, 3]))
        lines.append(
            (
                label,
                "PRD {:.1%}, MDA {:.1%}, Main {:.1%}; ".format(*shares)
                + f"median change in GAP {moved:.2f}",
            )
        )
    return lines
