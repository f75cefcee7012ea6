"""Exercises of our shield, blend and guard against `bothworlds.ours`, in whole runs and live."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

import bothworlds as bw
from bothworlds import ours, reference
from bothworlds.arguments import Floats
from bothworlds.reference import Problem, Vector
from bothworlds.support.built_in import run_as_printed
from bothworlds.units import AS_PRINTED
from proofs_checks.evidence.instances import floats, instance_of
from proofs_checks.fidelity.paths import Rng, same, small_case


def _problem(rng: Rng) -> tuple[Problem, Any]:
    """Short phases."""
    case, stretch = small_case(rng, longest=10), int(rng.integers(2, 16))
    requests = tuple(menu for menu in case.problem.requests for _ in range(stretch))
    return Problem(requests, tuple(stretch * amount for amount in case.problem.budget)), case.prices


def _follow(policy: Any, problem: Problem, plan: ours.Plan, alarm: int | None = None) -> bw.Outcome:
    name, setting = type(policy).__name__, ours.Setting.of(problem)
    told = {"top_reward": setting.top_reward, "largest_use": floats(setting.largest_use)}
    if not isinstance(policy, bw.Guarded) and policy.top_yield is None:
        told["top_yield"] = _yields(problem, ours.best_sales(problem))
    live = bw.Live(
        replace(policy, **told), floats(problem.budget), problem.horizon, units=AS_PRINTED
    )
    outcome = run_as_printed(policy, instance_of(problem), actions=True)
    assert outcome.actions is not None
    nothing = reference.decline(len(problem.budget))
    for t, (menu, choice) in enumerate(zip(problem.requests, outcome.actions, strict=True)):
        taken = menu[choice] if choice >= 0 else nothing
        same(f"{name}'s actions", [taken.reward, *taken.use], [plan[t].reward, *plan[t].use])
        use = np.reshape([floats(action.use) for action in menu], (-1, len(problem.budget)))
        answer = live.choose(bw.Request(t + 1, np.array([float(a.reward) for a in menu]), use))
        same(f"{name}'s live actions", -1 if answer is None else answer, choice)
    same(f"{name}'s alarm", [outcome.alarm_time or 0, live.alarm_time or 0], [alarm or 0] * 2)
    same(f"{name}'s live promise", live.promised or 0, outcome.promised or 0)
    return outcome


def _yields(problem: Problem, sales: Vector) -> Any:
    sizes = ours.Setting.of(problem).largest_use
    return floats(tuple(sale / (size or 1) for sale, size in zip(sales, sizes, strict=True)))


class _Wishful:
    """It proposes the places that it was given, if they fit, and notes what it has proposed."""

    def __init__(self, places: list[int], noted: dict[int, int], *_: object) -> None:
        self.places, self.noted = places, noted

    def choose(self, request: bw.Request, remaining: Floats) -> int | None:
        place = self.places[request.period - 1]
        if place < len(request.rewards) and (request.consumption[place] <= remaining).all():
            return self.noted.setdefault(request.period - 1, place)
        return None


def shield(rng: Rng, index: int) -> Iterator[str]:
    """Every third is told of best sales that are too small."""
    problem, prediction = _problem(rng)
    trust, told = Fraction(int(rng.integers(5)), 4), index % 3 == 0
    sales = tuple(Fraction(sale) / (16 if told else 1) for sale in ours.best_sales(problem))
    places = rng.integers(rng.choice([1, 3, 40]), size=problem.horizon).tolist()
    noted: dict[int, int] = {}
    policy = bw.Shielded(
        bw.Custom(partial(_Wishful, places, noted), 0),
        floats(prediction),
        float(trust),
        top_yield=_yields(problem, sales) if told else None,
    )
    run_as_printed(policy, instance_of(problem))
    nothing, experts = reference.decline(len(sales)), ours.trusted(problem, prediction, trust)
    wishes = [menu[noted[t]] if t in noted else nothing for t, menu in enumerate(problem.requests)]
    plan = ours.shield(problem, sales, experts, wishes)
    outcome = _follow(policy, problem, plan)
    owed = sum(one.weight * ours.earned(one.plan) for one in experts)
    promise = max(owed - ours.opening(problem, sales, experts), 0)
    assert outcome.promised is not None
    if told and outcome.promised < promise - 1e-9:
        yield "a promise that is lowered"
    else:
        same("the shield's promise", outcome.promised, promise)
    overruled = [taken for taken, wish in zip(plan, wishes, strict=True) if taken != wish]
    yield from ("a refusal" if taken == nothing else "an expert's action" for taken in overruled)
    if not overruled:
        yield "no overruling"


def blend(rng: Rng, index: int) -> Iterator[str]:
    problem, prices = _problem(rng)
    step, zero = Fraction(1, 4), (0,) * len(prices)
    weights = [Fraction(int(n), 8) for n in rng.multinomial(8, [0.3, 0.3, 0.3, 0.1])[:3]]
    paths = (
        reference.greedy(problem, prices),
        reference.mirror_descent(problem, prices, step),
        reference.greedy(problem, zero),
    )
    plans = [*map(ours.plan_of, paths)]
    mix = [*zip(weights, plans, strict=True)]
    plan = ours.blend(problem, ours.best_sales(problem), mix)
    policies = bw.Greedy(floats(prices)), bw.MirrorDescent(floats(prices), 1 / 4), bw.Greedy(0)
    _follow(bw.Blend(policies, floats(tuple(weights))), problem, plan)
    if plan != ours.track(ours.Setting.of(problem), mix):
        yield "a rounding overruled"
    for taken, *offered in zip(plan, *plans, strict=True):
        if taken.reward > 0 and taken != offered[0]:
            yield ("a later policy's action")


def guard(rng: Rng, index: int) -> Iterator[str]:
    problem, prediction = _problem(rng)
    start = (int(rng.choice([0, 0, 9])),) * len(prediction)
    step = Fraction(1, int(rng.choice([4, 1000])))
    trust, delta = Fraction(int(rng.integers(5)), 4), Fraction(1, int(rng.choice([3, 10, 200])))
    given = {"lead": int(rng.integers(12)), "allowance": int(rng.integers(6))} if index % 4 else {}
    setting = ours.Setting.of(problem)
    defaults = ours.default_allowances(setting, problem.horizon, (start, step))
    proposals = ours.plan_of(reference.mirror_descent(problem, start, step))
    lead, allowance = given.values() or defaults
    plan, alarm = ours.guarded(problem, proposals, prediction, trust, delta, lead, allowance)
    inner = bw.MirrorDescent(start, float(step))
    policy = bw.Guarded(inner, floats(prediction), float(trust), float(delta), **given)
    _follow(policy, problem, plan, alarm)
    yield "an alarm" if alarm else "no alarm"
    if plan[:alarm] != proposals[:alarm]:
        yield ("a capped proposal")
    if alarm and ours.earned(plan[alarm:]):
        yield ("a sale after an alarm")
