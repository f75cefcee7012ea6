"""The proofs of Proposition 5, and of the counterexample to Table 1's entry."""

from bothworlds.reference import Action
from proofs_checks.claims.prop5 import checks
from proofs_checks.claims.prop5.counterexample import equally_accurate_layouts
from proofs_checks.evidence.exact.definitions import Layout
from proofs_checks.evidence.proof import families
from proofs_checks.evidence.proof.prover import Proof
from proofs_checks.evidence.proof.solving import proves
from proofs_checks.evidence.proof.terms import all_of, between, implies, negation


@proves(checks.printed, "m = 1 and whole α*")
def proof(proof: Proof) -> None:
    """For every whole α*, every K > 1 and every length n of a phase, any algorithm's shares of OPT
    in the α* worlds have a weighted mean of at most 1/(α* − (α* − 1)/K). So one share is at most
    that, which tends to 1/α* as K grows."""
    proof.assume(families.RANDOMISED)
    phase, alpha, length = proof.wholes("i α* n")
    (growth,) = proof.reals("K")
    proof.given(alpha >= 1, length >= 1, growth > 1)

    # With rewards of v in its last phase, a world's OPT is at least nv. `ratio` is reward/v.
    value, reward, left, ratio, earlier = proof.reals("v reward left ratio earlier")
    start = {phase: 0, value: 1 / growth, reward: 0, left: length, ratio: 0, earlier: 0}
    invariant = earlier + ratio + left == length, reward == ratio * value, left >= 0, value > 0
    with proof.induction("The phases", alpha, start, *invariant) as after:
        dearer = value * growth
        runs = [(length, (Action(dearer, (1,)),))]
        alone = families.optimum(proof, Layout(runs, (length,)), length)
        proof.show("Selling to this phase alone earns nv", alone >= length * dearer)
        sales = families.sales(proof, Layout(runs, (left,)))
        after.update({value: dearer, reward: reward + sales.reward, left: sales.left[0]})
        after[ratio] = ratio / growth + sales.sold[0]
        after[earlier] = earlier + (1 - 1 / growth) * ratio

    # Each world but the last has had the weight 1 − 1/K.
    mean = (earlier + ratio) / length / (1 + (alpha - 1) * (1 - 1 / growth))
    bound = 1 / (alpha - (alpha - 1) / growth)
    proof.conclude(mean <= bound, stronger=mean < bound)


@proves(checks.table1, "m = 1")
def table1_proof(proof: Proof) -> None:
    """For every even T, every ψ ≤ 1/4T, and any f dear requests with 16 ≤ f ≤ T/2 − 16, both worlds
    meet Assumption 2 and have the error ψ. Any algorithm's two shortfalls add up to at least
    T/2 − 2f − 6."""
    proof.assume(families.RANDOMISED)
    half, few = proof.wholes("k f")
    error, price, share = proof.reals("ψ μ share")
    proof.given(between(16, few, half - 16), error > 0, 8 * error * half <= 1, price >= 0)
    idle, rich = equally_accurate_layouts(half, few, error)
    horizon = proof.name("T", idle.horizon)
    proof.given(share * 2 * horizon == idle.budget[0])  # 1/α*, as the largest use is 2

    idle_optimum = families.optimum(proof, idle, few, half - few, 0, 1)
    rich_optimum = families.optimum(proof, rich, 1, 0, half - 1, 1)
    worlds = (
        (idle, idle_optimum, price <= 1),
        (rich, rich_optimum, all_of(1 + 2 * error < price, price <= 2)),
    )
    for world, optimum, perfect in worlds:
        loss = optimum - families.sales(proof, world, (price,)).reward
        # Proposition 1's constant is between 12 and 24, whichever r̄ it is given.
        proof.show(
            "Assumption 1: the perfect duals end at a distance of ψ from 1 + ψ",
            implies(perfect, loss <= 12),
            implies(negation(perfect), loss > 24),
        )
    prd = families.sales(proof, rich, (1 + error,)).reward

    shared = families.sales(proof, Layout(idle.runs[:2], idle.budget))
    rewards = []
    for world in (idle, rich):
        own = families.sales(proof, Layout(world.runs[2:3], shared.left))
        proof.show("Assumption 2: a unit is left for the last period", own.left[0] >= 1)
        last = families.sales(proof, Layout(world.runs[3:], own.left))
        rewards.append(shared.reward + own.reward + last.reward)
    short = share * idle_optimum - rewards[0] + prd - rewards[1]
    least = horizon / 2 - 2 * few - 6
    proof.conclude(short >= least, stronger=short >= least + 6)
