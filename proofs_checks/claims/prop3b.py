"""Proposition 3, part 2: mirror descent on adversarial requests.

Formula: MDA ≥ OPT/α* − o(T)

Statement: On any sequence, mirror descent earns a share 1/α* of OPT, up to a lower-order term.

Argument: We test the finite form OPT/α* − MDA ≤ r̄ḡ/(α* ρ_min) + ‖μ − μ₁‖²/2η + η Σ‖φ‖²/2. Here μ
is the farthest from μ₁ of 0 and the vectors that price one resource j at r̄/(α* ρⱼ). It follows
from steps 1 and 3 of the paper's proof of Lemma 4 and the repaired Lemma 3.
"""

from fractions import Fraction
from functools import partial

from bothworlds import reference
from bothworlds.reference import Number, Problem, dot, minus
from bothworlds_kit.tasks import Settings
from proofs_checks.check import Evidence, Finding, check
from proofs_checks.claims import hard_cases
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.cases import Case
from proofs_checks.evidence.exact.definitions import HALF, unit
from proofs_checks.evidence.search import Space, hunt


def low_then_high(horizon: int) -> Problem:
    """Whoever does not raise the price has sold out when the good requests come."""
    return Problem((unit(1),) * (horizon // 2) + (unit(8),) * (horizon // 2), (horizon // 2,))


HARD = (Case(low_then_high(400), (0,), HALF),)


def competitive_bound(case: Case, frozen: bool) -> tuple[Number, Number]:
    problem, start, step = case.problem, case.prices, case.step
    path = reference.mirror_descent(problem, start, 0 if frozen else step)
    alpha, rates = definitions.alpha_star(problem), problem.rate
    # The proof compares the prices with 0, or with r̄ / (α* ρ_j) on a resource j that ran out.
    tops = [problem.top_reward / Fraction(alpha * rate) for rate in rates]
    rivals = [tuple(top * (i == j) for i in range(len(tops))) for j, top in enumerate(tops)]
    shifts = [start, *(minus(rival, start) for rival in rivals)]
    distance = max(dot(shift, shift) for shift in shifts)
    gradients = definitions.gradients(problem, path)
    largest = max((max(action.use) for action in problem.actions), default=0)
    allowed = (
        largest * max(tops) + distance / (2 * step) + step * sum(dot(g, g) for g in gradients) / 2
    )
    return Fraction(case.optimum) / alpha - path.reward, allowed


@check(Evidence.EXHAUSTIVE, frozen=True)
def printed(settings: Settings, frozen: bool = False) -> Finding:
    """MDA earns OPT/α* up to o(T). We test the finite bound that implies it, which is of order
    √T for a step of 1/√T.

    Control: a step of 0.
    """
    claimed = "OPT/α* − MDA ≤ r̄ḡ/(α*ρ) + ‖μ−μ₁‖²/2η + ηΣ‖φ‖²/2"
    return hunt(
        settings, partial(competitive_bound, frozen=frozen), Space(phase=60), claimed, hard_cases()
    )
