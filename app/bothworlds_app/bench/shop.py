"""One instance of Figure 3 at the paper's size, on a simulated shop."""

import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numba
import numpy as np

import bothworlds as bw
from bothworlds.engine.descent import Descent
from bothworlds_app.bench import Line, Result, in_own_process, peak_gigabytes, plain, timed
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


def _bare_scan(instance: bw.Instance, chances: np.ndarray) -> float:
    """Processor seconds for one vectorised pass, in float32, over every customer's row."""
    scan, requests = numba.njit(plain.scan), instance._requests
    prices = requests.price_lists[0].astype(np.float32)
    scan(chances, prices, requests.kinds[:1], prices.mean())
    passes = (
        _processor(lambda: scan(chances, prices, requests.kinds, prices.mean())) for _ in "123"
    )
    return min(seconds for seconds, _ in passes)


def _processor(work: Callable[[], Result]) -> tuple[float, Result]:
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def _scoring(scorer: Any, prices: np.ndarray, threads: int) -> tuple[float, float]:
    """Seconds for all pairs: ours, and scikit-learn's as estimated from one product in 25."""
    ours, scores = timed(lambda: scorer.scores(prices, 0, threads))

    def compare(rows: np.ndarray) -> None:
        first, second = np.repeat(rows, len(prices)), np.tile(np.arange(len(prices)), len(rows))
        table = np.ascontiguousarray(scorer.features(first, second, prices[first], prices[second]))
        expected = scorer.forest.predict_proba(table)[:, 1].astype(np.float32) * (first != second)
        if not np.array_equal(scores[rows].toarray().ravel(), expected):
            raise RuntimeError("our scores differ from scikit-learn's")

    with ThreadPoolExecutor(threads) as pool:
        batches = np.array_split(sample := np.arange(0, len(prices), 25), min(len(sample), 20))
        return ours, 25 * timed(lambda: [*pool.map(compare, batches)])[0]


def measure() -> list[Line]:
    require_libraries()
    from reproductions.retail import pipeline, window

    settings = Settings(cache=False)
    threads = settings.threads_each(1)
    with tempfile.TemporaryDirectory() as folder:
        in_own_process(SHOP.write, Path(folder), 0)
        reading, (log, _) = timed(Source(Path(folder)).read)
    learning, (first,) = timed(lambda: pipeline.prepare(log, DESIGN, settings, keep_forest=True))
    scoring, by_library = _scoring(
        first.model.scorer, first.outlook.prices * first.outlook.unit, threads
    )
    first = replace(first, model=replace(first.model, scorer=None))
    forecasting, (found,) = timed(lambda: pipeline.forecast_all(log, [first], DESIGN, settings))
    if (totals := found["Prophet"].totals) is None:
        raise ValueError(f"Prophet failed on every series: {found['Prophet'].failures[0]}")
    pricing, prediction = timed(lambda: first.outlook.prediction(first.model, totals, DESIGN))
    building, instance = timed(lambda: window.build(first, DESIGN, 0))

    # Never switching is the slow case: all 30 steps are replayed to the end.
    main = replace(
        window.main_algorithm(prediction, instance, DESIGN, threads),
        switch=lambda past, reward: False,
    )
    mda = window.mirror_descent(instance, DESIGN)
    bw.run(main, instance.window(0, 100))  # compiles the loop
    prd_time, prd = timed(partial(bw.run, bw.Greedy(prediction), instance))
    mda_time, plain_mda = timed(partial(bw.run, mda, instance))
    work, (main_time, ours) = _processor(lambda: timed(partial(bw.run, main, instance)))
    playing, peak = prd_time + mda_time + main_time, peak_gigabytes()
    further = forecasting + pricing + building + playing
    chances = first.model.probabilities.toarray()
    speed_up = _against_numpy(instance, chances, mda.step or 0.0)
    bare = (len(bw.GridRule.steps) + 1) * _bare_scan(instance, chances)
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
        ("  of which the scores; scikit-learn's own", f"{scoring:.0f} s; {by_library:.0f} s"),
        (
            "  over the same with scikit-learn's scores",
            f"{learning / (learning - scoring + by_library):.2f}×",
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
            "Main's processor time over a bare scan for its 31 passes",
            f"{work:.0f} s / {bare:.0f} s = {work / bare:.1f}×",
        ),
        (
            f"from the log to its GAP ({bw.gap(ours.reward, prd.reward, plain_mda.reward):.2f})",
            f"{reading + learning + further:.0f} s",
        ),
        ("a further window on the same model", f"{further:.0f} s"),
        ("peak memory of all this", f"{peak:.1f} GB"),
        (f"a plain NumPy loop's time over ours, on {_SLICE:,} periods", f"{speed_up:.0f}×"),
    ]
