"""The inputs of the committed runs. Amounts come from coarse grids, so that many actions tie."""

import math
import random
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any

from bothworlds import ours
from bothworlds.reference import Action, Menu, Number, Problem, Vector
from proofs_checks.evidence import definitions
from proofs_checks.proofs import runs
from proofs_checks.proofs.twins import TWINS

Cases = Iterator[tuple[str, dict[str, Any]]]

# Resources, actions, periods, and the unit of reward.
_SHAPES = (
    (1, 1, 200, 1),
    (1, 2, 500, 1),
    (1, 8, 60, Fraction(1, 1000)),
    (2, 4, 250, 1),
    (2, 8, 37, 10**6),
    (3, 8, 130, 1),
    (4, 5, 23, 1000),
    (5, 3, 61, 1),
    (6, 8, 300, 1),
)


def document() -> str:
    rng = random.Random(0)
    parts = (
        _descents,
        _tunings,
        _switches,
        _small_measures,
        _ours,
        _families,
        _knife_edges,
        _shields,
    )
    return runs.text_of(case for part in parts for case in part(rng))


def _problem(rng: random.Random, m: int, actions: int, horizon: int, worth: Number = 1) -> Problem:
    """Ten kinds of request, one of them idle, which come in bunches. Most budgets bind."""

    def action() -> Action:
        use = [Fraction(rng.choice((0, 0, 1, 2, 2, 4)), 2) for _ in range(m)]
        use[rng.randrange(m)] += not any(use)
        return Action(worth * Fraction(rng.randrange(4 * m + 5), 2), tuple(use))

    def menu(size: int) -> Menu:
        listed = [action() for _ in range(size)]
        if size > 2:  # only their places tell these two apart at equal prices
            listed[1] = Action(listed[0].reward, listed[0].use[::-1])
        rng.shuffle(listed)
        return tuple(listed)

    kinds = [(), *(menu(max(actions - kind % 3, 1)) for kind in range(9))]
    requests: list[Menu] = []
    while len(requests) < horizon:
        requests += [rng.choice(kinds)] * rng.randint(1, 1 + horizon // 40)
    budget = tuple(Fraction(rng.randint(1, 5), 4) * horizon for _ in range(m))
    return Problem(tuple(requests[:horizon]), budget)


def _prices(rng: random.Random, problem: Problem, worth: Number = 1) -> Vector:
    return tuple(worth * Fraction(rng.randrange(7), 2) for _ in problem.budget)


def _descents(rng: random.Random) -> Cases:
    for m, actions, horizon, worth in _SHAPES:
        problem = _problem(rng, m, actions, horizon, worth)
        some, zero = _prices(rng, problem, worth), (0,) * m
        high = tuple(5 * problem.top_reward / rate + 2 for rate in problem.rate)
        on = {"problem": problem}
        for prices in (some, zero, (worth,) * m):
            yield "greedy", {**on, "prices": prices}
            yield "GRD", {**on, "prices": prices}
            yield "dual", {**on, "prices": prices}
        for prices, step in ((some, Fraction(1, 4)), (zero, Fraction(1, 1000)), (high, 20)):
            yield "mirror_descent", {**on, "prices": prices, "step": step * worth}
        yield "adversarial_arrival", {**on, "prediction": some, "epsilon": Fraction(7, 2) * worth}
        if m * actions * horizon**2 < 100_000:  # SA's replays take a time of order T²
            yield "SA", {**on, "prediction": some, "first_step": Fraction(worth, 8)}
        yield "play", {**on, "count": actions + 1}
        yield "depletion_time", {**on, "prices_list": [some, zero, zero]}
        yield "alpha_star", on
        yield "perfect_dual_constant", on
        rival = _prices(rng, problem, worth)
        yield "descent_cost", {**on, "prices": some, "step": Fraction(1, 7)}
        yield "dual_regret", {**on, "prices": some, "step": Fraction(worth, 50), "rival": rival}


def _drifting(m: int, horizon: int, idle: int) -> dict[str, Any]:
    """Every price falls: fast while periods are idle, and more slowly afterwards."""
    small = (Action(Fraction(m, 16), (Fraction(1, 8),) * (m - 1) + (Fraction(1, 3),)),)
    requests = ((),) * idle + (small,) * (horizon - idle)
    budget = (Fraction(horizon, 4),) + (Fraction(horizon, 2),) * (m - 1)
    return {"problem": Problem(requests, budget), "prediction": (1,) * m}


def _on_the_edge(given: dict[str, Any]) -> Cases:
    """The last T at which this step is raised, and the next. That pins the rule's constants."""
    tuned = partial(TWINS["tune_step"].ours, **given)
    edge = bisect_left(range(2**15), True, 1, key=lambda t: tuned(horizon=t) == [given["step"]])
    assert 1 < edge < 2**15
    for horizon in (edge - 1, edge):
        yield "tune_step", {**given, "horizon": horizon}


def _tunings(rng: random.Random) -> Cases:
    """The printed constants move the step only in long runs, or with many resources."""
    falling = _drifting(96, 54, 30)
    later = falling["problem"].requests[1:]
    large_first = replace(falling["problem"], requests=((Action(0, (5,) * 96),), *later))
    for problem in (falling["problem"], large_first):  # the second's ḡ keeps the step as it is
        given = {**falling, "problem": problem, "stock": problem.budget}
        yield "stochastic_arrival", {**given, "first_step": Fraction(1, 32)}
    # These prices rise for as long as the stock lasts, which is longer than the budget would.
    rising = Problem(((Action(200, (4,) * 96),),) * 44, (11,) * 96)
    given = {"problem": rising, "prediction": (0,) * 96, "stock": (176,) * 96}
    yield "stochastic_arrival", {**given, "first_step": Fraction(1, 256)}
    for m, length, power in ((6, 2700, 10), (96, 44, 5), (96, 110, 10), (96, 310, 30)):
        yield from _on_the_edge({**_drifting(m, length, length - 1), "step": Fraction(1, 2**power)})
    for m in (1, 2, 6):
        problem = _problem(rng, m, 3, 24)
        given = {"problem": problem, "prediction": _prices(rng, problem)}
        yield "replay", {**given, "stock": (2,) * m, "step": Fraction(1, 4), "length": 15}
        for (k, power), alpha in product(((2, 0), (2, 3), (2, 9), (4, 12), (8, 99)), (1, 3)):
            search = {"step": Fraction(1, 2**power), "k": k, "alpha": alpha, "beta": 2}
            yield "root_finding_bisection", given | search


def _main(rng: random.Random, problem: Problem, delta: Number, tolerance: Number) -> dict[str, Any]:
    allowance = tolerance * math.log(problem.horizon) * math.sqrt(problem.horizon)
    return {
        "problem": problem,
        "prediction": _prices(rng, problem),
        "delta": delta,
        "tolerance": tolerance,
        "allowance": Fraction(round(allowance * 10**6), 10**6),
        "first_step": Fraction(1, 4),
        "epsilon": Fraction(5, 2),
    }


def _switches(rng: random.Random) -> Cases:
    """With a switch that comes early, late or never, and blocks that need not divide T."""
    for (m, actions, horizon), share in (((1, 2, 300), 12), ((3, 4, 103), 7), ((6, 8, 120), 10)):
        problem = _problem(rng, m, actions, horizon)
        for tolerance in (0, Fraction(m, 4), m, 100):
            yield "main_algorithm", _main(rng, problem, Fraction(1, share), tolerance)
    for m, share, allowed in product((1, 2), (1, 3, 20), (0, Fraction(1, 2))):
        yield "MainALG", _main(rng, _problem(rng, m, 2, 9), Fraction(1, share), allowed)
    for first in (0, 1):  # the first test is passed with nothing to spare, or fails at once
        problem = definitions.sequence([first, 2, 2, 3, 2, 3], 6)
        yield "main_algorithm", {**_main(rng, problem, Fraction(1, 6), 0), "prediction": (0,)}
        yield "MainALG", {**_main(rng, problem, Fraction(1, 6), 0), "prediction": (Fraction(9, 4),)}


def _small_measures(rng: random.Random) -> Cases:
    """The model lists every plan, and every i.i.d. sequence."""
    for m, actions, horizon in ((1, 1, 12), (1, 3, 7), (2, 2, 9), (3, 4, 6), (6, 8, 4), (4, 1, 12)):
        problem = _problem(rng, m, actions, horizon)
        yield "optimum", {"problem": problem}
        yield "benchmark", {"problem": problem, "prices": _prices(rng, problem)}
        yield "benchmark", {"problem": problem, "prices": (100,) * m}
    for m in (1, 2):
        problem = _problem(rng, m, 2, 3)
        chances = Fraction(1, 2), Fraction(1, 3), Fraction(1, 6)
        yield "regret", {"problem": problem, "chances": chances, "prices": _prices(rng, problem)}
    for actions, horizon, share in ((1, 120, 4), (2, 50, 7), (1, 9, 20), (1, 31, Fraction(5, 2))):
        problem = _problem(rng, 1, actions, horizon)
        given = {"delta": 1 / Fraction(share), "prices_list": definitions.all_prices(problem)}
        yield "stationary", {"problem": problem, **given}


def _ours(rng: random.Random) -> Cases:
    """The guard wraps a policy that paces itself, one that spends at once and one that waits."""
    for m, actions, horizon in ((1, 1, 400), (1, 4, 90), (2, 3, 300), (6, 8, 200)):
        problem = _problem(rng, m, actions, horizon)
        prices, step = _prices(rng, problem), Fraction(1, 4)
        on = {"problem": problem}
        weights = Fraction(1, 2), Fraction(1, 3), Fraction(1, 7)
        yield "rounded", {**on, "prices": prices, "steps": (0, step, 3), "weights": weights}
        for start, pace, trust, share, lead, allowance in (
            (prices, step, Fraction(1, 2), 4, 30, 40 * m),
            ((0,) * m, 0, Fraction(1, 4), 7, 3, 0),
            ((0,) * m, 0, 1, 10, 1, 4),
            ((99,) * m, 0, Fraction(2, 3), 9, Fraction(5, 2), horizon * m // 4),
        ):
            given = {"delta": Fraction(1, share), "lead": lead, "allowance": allowance}
            inner = {"prices": start, "step": pace, "prediction": prices, "trust": trust}
            yield "guarded", on | inner | given
        yield "guard_cost", on | given
        yield "proved_allowance", {**on, "prices": prices, "step": step, "k": 3}
        yield "shaded", {**on, "prediction": prices, "sigma": Fraction(1, 3)}
        for price in (0, 1, 2) if m == 1 else ():
            yield "two_prices", {**on, "prediction": price, "epsilon": Fraction(3, 4)}


def _shields(rng: random.Random) -> Cases:
    """With the right best sales, and with ones that are too small."""
    for m, actions, horizon in ((1, 1, 150), (1, 4, 90), (2, 3, 100), (5, 4, 40)):
        problem = _problem(rng, m, actions, horizon)
        problem = replace(problem, budget=tuple(amount / 3 for amount in problem.budget))
        right = ours.best_sales(problem)
        yield "shield_cost", {"problem": problem, "sales": right}
        for share, trust, count in ((1, Fraction(3, 4), 1), (Fraction(1, 8), Fraction(1, 2), 9)):
            sales = tuple(share * sale for sale in right)
            on = {"problem": problem, "sales": sales, "prices": _prices(rng, problem)}
            yield "shield", {**on, "trust": trust, "count": count}
        weights = Fraction(1, 2), Fraction(1, 3), Fraction(1, 6)
        yield "blend", {**on, "steps": (0, Fraction(1, 4), 3), "weights": weights}


def _knife_edges(rng: random.Random) -> Cases:
    """Each comparison just holds, and just fails."""
    for hair in (0, Fraction(1, 10**12)):
        on = {"problem": definitions.sequence([1, 2, 1, 2], 2 - hair), "prices": (1 + hair,)}
        yield "greedy", on
        yield "GRD", on
        yield "mirror_descent", {**on, "step": hair}
        # The guard wraps a policy that never sells, and is 19 behind at the last of its 19 tests.
        inner = {"problem": definitions.sequence([1] * 40, 20), "prices": (9,), "step": 0}
        given = {"prediction": (0,), "trust": 1, "delta": Fraction(1, 20), "lead": 0}
        yield "guarded", inner | given | {"allowance": 19 - hair}
    for behind in (2.9999, 3.0001):  # at the first test, it is 3
        tolerance = Fraction(round(10**7 * behind / math.log(6) / math.sqrt(6)), 10**7)
        given = _main(rng, definitions.sequence([1] * 6, 6), Fraction(1, 6), tolerance)
        yield "main_algorithm", {**given, "prediction": (3,)}
    for horizon, k in ((16, 1), (17, 2)):
        given = {"prices": (1, 2), "step": Fraction(1, 4), "k": k}
        yield "proved_lead", {"problem": _problem(rng, 2, 3, horizon), **given}


def _families(rng: random.Random) -> Cases:
    for name, k in product(("ones_then_twos", "late_request", "burst", "quiet_burst"), (1, 5)):
        yield name, {"k": k}
    yield "carried_over", {"k": 1}
    yield "two_resources", {"horizon": 7}
    for active in (1, 3, 4):
        yield "rising", {"growth": Fraction(5, 2), "length": 3, "count": 4, "active": active}
    for active in (0, 1):
        yield "equally_accurate", {"k": 9, "count": 2, "error": Fraction(1, 50), "active": active}
    yield "top_ups", {"horizon": 150, "width": 3, "error": Fraction(1, 150)}
    yield "tiny_and_rare", {"horizon": 12}
    yield "coin", {}
