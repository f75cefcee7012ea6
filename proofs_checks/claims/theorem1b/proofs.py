"""The proofs of the counterexample to Theorem 1, part 2, and of the mended algorithm's bound."""

from fractions import Fraction
import math
from functools import partial
from collections.abc import Callable, Sequence
from typing import NamedTuple
from bothworlds import reference
from bothworlds.reference import Action, Menu, Number, Problem, Vector
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.assumptions import RADIUS
from proofs_checks.evidence.exact.definitions import HALF, Layout, unit
from proofs_checks.evidence.proof import families, periods
from proofs_checks.evidence.proof.families import not_negative
from proofs_checks.evidence.proof.periods import Algorithm, Offer
from proofs_checks.evidence.proof.prover import Proof
from proofs_checks.evidence.proof.solving import proves
from proofs_checks.evidence.proof.terms import Condition, all_of, any_of, between, choose, count, implies, larger, negation, product, smaller, total
from proofs_checks.claims import prop3b
from proofs_checks.claims.lemma3.proofs import descent
from proofs_checks.claims.observation1.proofs import greedy_plan
from proofs_checks.claims.theorem1b import checks, mended
from proofs_checks.claims.theorem1b.counterexample import carried_over_layout

BLOCKS = 20
PREDICTION = (0, 0)
LOSS = Fraction(3, 100)


def _window(family: Layout, start: Number, stop: Number) -> Layout:
    return families.window(family, start, stop, (stop - start,) * 2)


def _meets_the_assumptions(proof: Proof, family: Layout, prd: Number) -> None:
    with proof.aside("Assumption 1"):
        proof.show("No plan earns more than PRD", families.sales(proof, family).reward <= prd)

    (t,) = proof.wholes("t")
    ours, theirs = (*proof.reals("left₁ left₂"),), (*proof.reals("left_PRD₁ left_PRD₂"),)
    start = {t: 0, **dict(zip((*ours, *theirs), family.budget * 2, strict=True))}
    same = all_of(*(a == b for a, b in zip(ours, theirs, strict=True)), not_negative(*ours))
    with proof.induction("Assumption 2: prices within ζ of μ̂", family.horizon, start, same) as after:
        near = (*proof.reals("μ₁ μ₂"),)
        proof.given(not_negative(*near), sum(near) <= RADIUS)
        for prices, left in ((near, ours), (PREDICTION, theirs)):
            move = periods.period(proof, periods.greedy, families.request(family, t), prices, left)
            after.update(zip(left, move.left, strict=True))


def _is_stationary(proof: Proof, family: Layout, block: Number) -> None:
    """Definition 1, at any prices. A cut falls after one block, after two, or in the last phase."""
    (later,) = proof.wholes("later")
    prices = (*proof.reals("μ₁ μ₂"),)
    proof.given(not_negative(*prices))
    whole = families.sales(proof, family, prices).reward
    for cut in (block, 2 * block, 3 * block + 38 * later):
        with proof.aside("A cut"):
            proof.given(later >= 0, cut <= family.horizon)
            sides = _window(family, 0, cut), _window(family, cut, family.horizon)
            split = sum(families.sales(proof, side, prices).reward for side in sides)
            proof.show("The cut keeps a share 1 − λ", split >= (1 - LOSS) * whole)


def _switch(
    proof: Proof, family: Layout, block: Number, allowance: Number
) -> tuple[Number, Number, Vector, Vector]:
    """The Main Algorithm's reward and time at its switch, and AA's first prices and stock."""
    proof.assume(
        "Up to the switch, SA counts as any algorithm on its block's budget. The reference's tests "
        "and releases run with each block as one period, which holds what SA took in that block."
    )
    first_block = _window(family, 0, block)
    taken = families.sales(proof, first_block)
    used = reference.minus(first_block.budget, taken.left)
    optima = [
        families.optimum(proof, _window(family, 0, block), 0, 0, 0, 0, 0),
        families.optimum(proof, _window(family, 0, 2 * block), block, 0, 0, 0, 0),
    ]
    blocks = Problem(((Action(taken.reward, used),), *[()] * (BLOCKS - 1)), family.budget)
    tolerance = allowance / (math.log(BLOCKS) * math.sqrt(BLOCKS))

    def run() -> tuple[Number, ...]:
        tested = []

        def optimum(past: Problem) -> Number:
            if past.horizon > len(optima):
                raise ValueError("a third test")
            tested.append(past.horizon)
            return optima[past.horizon - 1]

        delta = Fraction(1, BLOCKS)
        path = reference.main_algorithm(blocks, PREDICTION, delta, tolerance, 0, 0, optimum)
        then = path[tested[-1]]
        return path.reward, tested[-1] * block, *then.prices, *then.remaining

    reward, time, *rest = proof.run(run)
    named = [proof.name("first", value) for value in rest]
    return proof.name("SA", reward), proof.name("s", time), (*named[:2],), (*named[2:],)


@proves(checks.printed, "m = 2")
def proof(proof: Proof) -> None:
    """For every multiple T of 760, the example with no ties meets both assumptions, and has
    λ ≤ 0.03 at δ = 1/20. Let ε ≤ 1/15, and let T be so large that L √T ln T ≤ r̄T/50. Whatever SA's
    steps are, the Main Algorithm is then at least 0.84 r̄T − 38 r̄ short of (1 − λ) PRD."""
    (size,) = proof.wholes("q")
    step, allowance = proof.reals("η allowance")
    half = 19 * size
    block = 2 * half
    family = carried_over_layout(half)
    horizon = proof.name("T", family.horizon)
    top = carried_over_layout(1).problem.top_reward
    proof.given(size >= 1)
    proof.show("ρ = (1, 1)", *(amount == horizon for amount in family.budget))
    with proof.aside("Stationarity"):
        _is_stationary(proof, family, block)
    prd = families.sales(proof, family, PREDICTION).reward
    with proof.aside("The assumptions"):
        _meets_the_assumptions(proof, family, prd)

    proof.given(step > 0, 15 * step * horizon <= 1, between(0, allowance, top * horizon / 50))
    early, switch, first_prices, stock = _switch(proof, family, block, allowance)
    sold = early / top
    proof.show(
        "It switches after one block or two, and carries over what it saved",
        any_of(switch == block, switch == 2 * block),
        all_of(between(0, sold, half), stock[0] == horizon - sold, stock[1] == horizon - 2 * sold),
        *(price == 0 for price in first_prices),
    )

    (t,) = proof.wholes("t")
    (reward,) = proof.reals("reward")
    prices, left = (*proof.reals("μ₁ μ₂"),), (*proof.reals("left₁ left₂"),)
    # The periods since the requests of 4,000 began, and since the poor ones did.
    fair = larger(switch + t - 2 * block, 0)
    poor = fair - half
    invariant = (
        all_of(*(between(0, price, 37 * step * t) for price in prices), not_negative(*left)),
        implies(poor <= 0, left[0] == stock[0] - 38 * fair, left[1] == stock[1] - fair),
        implies(poor <= half, reward <= 4000 * smaller(fair, half) + 100 * larger(poor, 0)),
        implies(
            between(0, poor, half),
            left[0] >= stock[0] - 38 * half - poor,
            left[1] <= larger(stock[1] - half - 38 * poor, 38),
        ),
        implies(half <= poor, reward + top * left[1] <= 4100 * half + top * larger(stock[1] - 39 * half, 38)),
    )
    start = {t: 0, reward: 0, **dict(zip((*prices, *left), (*first_prices, *stock), strict=True))}
    with proof.induction("AA after the switch", horizon - switch, start, *invariant) as after:
        proof.show("Its prices stay low", *(15 * price <= 37 for price in prices))
        menu = families.request(family, switch + t)
        move = periods.period(proof, periods.aa, menu, prices, left, (1, 1), step)
        after.update(zip((*prices, *left), (*move.prices, *move.left), strict=True))
        after[reward] = reward + move.reward

    short = (1 - LOSS) * prd - early - reward
    proof.conclude(
        short >= top * (Fraction(84, 100) * horizon - 38),
        stronger=short >= top * (Fraction(85, 100) * horizon - 38),
    )


OUTER_LOOP = (
    "The mended algorithm's outer loop is as described; its blocks and its test run on unknowns. "
    "On heads, s is the end of the block after which a test first fails, or else T."
)


def in_blocks(
    proof: Proof, blocks: Number, length: Number, top: Number, argue: Callable[..., tuple[Number, Number]]
) -> tuple[Number, ...]:
    """The reward of mirror descent restarted in each block, the sum of its targets, and K."""
    run = descent(proof, periods.mda)
    costs = prop3b.descent_cost(proof, run, length, top)
    (k,) = proof.wholes("k")
    reward, targets = proof.reals("total_reward total_targets")
    start = {k: 0, reward: 0, targets: 0}
    with proof.induction("The blocks", blocks, start, targets - reward <= k * costs[0]) as after:
        earned, more = argue(proof, run, length, top, costs)
        after.update({reward: reward + earned, targets: targets + more})
    return reward, targets, costs[0]


def _heads(proof: Proof, length: Number, top: Number, allowance: Number) -> tuple[Number, Number]:
    """The reward, and PRD's on the two sides of the cut at s together."""
    passed, rest = proof.wholes("passed rest")  # s − n and T − s
    price, rate = proof.vectors("μ̂ ρ")
    earned, last_block, relaxed = proof.reals("earned last_block LP")
    proof.given(not_negative(passed, rest, price, rate, last_block))
    proof.assume(OUTER_LOOP, negation(mended.fails(relaxed, earned, allowance)))

    budget = rate * (passed + length)
    early = greedy_plan(proof, "PRD up to the last test passed", passed, price, budget, top)
    late = greedy_plan(proof, "PRD in the next block", length, price, budget - early.spent, top)
    scale = proof.name("scale", passed / (passed + length))
    feasible = count(rate * passed < scale * early.spent) == 0
    proof.add_up("Scaled down, PRD's early actions fit the LP's budget", feasible)
    proof.given(implies(feasible, relaxed >= scale * early.reward))  # the definition of the LP
    proof.show("Up to s", early.reward + late.reward - earned <= 2 * length * top + allowance)
    followed = greedy_plan(proof, "PRD after the switch", rest, price, rate * rest, top)
    return earned + last_block + followed.reward, early.reward + late.reward + followed.reward


@proves(checks.repaired, "any m")
def repaired_proof(proof: Proof) -> None:
    """On any requests, in 1/δ blocks of n = δT periods, the mended algorithm can expect at least
    θ ((1 − λ) PRD − 2n r̄ − Δ) + (1 − θ)(OPT/α* − K/δ). K is that of Proposition 3, part 2, for
    one block."""
    blocks, length = proof.wholes("blocks n")
    share, top, allowance, chance, loss, prd = proof.reals("share r̄ Δ θ λ PRD")
    proof.given(blocks >= 1, length >= 1, share > 0, share <= 1, not_negative(top, allowance))
    proof.given(between(0, chance, 1))
    competitive = partial(prop3b.competitive, share=share)
    tails, benchmark, cost = in_blocks(proof, blocks, length, share * top, competitive)
    heads, split = _heads(proof, length, top, allowance)
    proof.given(split >= (1 - loss) * prd)  # Definition 1

    on_heads = (1 - loss) * prd - 2 * length * top - allowance
    on_tails = benchmark - blocks * cost
    proof.show("Either way", heads >= on_heads, tails >= on_tails)
    expected = chance * heads + (1 - chance) * tails
    promised = chance * on_heads + (1 - chance) * on_tails
    proof.conclude(expected >= promised, stronger=expected > promised)
