"""The argument for the mended algorithm's mixture of the two benchmarks."""

from collections.abc import Callable

from bothworlds.reference import Number
from proofs_checks.claims import prop3b
from proofs_checks.claims.lemma3.proofs import descent
from proofs_checks.claims.theorem1b import mended
from proofs_checks.evidence.proof import periods
from proofs_checks.evidence.proof.families import not_negative
from proofs_checks.evidence.proof.prover import Proof
from proofs_checks.evidence.proof.terms import (
    count,
    implies,
    negation,
)

OUTER_LOOP = (
    "the mended algorithm's outer loop: The mended algorithm joins its blocks as described; only "
    "the blocks and the test run on unknowns. On heads, s is the end of the block after which a "
    "test first fails, or else T."
)
RELAXED = (
    "the definition of the LP: It is worth at least any plan that is scaled down until it fits the "
    "budget."
)


def in_blocks(
    proof: Proof,
    blocks: Number,
    length: Number,
    top: Number,
    argue: Callable[..., tuple[Number, Number]],
) -> tuple[Number, ...]:
    """The reward of mirror descent restarted in each block, the sum of its targets, and K."""
    proof.assume(OUTER_LOOP)
    run = descent(proof, periods.mda)
    costs = prop3b.descent_cost(proof, run, length, top)
    (k,) = proof.wholes("k")
    reward, targets = proof.reals("total_reward total_targets")
    start = {k: 0, reward: 0, targets: 0}
    with proof.induction("The blocks", blocks, start, targets - reward <= k * costs[0]) as after:
        earned, more = argue(proof, run, length, top, costs)
        after.update({reward: reward + earned, targets: targets + more})
    return reward, targets, costs[0]


def on_heads(proof: Proof, length: Number, top: Number, allowance: Number) -> tuple[Number, Number]:
    """The reward, and PRD's on the two sides of the cut at s together."""
    passed, rest = proof.wholes("passed rest")  # s − n and T − s
    (rate,) = proof.vectors("ρ")
    earned, last_block, relaxed = proof.reals("earned last_block LP")
    proof.given(not_negative(passed, rest, rate, last_block))
    proof.assume(OUTER_LOOP, negation(mended.fails(relaxed, earned, allowance)))

    budget = rate * (passed + length)
    early = periods.any_plan(proof, "PRD up to the last test passed", passed, budget, top)
    late = periods.any_plan(proof, "PRD in the next block", length, budget - early.spent, top)
    scale = proof.name("scale", passed / (passed + length))
    feasible = count(rate * passed < scale * early.spent) == 0
    proof.add_up("Scaled down, PRD's early actions fit the LP's budget", feasible)
    proof.assume(RELAXED, implies(feasible, relaxed >= scale * early.reward))
    proof.show("Up to s", early.reward + late.reward - earned <= 2 * length * top + allowance)
    followed = periods.any_plan(proof, "PRD after the switch", rest, rate * rest, top)
    return earned + last_block + followed.reward, early.reward + late.reward + followed.reward
