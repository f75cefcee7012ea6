"""The proofs of the counterexample to Theorem 1, part 2, and of the mended algorithm's bound."""

import math
from fractions import Fraction
from functools import partial

from bothworlds import reference
from bothworlds.reference import Action, Number, Problem, Vector
from proofs_checks.claims import prop3b
from proofs_checks.claims.theorem1b import checks, mixture
from proofs_checks.claims.theorem1b.counterexample import carried_over, carried_over_layout
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.assumptions import RADIUS
from proofs_checks.evidence.exact.definitions import Layout
from proofs_checks.evidence.proof import families, periods
from proofs_checks.evidence.proof.families import not_negative
from proofs_checks.evidence.proof.prover import Proof
from proofs_checks.evidence.proof.solving import proves
from proofs_checks.evidence.proof.terms import (
    all_of,
    any_of,
    between,
    implies,
    larger,
    smaller,
)

BLOCKS = 20
PREDICTION = (0, 0)
LOSS = Fraction(3, 100)
WHOLE_BLOCKS = (
    "one period stands for a block: Up to the switch, SA counts as any algorithm on its block's "
    "budget. The reference's tests and releases run with each block as one period, which holds "
    "what SA took in that block."
)
THEN_AA = (
    "AA follows the switch: From then on the Main Algorithm is AA with the step ε/T. Its first "
    "prices and stock come from the run on unknowns. We compare the rest on one run in fractions."
)


def _window(family: Layout, start: Number, stop: Number) -> Layout:
    return families.window(family, start, stop, (stop - start,) * 2)


def _meets_the_assumptions(proof: Proof, family: Layout, prd: Number) -> None:
    with proof.aside("Assumption 1"):
        proof.show("No plan earns more than PRD", families.sales(proof, family).reward <= prd)

    (t,) = proof.wholes("t")
    ours, theirs = proof.several("left", 2), proof.several("left_PRD", 2)
    start = {t: 0, **dict(zip((*ours, *theirs), family.budget * 2, strict=True))}
    same = all_of(*(a == b for a, b in zip(ours, theirs, strict=True)), not_negative(*ours))
    with proof.induction(
        "Assumption 2: prices within ζ of μ̂", family.horizon, start, same
    ) as after:
        near = proof.several("μ", 2)
        proof.given(not_negative(*near), sum(near) <= RADIUS)
        for prices, left in ((near, ours), (PREDICTION, theirs)):
            move = periods.period(proof, periods.greedy, families.request(family, t), prices, left)
            after.update(zip(left, move.left, strict=True))


def _is_stationary(proof: Proof, family: Layout, block: Number) -> None:
    """Definition 1, at any prices. A cut falls after one block, after two, or in the last phase."""
    (later,) = proof.wholes("later")
    prices = proof.several("μ", 2)
    proof.given(not_negative(*prices))
    whole = families.sales(proof, family, prices).reward
    for cut in (block, 2 * block, 3 * block + 38 * later):
        with proof.aside("A cut"):
            proof.given(later >= 0, cut <= family.horizon)
            sides = _window(family, 0, cut), _window(family, cut, family.horizon)
            split = sum(families.sales(proof, side, prices).reward for side in sides)
            proof.show("The cut keeps a share 1 − λ", split >= (1 - LOSS) * whole)


def _ends_as_aa() -> bool:
    problem = carried_over(80)
    step, delta = Fraction(1, 1600), Fraction(1, BLOCKS)
    path = reference.main_algorithm(
        problem, PREDICTION, delta, 0, step, step * problem.horizon, definitions.optimum
    )
    switch = 2 * problem.horizon // BLOCKS
    rest = problem.window(switch, problem.horizon)
    stock = reference.plus(path[switch - 1].remaining, rest.budget)
    return path[switch:] == periods.aa(rest, PREDICTION, step, stock)


def _switch(
    proof: Proof, family: Layout, block: Number, allowance: Number
) -> tuple[Number, Number, Vector, Vector]:
    """The Main Algorithm's reward and time at its switch, and AA's first prices and stock."""
    proof.assume(WHOLE_BLOCKS)
    proof.assume(THEN_AA, tried=_ends_as_aa())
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
    named = [*map(proof.name, ("first₁", "first₂", "stock₁", "stock₂"), rest)]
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

    # fair and poor: the periods since the requests of 4,000 began, and since the poor ones did.
    t, fair, poor = proof.wholes("t fair poor")
    (reward,) = proof.reals("AA")
    prices, left = proof.several("μ", 2), proof.several("left", 2)

    def clocks(t: Number) -> dict[Number, Number]:
        since = larger(switch + t - 2 * block, 0)
        return {fair: since, poor: since - half}

    invariant = (
        all_of(fair == clocks(t)[fair], poor == fair - half),
        all_of(*(between(0, price, 37 * step * t) for price in prices), not_negative(*left)),
        implies(poor <= 0, left[0] == stock[0] - 38 * fair, left[1] == stock[1] - fair),
        implies(poor <= half, reward <= 4000 * smaller(fair, half) + 100 * larger(poor, 0)),
        implies(
            between(0, poor, half),
            left[0] >= stock[0] - 38 * half - poor,
            left[1] <= larger(stock[1] - half - 38 * poor, 38),
        ),
        implies(
            half <= poor,
            reward + top * left[1] <= 4100 * half + top * larger(stock[1] - 39 * half, 38),
        ),
    )
    start = {t: 0, reward: 0, **dict(zip((*prices, *left), (*first_prices, *stock), strict=True))}
    start |= clocks(0)
    with proof.induction("AA after the switch", horizon - switch, start, *invariant) as after:
        proof.show("Its prices stay low", *(15 * price <= 37 for price in prices))
        menu = families.request(family, switch + t)
        move = periods.period(proof, periods.aa, menu, prices, left, (1, 1), step)
        after.update(zip((*prices, *left), (*move.prices, *move.left), strict=True))
        after.update({reward: reward + move.reward, **clocks(t + 1)})

    short = (1 - LOSS) * prd - early - reward
    proof.conclude(
        short >= top * (Fraction(84, 100) * horizon - 38),
        stronger=short >= top * (Fraction(85, 100) * horizon - 38),
    )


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
    tails, benchmark, cost = mixture.in_blocks(proof, blocks, length, share * top, competitive)
    heads, split = mixture.on_heads(proof, length, top, allowance)
    proof.given(split >= (1 - loss) * prd)  # Definition 1

    on_heads = (1 - loss) * prd - 2 * length * top - allowance
    on_tails = benchmark - blocks * cost
    proof.show("Either way", heads >= on_heads, tails >= on_tails)
    expected = chance * heads + (1 - chance) * tails
    promised = chance * on_heads + (1 - chance) * on_tails
    proof.conclude(expected >= promised, stronger=expected > promised)
