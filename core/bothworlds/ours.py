"""Our algorithms, which are not the paper's, in plain Python. Read this file beside Ours.v.

Like reference.py it is slow, and works on any kind of number. The engine is held to it by tests.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from bothworlds.reference import (
    Action,
    Menu,
    Number,
    Path,
    Problem,
    Vector,
    decide,
    decline,
    dot,
    fits,
    greedy,
    minus,
    plus,
)

Plan = Sequence[Action]  # one action for each period
Mix = Sequence[tuple[Number, Plan]]  # each plan, after its weight


class Setting(NamedTuple):
    """What our algorithms must know: ρ, r̄ and each resource's ḡ."""

    rate: Vector
    top_reward: Number
    largest_use: Vector

    @classmethod
    def of(cls, problem: Problem) -> "Setting":
        uses = [decline(len(problem.budget)).use, *(action.use for action in problem.actions)]
        return cls(problem.rate, problem.top_reward, tuple(map(max, zip(*uses, strict=True))))

    @property
    def resources(self) -> list[tuple[Number, Number]]:
        return [*zip(self.rate, self.largest_use, strict=True)]

    @property
    def alpha_star(self) -> Number:
        return max([1, *(_share(use, rate) for rate, use in self.resources)])


def plan_of(path: Path) -> Plan:
    return [period.action for period in path]


def earned(plan: Plan) -> Number:
    return sum(action.reward for action in plan)


# The shield, and the blend

SPARE_SALES = 2  # so many best sales are given up, to leave the policy some room


class Expert(NamedTuple):
    weight: Number
    stock: Vector
    plan: Plan


def overshoot(gap: Number, variance: Number) -> Number:
    """The least of Scarf's bounds on the mean of (X − stock + 1)₊, over whole c from 1."""
    low = max(math.isqrt(math.floor(gap**2 + variance)), 1)
    return min(_share(max(gap + c, 0) ** 2 + variance, 4 * c) for c in (low, low + 1))


def risk(stock: Number, left: int, claims: Sequence[tuple[Number, Number]]) -> Number:
    """How much of the experts' weighted use may find our stock too short. A claim is a weight and
    what that expert can still use. Amounts count in largest uses."""
    if stock >= min(sum(usable for _, usable in claims), left):
        return 0
    mean = sum(weight * usable for weight, usable in claims)
    variance = sum(weight * (1 - weight) * usable for weight, usable in claims)
    return min(mean, overshoot(mean - stock + 1, variance))


def reserve(
    setting: Setting, best_sale: Vector, experts: Sequence[Expert], left: int, stock: Vector
) -> Number:
    total: Number = 0
    for j, size in enumerate(setting.largest_use):
        claims = [(one.weight, min(_share(one.stock[j], size), left)) for one in experts]
        total += best_sale[j] * risk(_share(stock[j], size), left, claims)
    return total


def best_sales(problem: Problem) -> Vector:
    """For each resource, the most that an action earns for one largest use of it."""
    return tuple(
        max([0, *(size * _share(action.reward, action.use[j]) for action in problem.actions)])
        for j, size in enumerate(Setting.of(problem).largest_use)
    )


def _at_stake(setting: Setting, best_sale: Vector) -> list[Number]:
    """A resource that cannot run out costs nothing."""
    pairs = zip(best_sale, setting.resources, strict=True)
    return [sale * (rate < use) for sale, (rate, use) in pairs]


def opening(problem: Problem, best_sale: Vector, experts: Sequence[Expert]) -> Number:
    """By so much the promise is less than the experts' weighted reward."""
    setting = Setting.of(problem)
    held = reserve(setting, best_sale, experts, problem.horizon, problem.budget)
    return held + SPARE_SALES * max(_at_stake(setting, best_sale))


def shield_cost(problem: Problem, best_sale: Vector) -> Number:
    """The most that `opening` can be, for the shield or the blend."""
    setting = Setting.of(problem)
    sales, sizes = _at_stake(setting, best_sale), map(_share, problem.budget, setting.largest_use)
    risks = tuple(Fraction(1 + root(2 + math.floor(size)), 2) for size in sizes)
    return dot(tuple(sales), risks) + SPARE_SALES * max(sales)


def shield(problem: Problem, best_sale: Vector, experts: Sequence[Expert], proposals: Plan) -> Plan:
    """Take each proposal that leaves the surplus over the promise at least as large as the reserve.
    Otherwise take, of declining and the experts' actions, the one that leaves most over."""
    setting, stock, nothing = Setting.of(problem), problem.budget, decline(len(problem.budget))
    surplus, taken = opening(problem, best_sale, experts), []
    for t, proposal in enumerate(proposals):
        advice = [one.plan[t] for one in experts]
        surplus -= sum(one.weight * one.plan[t].reward for one in experts)
        experts = [one._replace(stock=minus(one.stock, one.plan[t].use)) for one in experts]
        held = partial(reserve, setting, best_sale, experts, problem.horizon - t - 1)
        slack = {
            action: surplus + action.reward - held(minus(stock, action.use))
            for action in (nothing, *advice, proposal)
            if fits(action, stock)
        }
        safest = max((a for a in (nothing, *advice) if a in slack), key=slack.__getitem__)
        taken.append(proposal if slack.get(proposal, -1) >= 0 else safest)
        # The slack is never below 0 if `best_sale` is right.
        surplus += taken[-1].reward + max(-slack[taken[-1]], 0)
        stock = minus(stock, taken[-1].use)
    return taken


def trusted(problem: Problem, prediction: Vector, trust: Number) -> list[Expert]:
    """The experts of `Shielded`: greedy at the prediction, and the largest rewards."""
    setting = Setting.of(problem)
    top = [top_action(setting, menu) for menu in problem.requests]
    ample = tuple(use * problem.horizon for use in setting.largest_use)
    return [
        Expert(trust, problem.budget, plan_of(greedy(problem, prediction))),
        Expert(_share(1 - trust, setting.alpha_star), ample, top),
    ]


def blend(problem: Problem, best_sale: Vector, mix: Mix) -> Plan:
    """Each plan keeps within the budget, and the weights add up to at most 1."""
    experts = [Expert(weight, problem.budget, plan) for weight, plan in mix]
    return shield(problem, best_sale, experts, track(Setting.of(problem), mix))


# Rounding a mixture of plans


def drift_bound(setting: Setting, horizon: int) -> Number:
    """E = √((m + 1) T) / 2."""
    return Fraction(root((len(setting.rate) + 1) * horizon), 2)


def track(setting: Setting, mix: Mix) -> Plan:
    """In each period, of the plans' actions and declining, take the one that keeps our totals
    nearest to the plans' weighted mean. The drift is the difference so far."""

    def scaled(action: Action) -> Vector:
        limits = setting.top_reward, *setting.largest_use
        return tuple(map(_share, (action.reward, *action.use), limits))

    nothing = decline(len(setting.rate))
    drift = scaled(nothing)
    taken = []
    for offered in zip(*(plan for _, plan in mix), strict=True):
        for (weight, _), action in zip(mix, offered, strict=True):
            drift = minus(drift, tuple(weight * amount for amount in scaled(action)))
        after = {action: plus(drift, scaled(action)) for action in (nothing, *offered)}
        taken.append(min(after, key=lambda action: dot(after[action], after[action])))
        drift = after[taken[-1]]
    return taken


def kept_share(setting: Setting, stock: Vector, span: int) -> Number:
    """So much of the budget of `span` periods fits into the stock, beside the largest drift."""
    drift = drift_bound(setting, span)
    shares = (
        _share(amount - drift * use, rate * span)
        for amount, (rate, use) in zip(stock, setting.resources, strict=True)
    )
    return max(0, min([1, *shares]))


def rounded_within(setting: Setting, stock: Vector, span: int, mix: Mix) -> Plan:
    keep = kept_share(setting, stock, span)
    return track(setting, [(keep * weight, plan) for weight, plan in mix])


def rounded(problem: Problem, mix: Mix) -> Plan:
    """Its bound needs no best sales, but it needs a budget that is large beside √T."""
    return rounded_within(Setting.of(problem), problem.budget, problem.horizon, mix)


def rounding_cost(setting: Setting, horizon: int) -> Number:
    """The most that rounding earns less than the weighted mean of its plans."""
    return (1 + setting.alpha_star) * drift_bound(setting, horizon) * setting.top_reward


# The guard


def top_action(setting: Setting, menu: Menu) -> Action:
    """The largest reward, whatever the budget. At weight 1/α* these never overspend."""
    return decide(menu, (0,) * len(setting.rate), setting.largest_use).action


def promise(setting: Setting, trust: Number, prediction: Vector, problem: Problem) -> Number:
    top = earned([top_action(setting, menu) for menu in problem.requests])
    followed = greedy(problem, prediction).reward
    return trust * followed + (1 - trust) * _share(top, setting.alpha_star)


def capped(problem: Problem, lead: Number, proposals: Plan) -> Plan:
    """Decline what would put spending more than `lead` periods ahead of pace."""
    nothing = decline(len(problem.budget))
    spent = nothing.use
    kept = []
    for t, action in enumerate(proposals, 1):
        allowed = tuple(rate * min(t + lead, problem.horizon) for rate in problem.rate)
        kept.append(action if fits(action, minus(allowed, spent)) else nothing)
        spent = plus(spent, kept[-1].use)
    return kept


def guarded(
    problem: Problem,
    proposals: Plan,
    prediction: Vector,
    trust: Number,
    delta: Number,
    lead: Number,
    allowance: Number,
) -> tuple[Plan, int | None]:
    """The plan, and the time of the alarm. After each cut of Definition 1, the reward must be
    within the allowance of the promise so far."""
    setting, horizon = Setting.of(problem), problem.horizon
    kept = capped(problem, lead, proposals)
    cuts = {math.floor(k * delta * horizon) for k in range(math.floor(1 / delta) + 1)}
    for passed, t in pairwise(sorted(cuts - {horizon})):
        if earned(kept[:t]) + allowance < promise(setting, trust, prediction, problem.window(0, t)):
            # Mix greedy, as if started at the last test passed, with the largest rewards.
            followed = plan_of(greedy(problem.window(passed, horizon), prediction))[t - passed :]
            top = [top_action(setting, menu) for menu in problem.requests[t:]]
            mix = (trust, followed), (_share(1 - trust, setting.alpha_star), top)
            stock = problem.budget
            for action in kept[:t]:
                stock = minus(stock, action.use)
            return [*kept[:t], *rounded_within(setting, stock, horizon - passed, mix)], t
    return kept, None


def guard_cost(
    setting: Setting, delta: Number, lead: Number, allowance: Number, horizon: int
) -> Number:
    """The most that the guard earns less than ω (1 − λ) PRD + (1 − ω) OPT/α*."""
    periods = 2 * (delta * horizon + 1) + lead
    return periods * setting.top_reward + allowance + rounding_cost(setting, horizon)


def gradient_bound(setting: Setting) -> Number:
    """G², the most that ‖φ‖² can be."""
    return sum(max(rate, use - rate) ** 2 for rate, use in setting.resources)


def descent_cost(
    setting: Setting, start: Vector, step: Number, horizon: int, top: Number
) -> Number:
    """What mirror descent loses on rewards of at most `top`: top ḡ/ρ + ‖μ − μ₁‖²/2η + ηTG²/2.

    The argument compares its prices with 0, or with top/ρⱼ on a resource j that ran out.
    """
    stranded = max(_share(top * use, rate) for rate, use in setting.resources)
    farther = (
        (_share(top, rate) - price) ** 2 - price**2
        for price, rate in zip(start, setting.rate, strict=True)
    )
    distance = dot(start, start) + max(0, *farther)
    return stranded + _share(distance, 2 * step) + step * horizon * gradient_bound(setting) / 2


def proved_lead(setting: Setting, step: Number) -> Number:
    """Mirror descent with this step never spends further ahead."""
    return max(
        _share(_share(setting.top_reward, step * rate) + use, rate)
        for rate, use in setting.resources
    )


def proved_allowance(setting: Setting, start: Vector, step: Number, horizon: int, k: int) -> Number:
    """On i.i.d. requests it falls further behind the promise with probability at most 4^(−k)."""
    top = setting.top_reward
    return descent_cost(setting, start, step, horizon, top) + k * (2 * root(horizon) + 2) * top


def default_allowances(
    setting: Setting, horizon: int, descent: tuple[Vector, Number] | None = None
) -> tuple[Number, Number]:
    """The proved lead and allowance, with an alarm's probability at most 1/√T, around mirror
    descent with this start and step. Without those, around mirror descent from 0 with the step
    1/√T, in units in which r̄ and each ḡ are 1."""
    k = next(k for k in range(horizon) if 16**k >= horizon)
    start, step = descent or ((0,) * len(setting.rate), Fraction(1, root(horizon)))
    unit, top, resources = 1, setting.top_reward, setting.resources
    if descent is None:
        unit, top = top, 1
        resources = [(_share(rate, use) if use else 1, 1) for rate, use in resources]
    # A price of 0 on a resource that cannot run out never moves, so that one is left out.
    rows = [(*both, price) for both, price in zip(resources, start, strict=True)]
    rows = [(rate, use, price) for rate, use, price in rows if rate < use or price] or [(1, 1, 0)]
    rates, uses, start = zip(*rows, strict=True)
    setting = Setting(rates, top, uses)
    return proved_lead(setting, step), unit * proved_allowance(setting, start, step, horizon, k)


# Two rules for a prediction that meets Assumption 1


def shaded(problem: Problem, prediction: Vector, sigma: Number) -> Path:
    """Greedy, at a little less than the prediction."""
    return greedy(problem, tuple((1 - sigma) * price for price in prediction))


def two_prices(problem: Problem, prediction: Number, epsilon: Number) -> Path:
    """For one resource: the higher price while spending is ahead of pace, and else the lower."""
    remaining = problem.budget
    periods = []
    for t, menu in enumerate(problem.requests):
        on_pace = remaining[0] >= problem.rate[0] * (problem.horizon - t)
        price = max(prediction - epsilon, 0) if on_pace else prediction + epsilon
        periods.append(decide(menu, (price,), remaining))
        remaining = periods[-1].remaining
    return Path(periods)


# Arithmetic


def root(number: int) -> int:
    """The square root, rounded up."""
    return math.isqrt(number - 1) + 1


def _share(part: Number, whole: Number) -> Number:
    """Division that keeps whole numbers exact. A share of nothing is 0."""
    return (Fraction(part) if isinstance(part, int) else part) / whole if whole else 0
