"""Proposition 3, part 2: mirror descent on adversarial requests.

Formula: MDA ≥ OPT/α* − o(T)

Statement: On any sequence, mirror descent earns a share 1/α* of OPT, up to a lower-order term.

Argument: We test the finite form OPT/α* − MDA ≤ r̄ḡ/(α* ρ_min) + ‖μ − μ₁‖²/2η + η Σ‖φ‖²/2. Here μ
is the farthest from μ₁ of 0 and the vectors that price one resource j at r̄/(α* ρⱼ). It follows
from steps 1 and 3 of the paper's proof of Lemma 4 and the repaired Lemma 3.
"""

from fractions import Fraction
from functools import partial

from proofs_checks import witness
from proofs_checks.evidence import Evidence, Finding, check
from proofs_checks.hard_instances import KNOWN
from proofs_checks.search import Case, Space, hunt
from proofs_checks.witness import Number
from proofs_checks.workers import Settings


def competitive_bound(case: Case, frozen: bool) -> tuple[Number, Number]:
    problem, start, step = case.problem, case.prices, case.step
    path = witness.descend(problem, start, 0 if frozen else step)
    alpha, rates = witness.alpha_star(problem), problem.rate
    # The proof compares the prices with 0, or with r̄ / (α* ρ_j) on a resource j that ran out.
    tops = [problem.top_reward / Fraction(alpha * rate) for rate in rates]
    rivals = [tuple(top * (i == j) for i in range(len(tops))) for j, top in enumerate(tops)]
    shifts = [start, *(witness.minus(rival, start) for rival in rivals)]
    distance = max(witness.dot(shift, shift) for shift in shifts)
    gradients = [witness.minus(rates, action.use) for action in path.taken]
    largest = max((max(action.use) for action in problem.actions), default=0)
    allowed = (
        largest * max(tops)
        + distance / (2 * step)
        + step * sum(witness.dot(g, g) for g in gradients) / 2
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
        settings, partial(competitive_bound, frozen=frozen), Space(phase=60), claimed, KNOWN
    )
