"""A backtest as terminal text, as a file of decisions, and as a picture."""

from typing import Any

import numpy as np
import pandas as pd

from bothworlds.arguments import Floats
from bothworlds.backtest.compute import Track
from bothworlds.backtest.offers import Offers
from bothworlds.support import Row
from bothworlds.support.built_in import BUILT_IN
from bothworlds.support.tables import Table

NAMES = {policy.key: name for name, policy in BUILT_IN.items()}
NAMES |= {"warm_mda": "Warm MDA", "shield": "Shield (ours)"}


def _amount(value: float) -> str:
    return f"{value:,.0f}" if value >= 1e5 else f"{value:,.6g}"


def printable(name: str) -> str:
    return "".join(sign if sign.isprintable() else " " for sign in name)


def _refusal(result: Row, name: str) -> str:
    count = result["refused"][name]
    return f"{result['first_refused'][name]} ({count:,})" if count else "none"


def text(document: Row) -> str:
    optimum, relaxed, prediction = (
        document[key] for key in ("optimum", "relaxation", "prediction")
    )
    policies, stationarity = document["policies"], document["stationarity"]
    upper, shield = optimum["upper"], policies["shield"]
    header = ["policy", "reward", "regret", "share of OPT", "GAP"]
    if not optimum["exact"]:
        header[2:4] = "regret, at most", "share of OPT, at least"
    columns = len(header) - (shield["gap"] is None)
    rewards = [
        (
            NAMES.get(name, name),
            _amount(reward := result["reward"]),
            _amount((upper - reward) * (upper > reward * (1 + 1e-11))),
            f"{reward / upper if upper > reward else 1:.2%}",
            f"{result['gap'] or 0:.2f}",
        )[:columns]
        for name, result in policies.items()
    ]
    titles = [NAMES.get(name, name) for name in policies]
    resources = [
        (
            printable(name),
            _amount(budget),
            _amount(relaxed["prices"][name]),
            _amount(prediction["prices"][name]) if prediction else "none",
            *(_amount(result["remaining"][name]) for result in policies.values()),
        )
        for name, budget in document["budgets"].items()
    ]
    refusals = [
        (printable(name), *(_refusal(result, name) for result in policies.values()))
        for name in document["budgets"]
    ]
    bounded = f"{_amount(upper)} (exact)"
    if not optimum["exact"]:
        bounded = (
            f"at most {_amount(upper)}, and at least {int(1e4 * optimum['lower'] / upper) / 100}% "
            "of that (only bounded, within the solver's time and size limits)"
        )
    switched, alpha = policies["main"]["switched"], document["alpha_star"]
    facts = [
        f"OPT: {bounded}. LP bound: {_amount(relaxed['value'])}."
        + (
            " The LP was not solved in time, so the hindsight prices are approximate; see "
            "--time-limit."
            if "lower" in relaxed
            else ""
        ),
        f"The prediction's error (ℓ1, from the hindsight prices): {_amount(prediction['error'])}."
        if prediction
        else "There is no prediction, so every policy starts from prices of 0. Add a 'prediction' "
        "column to the budgets, or fit one on an earlier file with --fit.",
        f"λ({stationarity['delta']:g}) {'=' if stationarity['exact'] else '≥'} "
        f"{stationarity['lambda']:.3f}. "
        f"α* = {'∞' if alpha is None else f'{alpha:.3g}'}.",
        "The Main Algorithm "
        f"{f'switched to AA in period {switched}' if switched else 'never switched'}.",
        f"The shield overruled Paced in {shield['overruled']:,} request(s). "
        + (
            f"It had promised {_amount(shield['promised'])}."
            if shield["promised"]
            else "Its promise is empty on these requests."
        ),
    ]
    tables = [
        Table(
            f"Rewards over {document['horizon']:,} periods",
            header[:columns],
            rewards,
            "GAP is 0 at the worse of PRD and MDA, and 1 at the better. "
            * (columns == len(header))
            + "Warm MDA starts from the prediction. Paced is this project's policy, not the "
            "paper's, and its guarantees are empirical. The shield follows it at the trust 0.75.",
        ),
        Table(
            "Resources, and what each policy left",
            ("resource", "budget", "hindsight price", "prediction", *titles),
            resources,
        ),
        Table(
            "The period of the first refusal for lack of stock",
            ("resource", *titles),
            refusals,
            "In brackets: how many requests had a better offer that needed more than was left.",
        ),
    ]
    return "\n".join([*(table.text() for table in tables), *facts])


def decisions(offers: Offers, tracks: dict[str, Track]) -> str:
    """For each request, the row of the requests file that each policy took."""
    columns = {
        name: pd.arrays.IntegerArray(offers.row_numbers[t.rows], t.rows < 0)
        for name, t in tracks.items()
    }
    which = {"period": offers.periods + offers.origin}
    if offers.clock or offers.layout.request:
        which["first_row"] = offers.row_numbers[offers.sizes.cumsum() - offers.sizes]
    return str(pd.DataFrame(which | columns).to_csv(index=False, lineterminator="\n"))


_DRAWN = 4  # resources
_PLAN: Row = {"color": "black", "alpha": 0.25, "lw": 4, "zorder": 1}


def picture(
    document: Row,
    offers: Offers,
    tracks: dict[str, Track],
    plan: Floats | None,
    title: str,
    suffix: str,
) -> bytes:
    from bothworlds.support import plots  # which takes a while to import

    names = list(document["budgets"])
    budgets = np.array([*document["budgets"].values()])
    hindsight = np.array([*document["relaxation"]["prices"].values()])
    drawn = np.sort(np.argsort(-hindsight * budgets, kind="stable")[:_DRAWN])

    def draw(*panels: Any) -> None:
        for j, price_axes, budget_axes in zip(drawn, panels[::2], panels[1::2], strict=True):
            use = np.append(offers.use[:, [j]].toarray(), 0)  # -1 then picks the 0
            for index, (name, track) in enumerate(tracks.items()):
                spent = np.append(0, use[track.rows].cumsum())[
                    np.searchsorted(offers.periods, track.times, "right")
                ]
                look = {**plots.look(index), "markevery": (index / 30, 0.2)}
                look["ls"] = "-" if index < len(plots.COLOURS) else "--"
                label = plots.literal(NAMES.get(name, name))
                priced = np.isfinite(track.prices[:, j]).any()  # a user's policy may have none
                shown: Row = look | {"markevery": look["markevery"] if priced else None}
                price_axes.plot(
                    track.times + offers.origin, track.prices[:, j], label=label, **shown
                )
                budget_axes.plot(track.times + offers.origin, budgets[j] - spent, **look)
            price_axes.axhline(hindsight[j], ls=":", color="black", label="hindsight price")
            if plan is not None:
                times = np.linspace(0, offers.horizon, len(plan)) + offers.origin - 1
                budget_axes.plot(times, budgets[j] * (1 - plan[:, j]), **_PLAN)
                price_axes.plot([], label="Paced's plan", **_PLAN)  # the legend reads these axes
            price_axes.set(title=plots.literal(f"{names[j][:40]}: price"), xlabel="period")
            budget_axes.set(
                title=plots.literal(f"{names[j][:40]}: remaining budget"), xlabel="period"
            )
        plots.legend_below(panels[0], 5)

    if len(names) > _DRAWN:
        title += f": the {_DRAWN} most valuable of {len(names)} resources"
    size = {"height": 0.7 + 1.9 * len(drawn), "width": 2 * plots.COLUMN}
    return plots.render(title, draw, panels=len(drawn), columns=2, formats=[suffix], **size)[suffix]
