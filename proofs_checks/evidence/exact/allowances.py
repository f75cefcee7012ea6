"""What our repairs allow an algorithm to lose. All of it is fixed before the algorithm runs."""

from dataclasses import dataclass
from fractions import Fraction

from bothworlds import ours
from bothworlds.reference import Action, Number, Problem, Vector, minus
from proofs_checks.evidence.exact import definitions


@dataclass(frozen=True)
class Box:
    """A range for each price."""

    low: Vector
    high: Vector

    def __contains__(self, prices: Vector) -> bool:
        return all(a <= p <= b for a, p, b in zip(self.low, prices, self.high, strict=True))

    def holding(self, prices: Vector) -> "Box":
        return Box(tuple(map(min, self.low, prices)), tuple(map(max, self.high, prices)))

    def settles(self, first: Action, second: Action) -> bool:
        """Whether the same one of two actions has the better margin throughout the box."""
        extra = minus(first.use, second.use)
        ends = [sorted((e * a, e * b)) for e, a, b in zip(extra, self.low, self.high, strict=True)]
        least, most = map(sum, zip(*ends, strict=True))
        return not least <= first.reward - second.reward <= most


def reach(problem: Problem, start: Vector, epsilon: Number) -> Box:
    """Where steps that add up to ε can take the prices: down by ερ, and up by ε(ḡ − ρ)."""
    each = list(zip(start, problem.rate, definitions.largest_use(problem), strict=True))
    return Box(
        tuple(max(price - epsilon * rate, 0) for price, rate, _ in each),
        tuple(price + epsilon * max(use - rate, 0) for price, rate, use in each),
    )


def close_call_cost(problem: Problem, box: Box) -> Number:
    """3N (1 + κ)^m r̄, where N requests have two actions whose order the box does not settle,
    and κ is the ratio of the largest to the smallest positive consumption."""
    calls = sum(
        length
        for menu, length in definitions.runs_of(problem)
        if not all(box.settles(a, b) for a, b in definitions.pairs(problem, menu))
    )
    amounts = [amount for action in problem.actions for amount in action.use if amount] or [1]
    cascade = 3 * (1 + Fraction(max(amounts)) / min(amounts)) ** len(problem.budget)
    return calls * cascade * problem.top_reward


def competitive_cost(problem: Problem, start: Vector, step: Number) -> Number:
    """How far below OPT/α* mirror descent can be, on any sequence."""
    top = Fraction(problem.top_reward) / definitions.alpha_star(problem)
    return ours.descent_cost(ours.Setting.of(problem), start, step, problem.horizon, top)
