"""One instance of Figure 3 at the paper's size, on a simulated shop."""

import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

import bothworlds as bw
from bothworlds.engine.descent import Descent
from bothworlds_app.bench import Line, in_own_process, peak_gigabytes, plain, timed
from bothworlds_kit.tasks import Settings
from reproductions.retail.design import Design, require_libraries
from reproductions.retail.simulated import Shop
from reproductions.retail.source import Source

SHOP = Shop(products=5600, days=455, daily_purchases=17_500, customers=1_000_000)
DESIGN = Design(instances=1, slots=103_473)
_SLICE = 100_000  # periods for the plain loop


def _against_numpy(instance: bw.Instance, chances: np.ndarray, step: float) -> float:
    def ours() -> float:
        run = Descent(instance)
        run.restart(np.zeros(instance.resources), step)
        run.advance(_SLICE)
        return run.progress.reward

    def theirs() -> float:
        run = plain.Assortments(np.zeros(instance.resources), instance.budget, instance.rate, step)
        for offer in plain.offers(instance, chances, _SLICE):
            run.period(offer)
        return run.earned

    fast, reward = timed(ours, 5)
    slow, expected = timed(theirs)
    if not np.isclose(reward, expected, rtol=1e-3):  # the plain loop breaks exact ties anyhow
        raise RuntimeError(f"the loops disagree: {reward} and {expected}")
    return slow / fast


def measure() -> list[Line]:
    require_libraries()
    from reproductions.retail import pipeline, window

    settings = Settings(cache=False)
    with tempfile.TemporaryDirectory() as folder:
        in_own_process(SHOP.write, Path(folder), 0)
        reading, (log, _) = timed(Source(Path(folder)).read)
    learning, (first,) = timed(lambda: pipeline.prepare(log, DESIGN, settings))
    forecasting, (found,) = timed(lambda: pipeline.forecast_all(log, [first], DESIGN, settings))
    if (totals := found["Prophet"].totals) is None:
        raise ValueError(f"Prophet failed on every series: {found['Prophet'].failures[0]}")
    pricing, prediction = timed(lambda: first.outlook.prediction(first.model, totals, DESIGN))
    building, instance = timed(
        lambda: window.build(first.model, first.outlook, first.counts, first.prices, DESIGN, 0, 0)
    )

    # Never switching is the slow case: all 30 steps are replayed to the end.
    main = replace(
        window.main_algorithm(prediction, instance, DESIGN, settings.threads_each(1)),
        switch=lambda past, reward: False,
    )
    mda = window.mirror_descent(instance, DESIGN)
    runs = [
        timed(partial(bw.run, policy, instance)) for policy in (bw.Greedy(prediction), mda, main)
    ]
    (prd_time, prd), (mda_time, plain_mda), (main_time, ours) = runs
    playing, peak = prd_time + mda_time + main_time, peak_gigabytes()
    further = forecasting + pricing + building + playing
    speed_up = _against_numpy(instance, first.model.probabilities.toarray(), mda.step or 0.0)
    return [
        (
            "products, periods, customers",
            f"{instance.resources:,}; {instance.horizon:,}; {first.counts.sum():,}",
        ),
        (f"reading {log.counts['rows']:,} rows", f"{reading:.0f} s"),
        (
            f"embeddings, forest on {first.model.features} features, all pairs scored",
            f"{learning:.0f} s",
        ),
        ("forecasts by all three libraries", f"{forecasting:.0f} s"),
        (
            "one forecast's shadow prices; the arrival sequence",
            f"{pricing:.1f} s; {building:.1f} s",
        ),
        (
            "PRD + MDA + Main with 30 replays",
            f"{prd_time:.1f} + {mda_time:.1f} + {main_time:.1f} = {playing:.0f} s",
        ),
        (
            f"from the log to its GAP ({bw.gap(ours.reward, prd.reward, plain_mda.reward):.2f})",
            f"{reading + learning + further:.0f} s",
        ),
        ("a further window on the same model", f"{further:.0f} s"),
        ("peak memory of all this", f"{peak:.1f} GB"),
        (f"a plain NumPy loop's time over ours, on {_SLICE:,} periods", f"{speed_up:.0f}×"),
    ]
