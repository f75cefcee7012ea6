"""The checks that give Theorem 1, part 2 its verdicts."""

import math
from fractions import Fraction
from functools import partial

import bothworlds as bw
from bothworlds import reference
from bothworlds.reference import Number, Vector
from bothworlds_kit import Row
from bothworlds_kit.tasks import Settings
from proofs_checks.check import Evidence, Finding, check, counterexample
from proofs_checks.claims import hard_cases
from proofs_checks.claims.theorem1b.counterexample import main_against_both, quiet_burst
from proofs_checks.evidence.exact import assumptions
from proofs_checks.evidence.exact.cases import Case, as_fraction, floats, instance_of
from proofs_checks.evidence.exact.definitions import HALF
from proofs_checks.evidence.exact.shortfall import (
    HORIZONS,
    RADIUS,
    as_rows,
    epsilon,
    meets_assumptions,
)
from proofs_checks.evidence.sampling import slopes
from proofs_checks.evidence.search import Space, hunt

DELTA = Fraction(1, 20)


@check(Evidence.EXACT, prediction=(HALF,))
def printed(settings: Settings, prediction: Vector = (1,)) -> Finding:
    """Under Assumptions 1 and 2, on (λ, δ)-stationary requests the Main Algorithm falls short of
    (1 − λ) max{OPT/α*, PRD} by at most δ r̄ T + o(T).

    Control: a perfect prediction below the burst's reward.
    """
    givens: list[Row] = [
        {
            "instance": quiet_burst(horizon),
            "prediction": prediction,
            "delta": DELTA,
            "steps": (Fraction(1, horizon), epsilon(horizon) / horizon),
            "radius": RADIUS,
        }
        for horizon in HORIZONS
    ]
    results = [main_against_both(**given) for given in givens]
    last, horizon = results[-1], HORIZONS[-1]
    loop = bw.run(bw.MainAlgorithm(floats(prediction)), instance_of(quiet_burst(horizon))).reward
    excess = [r["left"] - r["right"] for r in results]
    return Finding(
        counterexample(
            slopes.grows_linearly(HORIZONS, excess) and loop <= last["main_algorithm"],
            admissible=meets_assumptions(results),
        ),
        f"λ={last['lambda']}, PRD {last['prd']}, Main {last['main_algorithm']} at T={horizon}: "
        f"short by {float(last['left'] / horizon):.3f} T",
        f"short by at most {float(DELTA):.3f} T",
        as_rows(HORIZONS, results),
        partial(main_against_both, **givens[0]),
    )


def margin_bound(case: Case, margin: bool) -> tuple[Number, Number] | None:
    problem = case.problem
    prices = case.prices
    step = float(case.step)
    horizon = problem.horizon
    top = problem.top_reward
    instance = instance_of(problem)
    if len(prices) > 1:
        return None
    # L = 0 leaves out the term L ln T √T, which would swamp instances of this size.
    policy = bw.MainAlgorithm(floats(prices), float(case.delta), 0.0, step, step * horizon)
    outcome = bw.run(policy, instance, prices=True)
    assert outcome.prices is not None
    late = outcome.prices[(outcome.switch_time or horizon + 1) - 1 :, 0]
    visited = [(as_fraction(p),) for p in (late.min(), late.max())] if len(late) else []
    best = (as_fraction(bw.best_fixed_price(instance).prices[0]),)
    cascade = assumptions.cascade(problem)
    margin_term = min(
        case.optimum
        - reference.greedy(problem, rival).reward
        + margin * cascade * top * assumptions.close_calls(problem, prices, [*visited, rival])
        for rival in (prices, best)
    )
    loss = as_fraction(bw.stationarity(instance, float(case.delta)).value)
    blocks = 2 * math.floor(case.delta * horizon) + cascade / 3
    return (1 - loss) * case.benchmark - as_fraction(outcome.reward), blocks * top + margin_term


@check(Evidence.EXHAUSTIVE, margin=False)
def repaired(settings: Settings, margin: bool = True) -> Finding:
    """With one resource, it holds with 2δ r̄ in place of δ r̄, under the margin condition that
    repairs Proposition 8.

    Control: no margin condition.
    """
    claimed = "shortfall ≤ (2δT + 1 + κ) r̄ + loss of μ* + 3N(1+κ) r̄"
    space = Space(resources=(1,), longest=4, trials=60)
    return hunt(settings, partial(margin_bound, margin=margin), space, claimed, hard_cases())
