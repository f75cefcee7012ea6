"""Paced, our own policy, against its targets, and where it loses. Its guarantees are empirical."""

from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

import bothworlds as bw
from bothworlds_app.evidence_figures import draw_regret
from bothworlds_app.paced import airline
from bothworlds_kit import Row, figures, intervals
from bothworlds_kit.arrays import Floats
from bothworlds_kit.publishing import Product, digest, fingerprint, variant
from bothworlds_kit.tables import Table
from bothworlds_kit.tasks import Settings, generator
from proofs_checks import built_in
from proofs_checks.claims.prop6 import checks as prop6
from proofs_checks.claims.prop8 import shapes
from proofs_checks.evidence.sampling.families import Sweep, horizons
from reproductions.synthetic.shop import ARRIVALS, NOISE, Shop

_HEADER = ("trial", "Paced", "beside", "target", "met")
_OURS = "Paced is this project's policy, not the paper's, and its guarantees are empirical."


def _row(trial: str, measured: str, beside: str, target: str = "", met: bool | None = None) -> Row:
    return dict(
        zip(
            _HEADER,
            (trial, measured, beside, target, {None: "", True: "yes", False: "NO"}[met]),
            strict=True,
        )
    )


def _regret(settings: Settings) -> tuple[list[Row], list[Row]]:
    replicates = settings.pick(96, 384)
    rows = []
    series = []
    mda = Sweep(built_in.mda, "smooth", (0.0,)).slopes(settings, 48)[0].means[-1]
    for family in ("smooth", "scaled", "offset"):
        for a, slope in Sweep(built_in.paced, family).slopes(settings, replicates).items():
            trial = f"{family}, a={a:g}"
            last = slope.means[-1]["mean"]
            value = slope.value or 0.0
            if family == "smooth":
                measured = f"slope {slope}; regret {last:.1f} at T={mda['horizon']}"
                met = value <= 0.2 and last <= mda["mean"] / 10
                rows.append(
                    _row(
                        trial,
                        measured,
                        f"MDA {mda['mean']:.0f}",
                        "slope ≤ 0.2; a tenth of MDA",
                        met,
                    )
                )
                series += slope.rows(family=family, accuracy=a, claimed_slope=0.2)
            else:
                levels = " ".join(
                    f"{m['mean'] / m['horizon'] ** (0.5 - a):.2f}" for m in slope.means
                )
                measured = f"slope {slope}; regret / T^(1/2 − a): {levels}"
                met = abs(value - 0.5 + a) <= 0.1
                rows.append(_row(trial, measured, f"best online {0.5 - a:.2f}", "within 0.1", met))
    return rows, series


def _shop_rewards(pattern: str, seed: int, replicates: range) -> list[list[tuple[float, ...]]]:
    rewards = []
    for replicate in replicates:
        shop = Shop(pattern, "arrival", seed, replicate)
        instance = shop.instance(None)
        predictions = [shop.prediction("counts", sigma) for sigma in NOISE.values()]
        policies = [(bw.Paced(p), bw.Greedy(p), bw.MirrorDescent(0)) for p in predictions]
        rewards.append(
            [tuple(bw.run(policy, instance).reward for policy in three) for three in policies]
        )
    return rewards


def _table2(settings: Settings) -> list[Row]:
    chunks = [range(start, start + 30) for start in range(0, settings.pick(150, 1020), 30)]
    found = settings.map(
        "Table 2's cells", _shop_rewards, product(ARRIVALS, [settings.seed], chunks)
    )
    rewards, rows = np.reshape(found, (len(ARRIVALS), -1, len(NOISE), 3)), []
    for (q, quality), (p, pattern) in product(enumerate(NOISE), enumerate(ARRIVALS)):
        paced, *others = rewards[p, :, q].T
        name, better = max(
            zip(("PRD", "MDA"), others, strict=True), key=lambda pair: pair[1].mean()
        )
        share = intervals.mean(100 + 100 * (paced - better) / better.mean())
        rows.append(
            _row(
                f"Table 2: {quality}, {pattern}",
                f"{intervals.text(share)}% of the better",
                name,
                "≥ 99%",
                share[0] >= 99,
            )
        )
    return rows


def _losses(settings: Settings) -> list[Row]:
    point, rows = prop6.place(built_in.paced), []
    tasks = product(
        [built_in.paced], shapes.SHAPES, [horizons(settings)[2:3]], [settings.seed], [0]
    )
    for shape, found in zip(
        shapes.SHAPES, settings.map("shapes", shapes.against_benchmark, tasks), strict=True
    ):
        rows.append(
            _row(
                f"{shape} rewards, perfect prediction",
                f"{found[0, 0, 0] / found[0, 0, 1]:.0%} of PRD",
                "",
            )
        )
    measured = f"regret {point['regret']:.3f} T, so short by {point['shortfall']:.3f} r̄T"
    return [
        *rows,
        _row("Proposition 6's two worlds", measured, f"least possible {prop6.frontier(0):.3f}"),
    ]


def _revenues(network: airline.Network, seed: int, chunk: int) -> Floats:
    rng = generator(seed, "airline", chunk)
    policy = bw.Paced(network.deterministic_lp().prices)
    return np.array([bw.run(policy, network.sample(rng)).reward for _ in range(500)])


def _on_airlines(settings: Settings, folder: Path) -> Product:
    rows = []
    for name, (bid_prices, best) in airline.PUBLISHED.items():
        tasks = product([airline.read_network(folder / name)], [settings.seed], range(4))
        revenue = intervals.mean(np.concatenate(settings.map("airline", _revenues, tasks)))
        beside = f"published: LP bid prices {bid_prices}, best policy {best}"
        rows.append(
            _row(
                name, intervals.text(revenue, 0), beside, f"> {bid_prices}", revenue[0] > bid_prices
            )
        )
    marks = [fingerprint(folder / name) for name in airline.PUBLISHED]
    suffix, flags = variant(settings)
    note = f"Mean revenue over 2,000 paths, predicting the deterministic LP's prices. {_OURS}"
    table = Table(
        "Paced (ours) on Topaloglu's airline networks",
        _HEADER,
        [[*row.values()] for row in rows],
        note,
    )
    command = f"bothworlds reproduce paced --airline {folder.name}{flags}"
    return Product(
        f"paced-airline-{digest(marks)}{suffix}",
        command,
        f"airline networks, sha256 {' and '.join(marks)}",
        [table],
        rows,
    )


def produce(settings: Settings, airlines: Path | None = None) -> list[Product]:
    outside = [_on_airlines(settings, airlines)] if airlines else []
    targets, series = _regret(settings)
    losses = _losses(settings)
    suffix, flags = variant(settings)
    targets += _table2(settings)
    tables = [
        Table(
            "Paced (ours) against its targets",
            _HEADER,
            [[*row.values()] for row in targets],
            f"Targets are judged by the estimate; intervals are 95%. {_OURS}",
        ),
        Table(
            "Where Paced (ours) loses",
            _HEADER[:3],
            [[*row.values()][:3] for row in losses],
            "It spreads the budget evenly, even where the prediction rightly says not to.",
        ),
    ]
    name = f"regret_paced{suffix}"
    command = f"bothworlds reproduce paced{flags}"
    pictures = figures.render(
        "Paced (ours, empirical), smooth family",
        partial(draw_regret, rows=series, guide="target slope"),
    )
    return [
        Product(f"paced{suffix}", command, "synthetic", tables, targets + losses),
        Product(name, command, "synthetic", rows=series, extra=figures.files(name, pictures)),
        *outside,
    ]
