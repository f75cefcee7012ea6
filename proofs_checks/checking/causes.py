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
    "Rewards in general position mend that, which is proved for one resource. Observation 1 must "
    "also allow for the dual's constant loss.",
)
RANGE = Cause(
    "The range of K is not restricted",
    "the statement of Proposition 6",
    Weight.LOST,
    "For large K the stated shortfall exceeds the whole reward.",
    "With K restricted it holds, but our instances meet Assumption 2 only by leaving one odd unit. "
    "The paper's own proofs take that assumption to rule this out. If uses are 0 or 1, shaded "
    "greedy escapes both alternatives.",
)
ZERO = Cause(
    "A remark has λ = 0 for λ > 0",
    "the remark before Proposition 2",
    Weight.LINE,
    "λ tends to 0, but is often above it.",
    "The proposition itself says 'any λ > 0', and holds on finite laws.",
)
TINY = Cause(
    "A small reward is taken to mean small spending",
    "the proof of Proposition 2, where greedy is taken not to run out if it earns o(T)",
    Weight.LINE,
    "It fails where rewards can be arbitrarily small, as the paper's model allows: a cut can then "
    "cost most of the reward at some price.",
    "It holds for each law over finitely many finite menus.",
)
STEP_BOUND = Cause(
    "An imported bound is applied to another step rule",
    "Lemma 3, which cites a theorem on a step that is tuned for the whole run",
    Weight.CHANGE,
    "The bound is 0 at a perfect start, and SA's dual regret is not. In samples it is large, since "
    "the rule never lowers the step.",
    "A fixed step has a weaker bound.",
)
BLOCKS = Cause(
    "A minimum of sums is bounded by a sum of minima",
    "the proof of Theorem 1, case 1, where the blocks' optima are added up",
    Weight.CHANGE,
    "Holding budget back costs order √T, however good the prediction.",
    "Our guard has regret of order √T, and no better.",
)
CARRIED = Cause(
    "Budget carried over can hurt greedy",
    "the proof of Theorem 1, case 3, where more budget is taken to earn no less",
    Weight.CHANGE,
    "With two resources, budget carried past the switch can cost nearly all the reward.",
    "Our guard follows a run that has only the remaining periods' share.",
)
SLACKNESS = Cause(
    "Unspent budget is not accounted for",
    "the proof of Proposition 7, step 3: Σwₜ(μ*) ≤ Σwₜ(μ) does not hold for every μ",
    Weight.LOST,
    "No algorithm has regret T^(1/2 − a) on all i.i.d. requests.",
    "We know no repair that keeps the accuracy a. Our guard has regret of order √T.",
)
NEAR_TIES = Cause(
    "Assumption 2 bounds depletion times, not near-ties",
    "the proofs of Lemmas 4 and 5, where prices near μ̂ are taken to earn what μ̂ earns",
    Weight.CHANGE,
    "Near-ties cost AA and the Main Algorithm a share of T. That refutes these algorithms, and not "
    "every algorithm.",
    "Shaded greedy has the claimed bounds if uses are 0 or 1, and two prices have Theorem 1's for "
    "one resource with ρ ≤ g̲.",
)
ODD_UNIT = Cause(
    "Assumption 2 bounds depletion times, not what can be afforded",
    "the proof of Lemma 5, where runs are taken to afford the same actions until a depletion",
    Weight.LOST,
    "No algorithm earns max{OPT/α*, PRD} on a family that meets Assumption 2 by leaving one odd "
    "unit.",
    "Shaded greedy earns it if uses are 0 or 1. With neither assumption, our frontier says what "
    "can be had.",
)

CAUSES = (TIES, RANGE, ZERO, TINY, STEP_BOUND, BLOCKS, CARRIED, SLACKNESS, NEAR_TIES, ODD_UNIT)
