"""Each computable definition of the Coq model, beside our own code for it.

Both sides give a list of numbers. In Coq, `problem` is the setting `s` with its `requests`, the
other arguments keep their names, and the few helpers are those of `coq/proofs/Runs.v`.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from bothworlds import ours, reference
from bothworlds.reference import Menu, Number, Path, Problem, Vector
from proofs_checks.claims.lemma3 import regret_until_stopping
from proofs_checks.claims.prop2 import tiny_and_rare
from proofs_checks.claims.prop3b import competitive_cost
from proofs_checks.claims.prop5 import equally_accurate, rising
from proofs_checks.claims.prop7 import COIN, top_ups
from proofs_checks.evidence import assumptions, definitions
from proofs_checks.evidence.definitions import Law
from proofs_checks.evidence.instances import (
    burst,
    carried_over,
    late_request,
    ones_then_twos,
    quiet_burst,
    two_resources,
)

Numbers = Iterable[Number]


class Twin(NamedTuple):
    model: str  # a Coq term
    ours: Callable[..., Numbers]


def _course(path: Path) -> Iterator[Number]:
    """Each period's reward; then each resource's prices and remaining budget, added up."""
    yield from (period.action.reward for period in path)
    yield from map(sum, zip(*(period.prices for period in path), strict=True))
    yield from map(sum, zip(*(period.remaining for period in path), strict=True))


def _actions(menu: Menu) -> list[Number]:
    return [len(menu), *(number for action in menu for number in (action.reward, *action.use))]


def _spelled(problem: Problem) -> list[Number]:
    return [*problem.budget, *(number for menu in problem.requests for number in _actions(menu))]


def _outcomes(law: Law) -> list[Number]:
    return [number for menu, chance in law for number in (chance, *_actions(menu))]


def _replayed_step(problem: Problem, prediction: Vector, step: Number, horizon: int) -> Numbers:
    reach = max(definitions.largest_use(problem)) + max(problem.rate)
    replay = reference.replays(problem, prediction)
    return [reference.tune_step(replay, step, problem.horizon, horizon, reach)]


def _bisected(
    problem: Problem, prediction: Vector, step: Number, k: int, alpha: Number, beta: Number
) -> Numbers:
    replay, high = reference.replays(problem, prediction), 2 ** (2**k) * step
    found = reference.root_finding_bisection(replay, step, high, problem.horizon, alpha, beta)
    return [found] if found <= high else []


def _main(problem: Problem, prediction: Vector, **given: Number) -> Numbers:
    """OPT is beyond Coq on a long run, so the dual function at the prediction stands in."""
    del given["allowance"]  # it is the tolerance times ln T √T, rounded
    return _course(
        reference.main_algorithm(
            problem, prediction, **given, optimum=lambda past: definitions.dual(past, prediction)
        )
    )


def _main_reward(problem: Problem, prediction: Vector, **given: Number) -> Numbers:
    del given["allowance"]
    return [
        reference.main_algorithm(problem, prediction, **given, optimum=definitions.optimum).reward
    ]


def _depletion_times(problem: Problem, prices_list: Sequence[Vector]) -> Numbers:
    """Where the prices take turns."""
    remaining, least = problem.budget, assumptions.least_use(problem)
    times = [problem.horizon] * len(remaining)
    for t, menu in enumerate(problem.requests):
        remaining = reference.decide(menu, prices_list[t % len(prices_list)], remaining).remaining
        times = [
            min(time, t + 1) if amount < least else time
            for time, amount in zip(times, remaining, strict=True)
        ]
    return times


def _played(problem: Problem, count: int) -> Numbers:
    """A policy that names the places 0 to `count` − 1 in turn."""
    remaining = problem.budget
    for t, menu in enumerate(problem.requests):
        wish = menu[t % count : t % count + 1]
        taken = wish[0] if wish and reference.fits(wish[0], remaining) else None
        remaining = reference.minus(remaining, taken.use) if taken else remaining
        yield taken.reward if taken else 0


def _regret(problem: Problem, chances: Vector, prices: Vector) -> Numbers:
    """The problem's requests are the law's outcomes too."""
    law = [*zip(problem.requests, chances, strict=True)]
    yield sum(
        chance * (definitions.optimum(drawn) - reference.greedy(drawn, prices).reward)
        for drawn, chance in definitions.paths(law, problem.horizon, problem.budget)
    )


def _dual_regret(problem: Problem, prices: Vector, step: Number, rival: Vector) -> Numbers:
    path = reference.mirror_descent(problem, prices, step)
    return [regret_until_stopping(problem, path, rival, max(definitions.largest_use(problem)))]


def _planned(plan: ours.Plan) -> Iterator[Number]:
    """Each period's reward; then each resource's use, with period t counted t times."""
    yield from (action.reward for action in plan)
    yield from map(
        sum, zip(*([t * use for use in a.use] for t, a in enumerate(plan, 1)), strict=True)
    )


def _descent_plan(problem: Problem, prices: Vector, step: Number) -> ours.Plan:
    return ours.plan_of(reference.mirror_descent(problem, prices, step))


def _mix(problem: Problem, prices: Vector, steps: Vector, weights: Vector) -> ours.Mix:
    return [*zip(weights, (_descent_plan(problem, prices, step) for step in steps), strict=True)]


def _rounded(problem: Problem, **given: Vector) -> Numbers:
    cost = ours.rounding_cost(ours.Setting.of(problem), problem.horizon)
    return [cost, *_planned(ours.rounded(problem, _mix(problem, **given)))]


def _shielded(
    problem: Problem, sales: Vector, prices: Vector, trust: Number, count: int
) -> Numbers:
    """Around a policy that names the places 0 to `count` − 1 in turn."""
    nothing, experts = reference.decline(len(sales)), ours.trusted(problem, prices, trust)
    wishes = [(*menu[t % count :], nothing)[0] for t, menu in enumerate(problem.requests)]
    plan = ours.shield(problem, sales, experts, wishes)
    return [ours.opening(problem, sales, experts), *_planned(plan)]


def _guarded(problem: Problem, prices: Vector, step: Number, **given: Number) -> Numbers:
    plan, alarm = ours.guarded(problem, _descent_plan(problem, prices, step), **given)
    return [*([] if alarm is None else [alarm]), *_planned(plan)]


def _guard_constants(problem: Problem, prices: Vector, step: Number, k: int) -> Numbers:
    setting = ours.Setting.of(problem)
    return [
        ours.proved_lead(setting, step),
        ours.proved_allowance(setting, prices, step, problem.horizon, k),
    ]


def _in_stock(problem: Problem, prediction: Vector, first_step: Number, stock: Vector) -> Numbers:
    return _course(reference.stochastic_arrival(problem, prediction, first_step, stock))


def _algorithm(name: str, arguments: str, reward: str) -> Twin:
    def course(problem: Problem, **given: Number) -> Numbers:
        path = getattr(reference, name)(problem, **given)
        return [path.reward, *_course(path)]

    path = f"{name} s {arguments} (budget s requests) requests"
    return Twin(f"{reward} requests :: course s ({path})", course)


def _family(setting: str, member: str, build: Callable[..., Problem]) -> Twin:
    return Twin(f"spelled ({setting}) ({member})", lambda **given: _spelled(build(**given)))


_STEPS = "delta allowance first_step epsilon"
_GUARD = "s prediction trust delta lead allowance proposals requests"
_MIX = "(combine weights (descents s prices steps requests))"
_HALF_RATE = "units (1/2) 1"

TWINS = {
    # The algorithms
    "greedy": _algorithm("greedy", "prices", "GRD s prices"),
    "mirror_descent": _algorithm("mirror_descent", "prices step", "MDA s prices step"),
    "adversarial_arrival": _algorithm(
        "adversarial_arrival", "prediction epsilon (length requests)", "AA s prediction epsilon"
    ),
    "SA": _algorithm(
        "stochastic_arrival",
        "log_term prediction first_step",
        "SA s log_term prediction first_step",
    ),
    "stochastic_arrival": Twin(
        "course s (stochastic_arrival s log_term prediction first_step stock requests)", _in_stock
    ),
    "replay": Twin(
        "let found := replay s prediction stock (firstn length requests) step in"
        " [fst found; snd found]",
        lambda problem, prediction, stock, step, length: reference.replays(
            problem, prediction, stock
        )(step, length),
    ),
    "tune_step": Twin(
        "[tune_step s log_term [2; 4; 8]%nat prediction (budget s requests) horizon requests step]",
        _replayed_step,
    ),
    "root_finding_bisection": Twin(
        "listed (root_finding_bisection (replay s prediction (budget s requests) requests)"
        " step k alpha beta)",
        _bisected,
    ),
    "main_algorithm": Twin(
        f"course s (main_algorithm s log_term prediction {_STEPS} (dual s prediction) requests)",
        _main,
    ),
    "MainALG": Twin(f"[MainALG s log_term prediction {_STEPS} requests]", _main_reward),
    "play": Twin("map reward (play s (in_turn count) [] (budget s requests) requests)", _played),
    # Our algorithms, and their constants
    "rounded": Twin(
        f"rounding_cost s (length requests) :: planned s (rounded s {_MIX} requests)", _rounded
    ),
    "shield": Twin(
        "opening s sales (trusted s prices trust requests) requests ::"
        " planned s (shielded s sales prices trust (in_turn count) requests)",
        _shielded,
    ),
    "blend": Twin(
        f"planned s (blend s sales {_MIX} requests)",
        lambda problem, sales, **given: _planned(
            ours.blend(problem, sales, _mix(problem, **given))
        ),
    ),
    "shield_cost": Twin(  # `sales` are ours, and no action earns beyond them
        "[shield_cost s sales (length requests); maximum (concat requests) (beyond s sales)]",
        lambda problem, sales: [ours.shield_cost(problem, ours.best_sales(problem)), 0],
    ),
    "guarded": Twin(
        "let proposals := hd [] (descents s prices [step] requests) in"
        f" alarm_time (alarm {_GUARD}) ++ planned s (guarded {_GUARD})",
        _guarded,
    ),
    "guard_cost": Twin(
        "[guard_cost s delta lead allowance (length requests)]",
        lambda problem, **given: [
            ours.guard_cost(ours.Setting.of(problem), **given, horizon=problem.horizon)
        ],
    ),
    "proved_allowance": Twin(
        "[proved_lead s step; proved_allowance s prices step (length requests) k]", _guard_constants
    ),
    "proved_lead": Twin(  # the defaults are the proved constants, where 16^k just reaches T
        "[proved_lead s step; proved_allowance s prices step (length requests) k]",
        lambda problem, prices, step, k: ours.default_allowances(
            ours.Setting.of(problem), problem.horizon, (prices, step)
        ),
    ),
    "shaded": Twin(
        "course s (greedy s (shaded s sigma prediction) (budget s requests) requests)",
        lambda problem, **given: _course(ours.shaded(problem, **given)),
    ),
    "two_prices": Twin(
        "course s (two_prices s prediction epsilon (budget s requests) requests)",
        lambda problem, **given: _course(ours.two_prices(problem, **given)),
    ),
    # The measures
    "GRD": Twin(
        "[GRD s prices requests]",
        lambda problem, prices: [definitions.greedy_reward(problem, prices)],
    ),
    "optimum": Twin("[optimum s requests]", lambda problem: [definitions.optimum(problem)]),
    "dual": Twin(
        "[dual s prices requests]", lambda problem, prices: [definitions.dual(problem, prices)]
    ),
    "alpha_star": Twin("[alpha_star s]", lambda problem: [definitions.alpha_star(problem)]),
    "benchmark": Twin(
        "[benchmark s prices requests]",
        lambda problem, prices: [max(definitions.benchmarks(problem, prices).values())],
    ),
    "perfect_dual_constant": Twin(
        "[perfect_dual_constant s]", lambda problem: [definitions.perfect_dual_constant(problem)]
    ),
    "stationary": Twin(
        "[least_lambda s delta prices_list requests]",
        lambda problem, delta, prices_list: [definitions.stationarity(problem, delta)],
    ),
    "depletion_time": Twin("depletion_times s prices_list requests", _depletion_times),
    "regret": Twin(
        "[regret s (combine chances requests) (length requests) (GRD s prices)]", _regret
    ),
    "dual_regret": Twin(
        "[dual_regret s rival (mirror_descent s prices step (budget s requests) requests)]",
        _dual_regret,
    ),
    "descent_cost": Twin(
        "[descent_cost s prices step (length requests) (top_reward s / alpha_star s)]",
        lambda problem, prices, step: [competitive_cost(problem, prices, step)],
    ),
    # The families
    "ones_then_twos": _family("units (2/3) 2", "ones_then_twos k", ones_then_twos),
    "late_request": _family("units (1/2) 2", "late_request k", late_request),
    "rising": _family("units (1 / count) 1", "rising growth length count active", rising),
    "equally_accurate": _family(
        "in_pairs",
        "equally_accurate k count error (active =? 1)%nat",
        lambda k, count, error, active: equally_accurate(k, count, error)[active],
    ),
    "two_resources": _family("uneven_rates", "two_resources horizon", two_resources),
    "burst": _family(_HALF_RATE, "burst k", lambda k: burst(2 * k + 2)),
    "carried_over": _family("two_stocks", "carried_over k", lambda k: carried_over(760 * k)),
    "quiet_burst": _family(_HALF_RATE, "quiet_burst k", lambda k: quiet_burst(40 * k)),
    "tiny_and_rare": Twin(
        "spelled_law (tiny_and_rare horizon)", lambda horizon: _outcomes(tiny_and_rare(horizon))
    ),
    "coin": Twin("spelled_law coin", lambda: _outcomes(COIN)),
    "top_ups": Twin(
        "spelled_law (top_ups horizon width error)", lambda **given: _outcomes(top_ups(**given))
    ),
}
