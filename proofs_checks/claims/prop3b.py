"""Proposition 3, part 2: mirror descent on adversarial requests.

Formula: MDA ≥ OPT/α* − o(T)

Statement: On any sequence, mirror descent earns a share 1/α* of OPT, up to a lower-order term.

Argument: We test the finite form OPT/α* − MDA ≤ r̄ḡ/(α*ρ) + ‖μ − μ₁‖²/2η + ηTG²/2. Here G bounds
‖φ‖, and μ is the farthest from μ₁ of 0 and the vectors that price one resource j at r̄/(α* ρⱼ). It
follows from steps 1 and 3 of the paper's proof of Lemma 4 and the repaired Lemma 3.
"""

from collections.abc import Callable
from fractions import Fraction

from bothworlds import reference
from bothworlds.reference import Action, Number
from bothworlds_kit.tasks import Settings
from proofs_checks.check import Evidence, Finding, guarantee
from proofs_checks.claims import hard_cases
from proofs_checks.claims.lemma3.proofs import Descent, descent, distance
from proofs_checks.evidence.exact import allowances, definitions
from proofs_checks.evidence.exact.cases import Case
from proofs_checks.evidence.exact.definitions import HALF, phases, unit
from proofs_checks.evidence.proof import periods
from proofs_checks.evidence.proof.families import ALPHA, not_negative
from proofs_checks.evidence.proof.periods import Algorithm, Offer
from proofs_checks.evidence.proof.prover import Proof
from proofs_checks.evidence.proof.solving import proves
from proofs_checks.evidence.proof.terms import all_of, any_of, between, implies, larger, total
from proofs_checks.evidence.search import Space, hunt
from proofs_checks.evidence.tally import Promise

HARD = (
    # Whoever does not raise the price has sold out when the good requests come.
    Case(phases((200, unit(1)), (200, unit(8)), budget=(200,)), (0,), HALF),
    # Whoever does not lower it sells nothing.
    Case(phases((400, unit(2)), budget=(400,)), (3,), Fraction(1, 8)),
    # Whoever lets it fall below 0 takes the wasteful action.
    Case(phases((400, (Action(8, (1,)), Action(1, (2,)))), budget=(1200,)), (0,), Fraction(1, 8)),
)


def competitive_bound(case: Case) -> Promise:
    problem = case.problem
    return Promise(
        Fraction(case.optimum) / definitions.alpha_star(problem),
        allowances.competitive_cost(problem, case.prices, case.step),
        reference.mirror_descent(problem, case.prices, case.step).reward,
    )


@guarantee(
    Evidence.EXHAUSTIVE, {"ignores the prediction": "MDA takes none, and any start will do."}
)
def printed(settings: Settings) -> Finding:
    """MDA earns OPT/α* up to o(T). We test the finite bound that implies it, which is of order
    √T for a step of 1/√T."""
    claimed = "OPT/α* − MDA ≤ r̄ḡ/(α*ρ) + ‖μ−μ₁‖²/2η + ηTG²/2"
    space = Space(longest=2, phase=60, trials=50, long=64)
    return hunt(settings, competitive_bound, space, claimed, hard_cases())


STOPPING = (
    "a stopping time exists: There is a first time τ at which some resource j has less than ḡⱼ "
    "left, or else τ is T. The rival u prices that one resource at top/ρⱼ, and is 0 if there is "
    "none."
)

# What a period is measured against, given another action on its menu and the prices.
Target = Callable[[Offer, Number], Number]


def descent_cost(proof: Proof, run: Descent, horizon: Number, top: Number) -> tuple[Number, ...]:
    """K, and what it is made of: the most that top ḡⱼ/ρⱼ and that ‖u − μ̂‖² can be."""
    stranded, farthest = proof.reals("stranded farthest")
    proof.given(stranded >= 0, top * run.largest_use <= stranded * run.rate)
    return proof.name("K", stranded + run.regret_bound(farthest, horizon)), stranded, farthest


def keeps_up(
    proof: Proof,
    run: Descent,
    horizon: Number,
    top: Number,
    costs: tuple[Number, ...],
    early: Target,
    late: Target,
) -> tuple[Number, Number]:
    """The reward of a run, and the sum of its targets, which is at most K more.

    A target is `early` while every action fits, and then `late`, which is at most `top`.
    """
    cost, stranded, farthest = costs
    t, stop = proof.wholes("t τ")
    price, left, rival, out = proof.vectors("μ left u out")
    reward, targets, regret = proof.reals("reward targets regret")
    proof.assume(STOPPING, between(0, stop, horizon), any_of(out == 0, out == 1))
    proof.assume(STOPPING, rival * run.rate == out * top, distance(run.start, rival) <= farthest)

    def surplus(left: Number, t: Number) -> Number:
        return total(rival * (left - run.rate * (horizon - t)))

    start = {t: 0, reward: 0, targets: 0, regret: 0, price: run.start, left: run.rate * horizon}
    invariant = (
        targets - reward <= regret + surplus(left, t),
        run.regret_is_bounded(regret, price, rival, t),
        not_negative(price, left),
    )
    proof.add_up("At first there is no surplus", surplus(start[left], 0) == 0, using=[])
    with proof.induction("While every action fits", stop, start, *invariant) as after:
        proof.assume(STOPPING, left >= run.largest_use)
        taken, other = periods.offer(proof, "r", "g"), periods.offer(proof, "r*", "g*")
        proof.given(other.use <= run.largest_use)
        target = early(other, price)
        periods.takes(proof, run.algorithm, taken, other, price, left)
        proof.add_up("The other action fits", other.lacks(left) == 0)
        proof.show(
            "So neither it nor declining has a better margin",
            taken.margin(price) >= larger(other.margin(price), 0),
        )
        proof.show("The target", target <= taken.margin(price) + total(price * run.rate))
        then, more = run.move(proof, taken, price, left, rival)
        spent = proof.show("The stock", then.left == left - taken.use)
        proof.add_up(
            "μ·φ is regret and surplus",
            total(price * run.rate) - taken.cost(price)
            == more + surplus(then.left, t + 1) - surplus(left, t),
            using=[spent],
        )
        after.update({reward: reward + taken.reward, targets: targets + target})
        after.update({regret: regret + more, price: then.price, left: then.left})

    proof.assume(STOPPING, implies(out == 1, left < run.largest_use))
    proof.assume(STOPPING, any_of(total(out) == 1, all_of(total(out) == 0, stop == horizon)))
    lost = stranded - top * (horizon - stop)
    proof.add_up("Running out early is a deficit", surplus(left, stop) <= total(out) * lost)
    proof.add_up("Squares", distance(price, rival) >= 0, run.gradient_bound >= 0, using=[])
    proof.show("Up to τ", targets + top * (horizon - stop) - reward <= cost)

    (s,) = proof.wholes("s")
    later, missed = proof.reals("later missed")
    start = {s: 0, later: 0, missed: 0}
    with proof.induction("After τ", horizon - stop, start, missed - later <= top * s) as after:
        taken, other = periods.offer(proof, "r", "g"), periods.offer(proof, "r*", "g*")
        after.update({later: later + taken.reward, missed: missed + late(other, price)})
    return reward + later, targets + missed


def competitive(
    proof: Proof,
    run: Descent,
    horizon: Number,
    top: Number,
    costs: tuple[Number, ...],
    share: Number,
) -> tuple[Number, Number]:
    """The reward, and a share 1/α* of that of any one action from each menu. `top` is r̄/α*."""

    def late(other: Offer, price: Number) -> Number:
        proof.given(share * other.reward <= top)
        return share * other.reward

    def early(other: Offer, price: Number) -> Number:
        small = proof.assume(ALPHA, share * other.use <= run.rate)
        proof.add_up(
            "A share 1/α* of an action costs at most μ·ρ",
            share * other.cost(price) <= total(price * run.rate),
            using=[small, price >= 0],
        )
        return share * other.reward

    return keeps_up(proof, run, horizon, top, costs, early, late)


def prove_competitive(proof: Proof, algorithm: Algorithm) -> None:
    run = descent(proof, algorithm)
    (horizon,) = proof.wholes("T")
    share, top = proof.reals("share top")
    proof.given(horizon >= 0, share > 0, share <= 1, top >= 0)
    costs = descent_cost(proof, run, horizon, top)
    reward, benchmark = competitive(proof, run, horizon, top, costs, share)
    proof.conclude(
        benchmark - reward <= costs[0], stronger=benchmark - reward <= costs[0] - costs[1] / 100
    )


@proves(printed, "any m")
def proof(proof: Proof) -> None:
    """On any requests, OPT/α* − MDA ≤ K = top·max ḡⱼ/ρⱼ + max ‖u − μ̂‖²/2η + ηTG²/2. Here top is
    r̄/α*, and u is 0 or prices one resource j at top/ρⱼ. With η = 1/√T, K is of order √T."""
    prove_competitive(proof, periods.mda)
