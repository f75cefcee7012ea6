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
    "Rewards in general position mend that. Observation 1 must also allow for the dual's "
    "constant loss.",
)
RANGE = Cause(
    "The range of K is not restricted",
    "the statement of Proposition 6",
    Weight.LINE,
    "The message stands, but for large K the stated shortfall exceeds the whole reward.",
    "It holds with K restricted, and small changes to the construction.",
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
    "Coin betting has the bound plus a constant. A fixed step has only a weaker bound.",
)
BLOCKS = Cause(
    "A minimum of sums is bounded by a sum of minima",
    "the proof of Theorem 1, case 1, where the blocks' optima are added up",
    Weight.CHANGE,
    "Holding budget back costs order √T, however good the prediction.",
    "Regret of order √T holds with a fixed step. On our example, releasing √(T ln T) ahead of "
    "time removes the loss.",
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
    "We know no repair. Coin betting has that rate if errors are measured from the distribution's "
    "best price, and the budget's balance is settled at it.",
)
NEAR_TIES = Cause(
    "Assumption 2 bounds depletion times, not near-ties",
    "the proofs of Lemmas 4 and 5, where prices near μ̂ are taken to earn what μ̂ earns",
    Weight.LOST,
    "Near-ties cost AA and the Main Algorithm a share of T. No algorithm earns max{OPT/α*, PRD} "
    "on a family that meets Assumption 2 by leaving one odd unit. Whether some algorithm has "
    "Theorem 1's bound for stationary requests is open.",
    "With few near-ties AA has its bound, but so has PRD alone. In general, a coin toss can earn "
    "a mixture of the two benchmarks.",
)

CAUSES = (TIES, RANGE, ZERO, STEP_BOUND, BLOCKS, CARRIED, SLACKNESS, NEAR_TIES)
