"""Theorem 1, part 2: the Main Algorithm on adversarial requests.

Formula: Main ≥ (1 − λ) max{OPT/α*, PRD} − δ r̄ T − o(T)

Statement: Under Assumptions 1 and 2, on a (λ, δ)-stationary sequence the Main Algorithm loses only
a share λ of the benchmark, and one block.

Counterexample: ρ = 1/2, μ̂ = 1 and δ = 1/20. T/2 idle periods, T/4 ones, and T/4 idle periods.
Both sides of every cut can afford all their ones, so λ = 0. PRD = OPT = T/4 and nothing runs out,
so both assumptions hold. SA restarts at μ̂ in each block and takes every other one, and so does AA
after any switch. The Main Algorithm earns T/8, for any L.

Repair: Add the margin condition of Proposition 8, and allow 2δ r̄ T. For one resource, the
shortfall is at most L ln T √T + (2δT + 1 + κ) r̄ + 3N (1 + κ) r̄, plus the loss of greedy at μ*.

Argument: The last test that was passed covers all but one block before the switch. That block adds
both requests and budget to the optimum of the periods before it, each worth at most δ r̄ T. After
the switch AA tracks greedy at μ̂ and at μ*, and budget carried over can cost it at most κ r̄. With
several resources, extra budget can cost greedy more than a constant, so that case is open.
"""

import math
from fractions import Fraction
from functools import partial

import bothworlds as bw
from proofs_checks import assumptions, sides, slopes, witness
from proofs_checks.bridge import floats, instance_of
from proofs_checks.certificates import certify
from proofs_checks.evidence import Evidence, Finding, Row, check, counterexample
from proofs_checks.hard_instances import HALF, KNOWN, quiet_burst
from proofs_checks.refuting import HORIZONS, RADIUS, as_rows, epsilon, meets_assumptions
from proofs_checks.search import Case, Space, as_fraction, hunt
from proofs_checks.witness import Number, Vector
from proofs_checks.workers import Settings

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
    results = [sides.main_against_both(**given) for given in givens]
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
        certify(sides.main_against_both, **givens[0]),
    )


def margin_bound(case: Case, margin: bool) -> tuple[Number, Number] | None:
    problem, prices, step = case.problem, case.prices, float(case.step)
    horizon, top, instance = problem.horizon, problem.top_reward, instance_of(problem)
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
        - witness.descend(problem, reference).reward
        + margin * cascade * top * assumptions.close_calls(problem, prices, [*visited, reference])
        for reference in (prices, best)
    )
    benchmark = max(
        Fraction(case.optimum) / witness.alpha_star(problem),
        witness.descend(problem, prices).reward,
    )
    loss = as_fraction(bw.stationarity(instance, float(case.delta)).value)
    blocks = 2 * math.floor(case.delta * horizon) + cascade / 3
    return (1 - loss) * benchmark - as_fraction(outcome.reward), blocks * top + margin_term


@check(Evidence.EXHAUSTIVE, margin=False)
def repaired(settings: Settings, margin: bool = True) -> Finding:
    """With one resource, it holds with 2δ r̄ in place of δ r̄, under the margin condition that
    repairs Proposition 8.

    Control: no margin condition.
    """
    claimed = "shortfall ≤ (2δT + 1 + κ) r̄ + loss of μ* + 3N(1+κ) r̄"
    space = Space(resources=(1,), longest=4, trials=60)
    return hunt(settings, partial(margin_bound, margin=margin), space, claimed, KNOWN)
