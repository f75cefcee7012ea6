"""Why the refuted statements fail. Several share a cause, and the causes differ in weight."""

from dataclasses import dataclass
from enum import StrEnum


class Weight(StrEnum):
    LINE = "needs a line"
    CHANGE = "needs a change to an algorithm"
    LOST = "loses a main result"


@dataclass(frozen=True)
class Cause:
    title: str
    place: str  # in the paper
    weight: Weight
    effect: str
    mend: str


TIES = Cause(
    "Greedy need not break ties as the LP does",
    "the proof of Proposition 1, where greedy at the LP's prices is taken to follow its plan",
    Weight.LINE,
    "With tied rewards there may be no perfect dual.",
    "It is enough to assume rewards in general position.",
)
RANGE = Cause(
    "The range of K is not restricted",
    "the statement of Proposition 6",
    Weight.LINE,
    "The message stands, but for large K the stated shortfall exceeds the whole reward.",
    "It holds with K restricted, α* = 1/(1 − λ) in the construction, and Assumption 2 left out.",
)
ZERO = Cause(
    "A remark has λ = 0 for λ > 0",
    "the remark before Proposition 2",
    Weight.LINE,
    "λ tends to 0, but is often above it.",
    "The proposition itself says 'any λ > 0', and holds.",
)
STEP_BOUND = Cause(
    "An imported bound is applied to another step rule",
    "Lemma 3, which cites a theorem on a step that is tuned for the whole run",
    Weight.CHANGE,
    "SA's rule tunes on a prefix and never lowers the step, so the step can stay too large.",
    "A fixed step mends that, and so does a parameter-free update such as coin betting.",
)
BLOCKS = Cause(
    "A minimum of sums is bounded by a sum of minima",
    "the proof of Theorem 1, case 1, where the blocks' optima are added up",
    Weight.CHANGE,
    "Holding budget back costs order √T, however good the prediction.",
    "Regret of order √T holds with a fixed step. We know no release rule that does better.",
)
CARRIED = Cause(
    "Budget carried over can hurt greedy",
    "the proof of Theorem 1, case 3, where more budget is taken to earn no less",
    Weight.CHANGE,
    "With two resources, budget carried past the switch can cost nearly all the reward.",
    "Spending only the remaining periods' share mends that.",
)
SLACKNESS = Cause(
    "Unspent budget is not accounted for",
    "the proof of Proposition 7, step 3: Σwₜ(μ*) ≤ Σwₜ(μ) does not hold for every μ",
    Weight.LOST,
    "No algorithm has regret T^(1/2 − a) on all i.i.d. requests.",
    "We know no repair. Coin betting has that rate if the budget's balance is settled at μ*.",
)
NEAR_TIES = Cause(
    "Assumption 2 bounds depletion times, not near-ties",
    "the proofs of Lemmas 4 and 5, where prices near μ̂ are taken to earn what μ̂ earns",
    Weight.LOST,
    "No algorithm earns max{OPT/α*, PRD} on all sequences that meet both assumptions.",
    "The bound holds if near-ties are few, but then PRD alone meets it. In general, a coin toss "
    "can earn a mixture of the two benchmarks.",
)

CAUSES = (TIES, RANGE, ZERO, STEP_BOUND, BLOCKS, CARRIED, SLACKNESS, NEAR_TIES)
