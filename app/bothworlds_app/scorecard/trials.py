"""The trials that the paper's algorithms face, for a user's policy beside the built-in ones."""

import sys
import textwrap
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import product

import numpy as np
from tabulate import tabulate

from bothworlds.reference import Number
from bothworlds_app.scorecard.policy_file import FilePolicy
from bothworlds_kit import Row
from bothworlds_kit.console import spelled
from bothworlds_kit.tasks import Settings
from proofs_checks.claims import prop4, prop6
from proofs_checks.claims.lemma5 import burst
from proofs_checks.evidence import search
from proofs_checks.evidence.exact.cases import Case, as_fraction, floats, instance_of
from proofs_checks.evidence.sampling import shapes
from proofs_checks.evidence.sampling.built_in import BUILT_IN, sa_tuned
from proofs_checks.evidence.sampling.families import ACCURACIES, FAMILIES, Maker, Sweep, reward_of
from proofs_checks.guards.slope import SHORT_HORIZONS as HORIZONS

FORMAT = 1
OPPONENTS: dict[str, Maker] = {**BUILT_IN, "SA, tuned": sa_tuned}
SMALL = search.Space(phase=8, trials=120)
_LONGEST = 40  # four phases of eight, padded to a multiple of ten


def _against_benchmark(case: Case, maker: Maker, seed: int) -> tuple[Number, Number]:
    """The policy's reward, and max(OPT / α*, PRD)."""
    problem = case.problem
    policy = maker(floats(case.prices), problem.horizon)  # type: ignore[arg-type]
    reward = as_fraction(reward_of(policy, instance_of(problem), case, (seed, "case")))
    return reward, case.benchmark


def _shortfall(case: Case, maker: Maker, seed: int) -> tuple[Number, Number]:
    # No shortfall can pass the right side, so the search climbs for as long as it may.
    reward, benchmark = _against_benchmark(case, maker, seed)
    return Fraction(benchmark - reward) / (case.problem.top_reward or 1), _LONGEST


def _trials(maker: Maker, settings: Settings, least: dict[tuple[str, float], float]) -> Row:
    point = prop6.place(maker, seed=settings.seed)
    reward, benchmark = _against_benchmark(Case(burst(1000), (1,)), maker, settings.seed)
    shards = product(
        [partial(_shortfall, maker=maker, seed=settings.seed)],
        [SMALL],
        [settings.seed],
        range(settings.pick(2, 8)),
    )
    worst = max(settings.map("search", search.climb, shards), key=lambda tally: tally.tightest)

    regret = []
    for family in FAMILIES:
        for a, slope in (
            Sweep(maker, family).slopes(settings, settings.pick(32, 128), HORIZONS).items()
        ):
            last = slope.rows(family=family, accuracy=a)[-1]
            best = least.get((family, a))
            regret.append({**last, "over_best_online": last["mean"] / best if best else None})

    tasks = product(
        [maker], shapes.SHAPES, [HORIZONS[-2:]], [settings.seed], range(settings.pick(1, 4))
    )
    totals = np.reshape(
        settings.map("shapes", shapes.against_benchmark, tasks),
        (len(shapes.SHAPES), -1, len(shapes.ERRORS), 2, 2),
    )
    rewards, benchmarks = (totals[..., -1, side].sum(axis=1) for side in (0, 1))
    shares = dict(zip(shapes.ERRORS, (rewards / benchmarks).min(axis=0).tolist(), strict=True))
    return {
        "regret": regret,
        "share_of_benchmark": {**shares, "tied burst": float(reward / benchmark)},
        "frontier": {**point, "least_shortfall": prop6.frontier(as_fraction(point["regret"]))},
        "worst_small_instance": {
            "shortfall": worst.tightest * _LONGEST,
            "instance": str(worst.worst),
        },
    }


def compile_card(policy: FilePolicy, settings: Settings) -> Row:
    tasks = list(product(prop4.FAMILIES, ACCURACIES, [HORIZONS[-1:]]))
    least = {
        task[:2]: found[0]
        for task, found in zip(
            tasks, settings.map("best online", prop4.least_regrets, tasks), strict=True
        )
    }
    # The cache cannot know when the user's file, or anything that it imports, has changed.
    entrants: list[tuple[str, Maker, Settings]] = [
        (f"{policy.name} (yours)", policy, replace(settings, cache=False, isolated=True))
    ]
    entrants += [(name, maker, settings) for name, maker in OPPONENTS.items()]
    card = {}
    for number, (name, maker, chosen) in enumerate(entrants, 1):
        print(f"[{number}/{len(entrants)}] {name}", file=sys.stderr, flush=True)
        card[name] = _trials(maker, chosen, least)
    return {"format": FORMAT, "profile": settings.profile, "seed": settings.seed, "policies": card}


def render(card: Row) -> str:
    def slope(row: Row) -> str:
        if row["slope"] is None:
            return "no regret" if row["mean"] < 1e-12 else "not fitted"
        return f"{row['slope']:.2f} ±{(row['slope_high'] - row['slope_low']) / 2:.2f}"

    def lines(trials: Row) -> dict[str, str]:
        regret, point = trials["regret"], trials["frontier"]
        return {
            f"Regret slope, T = {HORIZONS[0]} to {HORIZONS[-1]}": "",
            **{f"· {r['family']}, a={r['accuracy']:g}": slope(r) for r in regret},
            f"Regret / best online, T = {HORIZONS[-1]}": "",
            **{
                f"· {r['family']}, a={r['accuracy']:g} ": f"{r['over_best_online']:.1f}"
                for r in regret
                if r["family"] != "smooth"
            },
            "Reward / max{OPT/α*, PRD}": "",
            **{
                f"· {_SHARES[key]}": f"{share:.2f}"
                for key, share in trials["share_of_benchmark"].items()
            },
            "Lower-bound frontier": "",
            "· regret / T": f"{point['regret']:.3f}",
            "· shortfall / r̄T": f"{point['shortfall']:.3f}",
            "· least at that regret": f"{point['least_shortfall']:.3f}",
            "Worst small instance found": "",
            "· shortfall / r̄": f"{trials['worst_small_instance']['shortfall']:.1f}",
        }

    columns = [lines(trials) for trials in card["policies"].values()]
    rows = [[spelled(label), *(column[label] for column in columns)] for label in columns[0]]
    worst = next(iter(card["policies"].values()))["worst_small_instance"]["instance"]
    notes = (
        f"Your worst small instance, as periods × [reward for consumption]: {worst}",
        "± is half a 95% interval. Rewards are for the worst of a burst, two trends and seasons. "
        "Paced is this project's policy, not the paper's, and its guarantees are empirical.",
    )
    header = ["", *(name.replace(" (", "\n(") for name in card["policies"])]
    return "\n\n".join(
        [
            tabulate(rows, header, disable_numparse=True),
            *(textwrap.fill(note, 100) for note in notes),
        ]
    )


_SHARES = {
    "perfect": "perfect prediction",
    "inside": "error 1/√T",
    "edge": "error T^(−1/4) / ln T",
    "beyond": "error 0.5",
    "tied burst": "burst tied at the prediction",
}
