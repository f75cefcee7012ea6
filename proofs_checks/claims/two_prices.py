"""Our two prices: Theorem 1's second bound, for one resource.

Formula: Two prices ≥ (1 − λ) OPT − max{1, ρ/g̲} δ r̄ T − o(T)

Statement: With one resource and Assumption 1 alone, price at μ̂ + ε while spending is ahead of
pace, and else at μ̂ − ε. If ρ is at most g̲, as with requests of one unit, that has the bound of
Theorem 1, part 2. It has no bound for a prediction that is off by more than ε.

Details: Let μ lie between the two prices, and take the last time at which spending crosses the
pace. Until then each action is within 2εḡ of the best margin at μ, and spending is on pace, so the
reward is about the dual function of those periods. Afterwards it is always behind, and earns no
less than μ does in each period, or always ahead, and spends everything. To move that time to a cut
of Definition 1 costs one block's requests, or what its budget can buy.
"""

from fractions import Fraction

from bothworlds import ours
from bothworlds_kit.tasks import Settings
from proofs_checks.checking.check import Evidence, Finding, Proof, check
from proofs_checks.evidence.exact import assumptions, definitions
from proofs_checks.evidence.exact.cases import Case
from proofs_checks.evidence.exact.definitions import phases, unit
from proofs_checks.evidence.exact.instances import burst, quiet_burst
from proofs_checks.evidence.search.hunting import Scope, hunt
from proofs_checks.evidence.tally import Promise

EPSILON, DELTA = Fraction(1, 100), Fraction(1, 40)
KNOWN = (
    Case(burst(760), (1,)),
    Case(quiet_burst(760), (1,)),
    Case(phases((760, unit(1)), budget=(380,)), (1,)),
    Case(phases(*[(1, unit(1)), (1, unit(1)), (1, unit(2))] * 250, budget=(500,)), (1,)),
)


def bound(case: Case) -> Promise:
    problem, (price,) = case.problem, case.prices
    if not problem.actions:
        return Promise(0, 0, 0)
    horizon, top, least = problem.horizon, problem.top_reward, assumptions.least_use(problem)
    (rate,), (largest,) = problem.rate, definitions.largest_use(problem)
    block = max(1, rate / least) * (DELTA * horizon + 1) * top
    return Promise(
        definitions.worst_split(problem, DELTA, lambda p: definitions.greedy_reward(p, (price,))),
        block + 2 * EPSILON * largest * horizon + (2 * largest + rate) * top / least,
        ours.two_prices(problem, price + EPSILON / 2, EPSILON).reward,
    )


@check(Evidence.EXHAUSTIVE)
def stated(settings: Settings) -> Finding:
    """For any price μ within ε of the prediction, the rule earns (1 − λ) GRD(μ), less
    max{1, ρ/g̲} (δT + 1) r̄ + 2εḡT + (2ḡ + ρ) r̄/g̲."""
    scope = Scope(resources=(1,), listed=2)
    return hunt(settings, bound, scope, "(1−λ) GRD(μ) − reward ≤ that bound", KNOWN)


proof = Proof(stated, "m = 1", ["two_prices_earns", "two_prices_meet_theorem1b"])
