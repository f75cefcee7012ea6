"""The public policies against `bothworlds.reference`, period by period.

These judge our engine and no claim. They would catch any wrong algorithm, so the audit leaves
them out. Each is inconclusive unless its instances reach every branch that it names.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import combinations, pairwise, product
from typing import Any

import numpy as np

import bothworlds as bw
from bothworlds import reference
from bothworlds.reference import Action, Menu, Number, Path, Problem, Vector
from bothworlds_kit.tasks import Settings, generator
from proofs_checks.check import Evidence, Finding, Verdict, check
from proofs_checks.claims import hard_cases
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.cases import Case, floats, instance_of

Rng = np.random.Generator
# Makes comparisons, and yields the branches that they reached. A difference raises Departure.
Trial = Callable[[Rng, int], Iterator[str]]

_PARTS = 2


class Departure(Exception):
    pass


def _same(what: str, ours: Any, theirs: Any) -> None:
    ours, theirs = np.array(ours, float), np.array(theirs, float)
    if ours.shape != theirs.shape or not np.allclose(ours, theirs, rtol=1e-9, atol=1e-13):
        raise Departure(what)


def follow(policy: Any, problem: Problem, path: Path) -> "bw.Outcome":
    instance = instance_of(problem)
    name = type(policy).__name__
    outcome = bw.run(policy, instance, actions=True, prices=True)
    choices, _, prices, steps, remaining = zip(*path, strict=True)
    _same(f"{name}'s actions", outcome.actions, choices)
    _same(f"{name}'s prices", outcome.prices, prices)
    _same(f"{name}'s steps", outcome.steps, steps)
    _same(f"{name}'s reward", outcome.reward, path.reward)
    _same(f"what {name} leaves", outcome.remaining + 1, np.array(remaining[-1], float) + 1)
    # Without a trace the engine skips idle periods, and leaves unused prices as they are.
    _same(f"{name}'s actions", bw.run(policy, instance, actions=True).actions, choices)
    return outcome


def _small(rng: Rng, longest: int = 24) -> Case:
    """Numbers from coarse grids, so that ties and empty stock are common."""

    def halves(top: int, size: int) -> Vector:
        return tuple(Fraction(n, 2) for n in rng.integers(0, top + 1, size).tolist())

    def menu() -> Menu:
        return tuple(Action(halves(6, 1)[0], halves(3, m)) for _ in range(rng.integers(0, 4)))

    m = int(rng.integers(1, 4))
    horizon = int(rng.integers(2, longest + 1))
    budget = tuple(amount + Fraction(1, 2) for amount in halves(horizon, m))
    problem = Problem(tuple(menu() for _ in range(horizon)), budget)
    step = Fraction(1, int(rng.choice([1, 4, 32])))
    return Case(problem, halves(3, m), step, Fraction(2, int(rng.choice([4, 5, 6, 14]))))


def _units(rewards: list[float], budget: float, copies: int = 1, uses: Any = 1.0) -> Problem:
    """One resource, listed many times: then the printed rule can move the step in a short run."""
    offers = zip(rewards, np.broadcast_to(uses, len(rewards)).tolist(), strict=True)
    requests = tuple((Action(reward, (use,) * copies),) for reward, use in offers)
    return Problem(requests, (budget,) * copies)


def _best_units(problem: Problem) -> Number:
    rewards = sorted((menu[0].reward for menu in problem.requests), reverse=True)
    return sum(rewards[: math.floor(problem.budget[0])])


def _descent(rng: Rng, index: int) -> Iterator[str]:
    hard = hard_cases()
    case = hard[index] if index < len(hard) else _small(rng)
    problem, start, step = case.problem, case.prices, case.step
    follow(bw.Greedy(floats(start)), problem, reference.greedy(problem, start))
    for policy, algorithm in (
        (bw.StochasticArrival, reference.stochastic_arrival),
        (bw.AdversarialArrival, reference.adversarial_arrival),
        (bw.MirrorDescent, reference.mirror_descent),
    )[problem.horizon > 24 :]:
        path = algorithm(problem, start, step)
        follow(policy(floats(start), float(step)), problem, path)
    for menu, period in zip(problem.requests, path, strict=True):
        options = (reference.decline(len(start)), *menu)
        margins = [reference.merit(action, period.prices)[0] for action in options]
        yield from ["a tie"] * (margins.count(max(margins)) > 1)
        yield from ["an unaffordable action"] * (margins[period.choice + 1] < max(margins))
    yield from ["a price clipped at 0"] * (min(path[-1].prices) == 0 < min(start))
    if index % 100 == 0:
        yield from _defaults(rng)


def _defaults(rng: Rng) -> Iterator[str]:
    horizon = 400
    problem = _units((rng.random(horizon) * 99).tolist(), horizon / 4)
    epsilon, step, start = 1 / math.log(horizon), 1 / horizon, (0.1,)
    main = reference.main_algorithm(problem, start, Fraction(1, 20), 7, step, epsilon, _best_units)
    for policy, path in (
        (bw.MirrorDescent, reference.mirror_descent(problem, start, horizon**-0.5)),
        (bw.StochasticArrival, reference.stochastic_arrival(problem, start, step)),
        (bw.AdversarialArrival, reference.adversarial_arrival(problem, start, epsilon)),
        (bw.MainAlgorithm, main),
    ):
        follow(policy(start), problem, path)
    yield from ["a switch under the defaults"] * (main[-1].step == epsilon / horizon)


def _retuning(rng: Rng, index: int) -> Iterator[str]:
    copies = int(rng.integers(800, 900))
    uses = rng.choice([0.5, 1], 64) if index % 2 else 1.0
    problem = _units(rng.uniform(0.5, 1, 64).tolist(), 16.0, copies, uses)
    prediction = (0.3 / copies,) * copies
    first_step = (1e-4, 1e-4, 1e-7, 1e-4, 1e-12, 1e-5)[index % 6] * rng.uniform(0.5, 1)
    path = reference.stochastic_arrival(problem, prediction, first_step)
    follow(bw.StochasticArrival(prediction, first_step), problem, path)
    for before, after in pairwise(period.step for period in path):
        if after > before:
            yield f"a rise with k={next(k for k in (2, 4, 8) if after <= 2**2**k * before)}"
    if index < _PARTS:
        yield from (_upper_end, _unequal_resources)[index]()


def _unequal_resources() -> Iterator[str]:
    """Idle periods lower the prices, and then requests for all resources but one raise them."""
    count = 850
    budget = (1.0, *[16.0] * (count - 2), 60.0)
    request = (Action(0.9, (0.0, *[1.0] * (count - 1))),)
    for requests, price in (((),) * 64, 1.0), ((request,) * 64, 0.3 / count):
        for amounts in budget, (1.0, *[60.0] * (count - 1)):
            problem, prediction = Problem(requests, amounts), (price,) * count
            path = reference.stochastic_arrival(problem, prediction, 1e-7)
            follow(bw.StochasticArrival(prediction, 1e-7), problem, path)
            falling = path[-1].prices[1] < price
            yield from ["a rise on falling prices"] * (falling and path[-1].step > 1e-7)


def _upper_end() -> Iterator[str]:
    """The bisection takes its upper end only if the larger step strays less far than the smaller.
    Here the second request's reward lies between the prices that the two have reached."""
    copies, step = 2000, 2.0**-14
    first_move = copies * step * (0.3 - 1 / 4)
    problem = _units([9, 1 + 1.5 * first_move, *[0] * 14], 4.0, copies, [0.3, *[1] * 15])
    prediction = (1 / copies,) * copies
    path = reference.stochastic_arrival(problem, prediction, step)
    follow(bw.StochasticArrival(prediction, step), problem, path)
    yield from ["a bracket's upper end"] * (path[-1].step == 2 * step)


def _held_back(problem: Problem, path: Path) -> bool:
    """Whether a better action was passed over for want of released budget alone."""
    left = problem.budget
    for menu, period in zip(problem.requests, path, strict=True):
        if reference.decide(menu, period.prices, left).action != period.action:
            return True
        left = reference.minus(left, period.action.use)
    return False


def _main(rng: Rng, index: int) -> Iterator[str]:
    optimum: Callable[[Problem], Number] = definitions.optimum
    case = _small(rng, longest=12)
    problem, prediction = case.problem, case.prices
    settings: Vector = (case.delta, (0, 0.05, 0.3)[index % 3], case.step, 2 * case.step)
    if index < _PARTS:
        # Rewards rise within each block, so the good requests come when its budget is gone.
        rewards = rng.uniform(0.5, 1, (5, 32)) * np.linspace(1, 9, 32)
        problem = _units(rewards.ravel().tolist(), 40.0, copies=640)
        prediction, settings, optimum = (0.4 / 640,) * 640, (0.2, 1.0, 1e-7, 0.1), _best_units
    elif index == _PARTS:
        # The last block's replays need the stock that the idle blocks left.
        problem = Problem(((),) * 192 + _units([0.9] * 64, 4.0, 850).requests, (4.0,) * 850)
        prediction, settings, optimum = (0.3 / 850,) * 850, (0.25, 7, 1e-7, 0.1), lambda _: 0
    delta, tolerance, first_step, epsilon = settings
    path = reference.main_algorithm(
        problem, prediction, delta, tolerance, first_step, epsilon, optimum
    )
    outcome = follow(bw.MainAlgorithm(floats(prediction), *floats(settings)), problem, path)

    horizon = problem.horizon
    length = max(1, math.floor(delta * horizon))
    allowance = tolerance * math.log(horizon) * math.sqrt(horizon)
    behind = (
        start + 1
        for start in range(length, horizon, length)
        if optimum(problem.window(0, start)) - Path(path[:start]).reward > allowance
    )
    switch_time = next(behind, 0)
    _same("the time of the switch", outcome.switch_time or 0, switch_time)
    yield {0: "no switch", length + 1: "a switch"}.get(switch_time, "a later switch")
    yield from ["an empty block"] * _held_back(problem, path)
    yield from ["a retuned block"] * (path[length - 1].step > first_step == path[length].step)


def _assortments(rng: Rng, index: int) -> Iterator[str]:
    """The reference sees each customer as the menu of all sets of products."""
    m = int(rng.integers(1, 6))
    size = int(rng.integers(1, 4))
    chances = rng.integers(0, 5, (2, m)) / 4
    lists = rng.integers(0, 4, (2, m)) * 1.0
    budget, start = rng.integers(1, 9, (2, m)) / 4
    arrivals, days = rng.integers([-1, 0], 2, (16, 2)).T
    subsets = [s for k in range(1, size + 1) for s in combinations(range(m), k)]

    def menu(kind: int, day: int) -> Menu:
        uses = [tuple(float(chances[kind, j]) * (j in s) for j in range(m)) for s in subsets]
        return tuple(Action(float(lists[day] @ use), use) for use in uses if kind >= 0)

    problem = Problem(tuple(map(menu, arrivals, days)), tuple(budget.tolist()))
    path = reference.mirror_descent(problem, tuple(start.tolist()), 1 / 2)
    instance = bw.Instance.from_assortments(
        chances, lists, budget, arrivals=arrivals, days=days, size=size
    )
    outcome = bw.run(bw.MirrorDescent(start, 1 / 2), instance, actions=True)
    assert outcome.actions is not None
    for row, period in zip(outcome.actions, path, strict=True):
        shown = subsets[period.choice] if period.choice >= 0 else ()
        _same("the products shown", sorted(row[row >= 0]), shown)
        yield from ["a full assortment"] * (len(shown) == size > 1)
    _same("the reward", outcome.reward, path.reward)


def _benchmarks(rng: Rng, index: int) -> Iterator[str]:
    case = _small(rng, longest=8)
    problem = case.problem
    instance = instance_of(problem)
    _same("OPT", bw.offline_optimum(instance).lower, case.optimum)
    _same("α*", bw.alpha_star(instance), definitions.alpha_star(problem))
    _same(
        "D", bw.dual_function(instance, floats(case.prices)), definitions.dual(problem, case.prices)
    )
    if len(case.prices) == 1:
        loss = definitions.stationarity(problem, case.delta)
        _same("λ", bw.stationarity(instance, float(case.delta)).value, loss)
        best = definitions.best_fixed_reward(problem)
        _same("the best fixed price", bw.best_fixed_price(instance).reward, best)
        lowest = min(definitions.dual(problem, p) for p in definitions.all_prices(problem))
        _same("the LP", bw.relaxation(instance).value, lowest)
        yield from ["λ above 0"] * (loss > 0)
        yield from ["a duality gap"] * (lowest > case.optimum)


def _part(trial: Trial, seed: int, indices: range) -> tuple[Counter[str], str | None]:
    reached = Counter[str]()
    for index in indices:
        try:
            reached.update(trial(generator(seed, trial.__name__, index), index))
        except Departure as departure:
            return reached, f"a difference in {departure}, on instance {index}"
    return reached, None


def _compare(settings: Settings, trial: Trial, count: int, *branches: str) -> Finding:
    count *= settings.pick(1, 4)
    tasks = product([trial], [settings.seed], (range(i, count, _PARTS) for i in range(_PARTS)))
    parts = settings.map("fidelity", _part, tasks)
    reached = sum((found for found, _ in parts), Counter[str]())
    claimed = "no difference"
    for _, departure in parts:
        if departure:
            return Finding(Verdict.REFUTED, departure, claimed)
    counts = ", ".join(f"{branch} ({reached[branch]:,})" for branch in branches)
    complete = all(reached[branch] for branch in branches)
    return Finding(
        Verdict.SUPPORTED if complete else Verdict.INCONCLUSIVE,
        f"no difference on {count} instances, which reach {counts}",
        claimed,
    )


@check(Evidence.EXACT)
def descent(settings: Settings) -> Finding:
    """Greedy, MDA, SA and AA take the reference's actions, prices and steps, and have the
    documented defaults."""
    branches = "a tie", "an unaffordable action", "a price clipped at 0"
    return _compare(settings, _descent, 300, *branches, "a switch under the defaults")


@check(Evidence.EXACT)
def retuning(settings: Settings) -> Finding:
    """SA retunes its step as the reference does."""
    rises = (f"a rise with k={k}" for k in (2, 4, 8))
    return _compare(
        settings, _retuning, 12, *rises, "a bracket's upper end", "a rise on falling prices"
    )


@check(Evidence.EXACT)
def main(settings: Settings) -> Finding:
    """The Main Algorithm releases, restarts and switches as the reference does."""
    branches = "no switch", "a switch", "a later switch", "an empty block", "a retuned block"
    return _compare(settings, _main, 400, *branches)


@check(Evidence.EXACT)
def assortments(settings: Settings) -> Finding:
    """On assortments the engine shows what the reference picks from all sets of products."""
    return _compare(settings, _assortments, 150, "a full assortment")


@check(Evidence.EXACT)
def benchmarks(settings: Settings) -> Finding:
    """The library's OPT, LP, dual function, α*, λ and best fixed price are those in fractions."""
    return _compare(settings, _benchmarks, 150, "λ above 0", "a duality gap")
