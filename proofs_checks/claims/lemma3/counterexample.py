"""The counterexample to Lemma 3, in exact fractions."""

from fractions import Fraction

from bothworlds import reference
from bothworlds.reference import Number, Path, Problem, Vector, dot, minus
from proofs_checks.checking.statements import Sides, require, statement
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.definitions import HALF, Law, unit

COIN = [(unit(0), HALF), (unit(1), HALF)]


def regret_until_stopping(problem: Problem, path: Path, rival: Vector, largest: Number) -> Number:
    """Σ wₜ(μₜ) − wₜ(rival), up to the proof's stopping time. `largest` is ḡ."""
    total = 0
    for period, gradient in zip(path, definitions.gradients(problem, path), strict=True):
        total += dot(minus(period.prices, rival), gradient)
        if min(period.remaining) <= largest:
            break
    return total


@statement("from a perfect start, positive with probability at most 1/T")
def dual_regret(law: Law, horizon: int, budget: Vector, prediction: Vector, step: Number) -> Sides:
    """left: the probability that SA's dual regret against its own start is positive, where the
    bound is 0. right: 1 / T."""
    require(0 < step**2 * horizon <= 1, "the first step is above 0 and at most 1/√T")
    positive: Number = 0
    loss: Number = 0
    largest = max([0, *(use for menu, _ in law for action in menu for use in action.use)])
    for problem, chance in definitions.paths(law, horizon, budget):
        path = reference.stochastic_arrival(problem, prediction, step)
        positive += chance * (regret_until_stopping(problem, path, prediction, largest) > 0)
        loss = max(
            loss, definitions.optimum(problem) - reference.greedy(problem, prediction).reward
        )
    require(loss == 0, "the start is a perfect dual on every path")
    return {"left": positive, "right": Fraction(1, horizon), "largest_loss_of_prd": loss}


CERTIFIED = {"printed": dual_regret}
