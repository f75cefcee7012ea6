"""Our shaded greedy: the maximum can be had if uses are 0 or 1.

Formula: GRD((1 − σ) μ̂) ≥ OPT − o(T), with σ = ε(T)

Statement: Under Assumptions 1 and 2, if every use is 0 or 1 and the predictions are bounded, greedy
at a little less than the prediction earns OPT − o(T), and so max{OPT/α*, PRD} too. So the two
assumptions leave little for an adversary to do there.

Details: Let μ be within e of μ̂. In a period in which both can afford the same actions, greedy at
(1 − σ) μ̂ earns at most e ḡ (1 − σ)/σ less than greedy at μ: an action that it passes over costs
more at μ̂, and that is worth more to it than the error. With uses of 0 or 1 they can afford
different actions only between their depletion times, and Assumption 2 makes those periods few. With
other uses it does not, as the example against Table 1 shows.
"""

from fractions import Fraction

from bothworlds import ours
from bothworlds.reference import Action, Problem
from bothworlds_kit.tasks import Settings
from proofs_checks.checking.check import Evidence, Finding, Proof, check, for_all
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.cases import Case
from proofs_checks.evidence.exact.definitions import HALF, phases, unit
from proofs_checks.evidence.exact.instances import burst, carried_over, quiet_burst, two_resources
from proofs_checks.evidence.search.hunting import Scope, hunt, try_all
from proofs_checks.evidence.tally import Promise, finding_of

SIGMA, ERROR = Fraction(1, 8), Fraction(1, 200)
# The error just hides the better action.
_LEAD = 6 * ERROR
TIGHT = Case(
    phases((40, (Action(1 - _LEAD, (1, 0)), Action(1, (0, 1)))), budget=(40, 40)), (0, _LEAD)
)
BINDING = (
    Case(two_resources(760), (1, HALF)),
    Case(burst(760), (1,)),
    Case(quiet_burst(760), (1,)),
    Case(carried_over(760), (0, 0)),
    # Whoever ignores the prediction has sold out when the good requests come.
    Case(phases((100, unit(1)), (100, unit(4)), budget=(100,)), (2,)),
)


def shading_bound(case: Case) -> Promise:
    """The last prediction is ERROR too high. Only for prices that can afford the same actions."""
    problem, prices = case.problem, case.prices
    prediction = (*prices[:-1], prices[-1] + ERROR)
    lost = ERROR * max(definitions.largest_use(problem)) * problem.horizon * (1 - SIGMA) / SIGMA
    earned = ours.shaded(problem, prediction, SIGMA).reward
    return Promise(definitions.greedy_reward(problem, prices), lost, earned)


def with_ample_budget(case: Case) -> Promise:
    budget = tuple(use * case.problem.horizon + 1 for use in definitions.largest_use(case.problem))
    return shading_bound(Case(Problem(case.problem.requests, budget), case.prices))


@check(Evidence.EXHAUSTIVE)
def stated(settings: Settings) -> Finding:
    """Shaded greedy is within e ḡ T (1 − σ)/σ of greedy at prices within e of the prediction, where
    no budget binds, on our counterexamples to Lemmas 4 and 5 and to Theorem 1, part 2, and on a
    case that needs the prediction."""
    claimed = "GRD(μ) − GRD((1−σ)μ̂) ≤ e ḡ T (1−σ)/σ"
    searched = hunt(settings, with_ample_budget, Scope(listed=4), claimed, [TIGHT])
    known = finding_of([try_all(shading_bound, BINDING)], "{} more cases", claimed)
    verdict = for_all([searched.verdict, known.verdict])
    return Finding(verdict, f"{searched.measured}; {known.measured}", claimed, searched.series)


proof = Proof(stated, "any m", ["shading_earns", "shading_earns_the_maximum"])
