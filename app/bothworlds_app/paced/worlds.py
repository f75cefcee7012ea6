"""The synthetic requests on which Paced is compared with other policies."""

import numpy as np

import bothworlds as bw
from bothworlds_kit.arrays import Floats
from proofs_checks.evidence.sampling.shapes import SHAPES

OURS = "Paced is this project's policy, not the paper's, and its guarantees are empirical."
STEADY = "steady"
BIDDERS, QUERIES = 100, 24_000


def rewards_of(shape: str, horizon: int, rng: np.random.Generator) -> Floats:
    """Uniform rewards, scaled over time by one of the four shapes, or not at all."""
    scale = 1.0 if shape == STEADY else SHAPES[shape](np.arange(horizon) / horizon)
    return rng.random(horizon) * scale


def adwords(
    budget_per_query: float, rng: np.random.Generator, queries: int = QUERIES
) -> bw.Instance:
    """Equally likely keywords with about 7 bids of 0.1 to 0.9 each. Reward is spend.

    A budget is in proportion to the sum of its owner's bids, give or take a quarter.
    """
    size = BIDDERS, BIDDERS
    bids = rng.integers(1, 10, size) / 10 * (rng.random(size) < 1 / 15)
    shares = bids.sum(axis=0) * rng.uniform(0.8, 1.25, BIDDERS)
    budget = np.round(shares / shares.sum() * budget_per_query * queries)
    menus = [[(bid, {j: bid}) for j, bid in enumerate(keyword) if bid] for keyword in bids]
    return bw.Instance.from_menus(menus, budget, arrivals=rng.integers(len(bids), size=queries))
