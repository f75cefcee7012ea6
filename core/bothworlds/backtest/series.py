"""Several logs in order: each policy's mean share, and how surely it trails the best."""

from collections.abc import Sequence

import numpy as np

from bothworlds.backtest.output import NAMES, printable
from bothworlds.backtest.requests import RequestLog
from bothworlds.support import Row, intervals
from bothworlds.support.tables import Table


def check_order(earlier: RequestLog, log: RequestLog) -> None:
    offers, before = log.offers, earlier.offers
    if log.start and earlier.start and log.start.timestamp() < earlier.start.timestamp():
        raise ValueError(f"{offers.source}: begins before {before.source}; give the files in order")
    if not log.start and offers.periods[0] >= before.horizon:
        raise ValueError(
            f"{offers.source}: its periods go on from those of {before.source}. Each file is a "
            "horizon of its own, so number its periods from 1"
        )


def compared(documents: Sequence[Row]) -> Row:
    """The LP is the measure, since OPT's bounds can differ between machines."""
    bounds = np.array([document["relaxation"]["value"] for document in documents])
    for empty in np.flatnonzero(bounds == 0).tolist():
        raise ValueError(
            f"{documents[empty]['file']}: nothing can be earned there, so leave it out"
        )
    shares = {}
    for name in documents[0]["policies"]:
        rewards = np.array([document["policies"][name]["reward"] for document in documents])
        shares[name] = rewards / bounds
    best = max(shares, key=lambda name: shares[name].mean())
    results = {}
    for name, own in shares.items():
        behind = [None if np.isnan(x) else x for x in intervals.mean(shares[best] - own)]
        results[name] = {"shares": own.tolist(), "mean_share": float(own.mean())}
        results[name] |= dict(zip(("behind", "behind_low", "behind_high"), behind, strict=True))
    return {"best": best, "policies": results}


def text(comparison: Row, files: Sequence[str]) -> str:
    policies = comparison["policies"]

    def behind(name: str) -> str:
        ends = [policies[name][f"behind{end}"] for end in ("", "_low", "_high")]
        middle, low, high = 100 * np.array(ends, float)
        return "the best" if name == comparison["best"] else intervals.text((middle, low, high), 1)

    each = Table(
        "Percent of the LP bound in each file",
        ("file", *(NAMES.get(name, name) for name in policies)),
        [
            (printable(file), *(f"{100 * one['shares'][row]:.1f}" for one in policies.values()))
            for row, file in enumerate(files)
        ],
    )
    means = Table(
        "Over all these files",
        ("policy", "mean percent", "points behind the best"),
        [
            (NAMES.get(name, name), f"{100 * policies[name]['mean_share']:.1f}", behind(name))
            for name in sorted(policies, key=lambda name: -policies[name]["mean_share"])
        ],
        "Brackets hold Student's 95% interval for the difference, file by file. If it includes 0, "
        "these files do not tell the two apart. It takes the files to be independent, and does not "
        "allow for the best having been picked on them."
        if len(files) > 1
        else "One result gives no interval. Add another file.",
    )
    return f"{each.text()}\n{means.text()}".rstrip()
