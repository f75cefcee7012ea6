"""Observation 1: stationarity carries over to OPT.

Formula: OPT(before the cut) + OPT(after it) ≥ (1 − λ) OPT

Statement: If no cut costs any fixed price more than a share λ of its reward, then no cut costs OPT
more than that share.

Counterexample: Rewards 1, 1, 1, 1, idle, idle, idle, 2, with a budget of 4 and one cut in the
middle. A price up to 1 earns 4 with the cut and without, and a higher one earns the same either
way too, so λ = 0. OPT is 5, and the two halves earn 2 + 2. Repeating each period k times makes the
loss k.

Repair: Allow for the gap between OPT and the best fixed price. Each side's optimum is at least what
that price earns there, and those two rewards add up to at least 1 − λ of its whole reward. General
position makes the gap a constant, and not 0: with a budget of 4, the requests 6 for 1 unit, 8 for
3, 9 for 1 and 3 for 3 have λ = 0, and the cut keeps 15 of 17.
"""

from bothworlds.reference import Number, Problem
from bothworlds_kit.tasks import Settings
from proofs_checks.checking import causes
from proofs_checks.checking.check import Evidence, Finding, Jitter, Proof, check, refutation, refute
from proofs_checks.checking.statements import Sides, require, statement
from proofs_checks.claims.prop1 import ones_then_twos
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.cases import Case
from proofs_checks.evidence.exact.definitions import HALF, phases, unit
from proofs_checks.evidence.search import Space, hunt
from proofs_checks.evidence.tally import Promise


def late_request(k: int, worth: int = 2) -> Problem:
    """No fixed price can save a unit for the end, so no price notices a cut."""
    return phases((4 * k, unit(1)), (3 * k, ()), (k, unit(worth)), budget=(4 * k,))


@statement("the optima on the two sides of a cut add up to (1 − λ) OPT")
def split_optimum(instance: Problem, delta: Number) -> Sides:
    """left: (1 - lambda) OPT. right: the least sum of the optima on the two sides of a cut."""
    require((delta * instance.horizon) % 1 == 0, "δT is a whole number")
    loss = definitions.stationarity(instance, delta)
    split = definitions.worst_split(instance, delta, definitions.optimum)
    return {"left": (1 - loss) * definitions.optimum(instance), "right": split, "lambda": loss}


CERTIFIED = {"printed": split_optimum}
HARD = (Case(late_request(3), (1,)),)


def printed_bound(case: Case) -> tuple[Number, Number]:
    found = split_optimum.sides(case.problem, case.delta)
    return found["left"], found["right"]


@refutation(Evidence.EXACT, causes.TIES, needs_ties=True, jitter=Jitter.NONE, worth=1)
def printed(settings: Settings, worth: int = 2) -> Finding:
    """Cutting a (λ, δ)-stationary sequence in two keeps a share 1 − λ of OPT.

    Control: the late requests are worth 1, so that a perfect dual exists.
    """
    return refute(
        split_optimum,
        [{"instance": late_request(k, worth), "delta": HALF} for k in (1, 4, 16)],
        lambda n, t: f"λ={n['lambda']}, yet the cut keeps {n['right']} of {n['left']} at T={t}",
    )


def repaired_bound(case: Case) -> Promise:
    kept, split = printed_bound(case)
    return Promise(kept, case.optimum - definitions.best_fixed_reward(case.problem), split)


@check(Evidence.EXHAUSTIVE)
def repaired(settings: Settings) -> Finding:
    """It holds up to the gap between OPT and the best fixed price, which is at most
    Proposition 1's constant when a perfect dual exists."""
    space = Space(resources=(1,), phase=8, priced=False, trials=60)
    known = (Case(ones_then_twos(10), (1,)), *HARD)
    return hunt(settings, repaired_bound, space, "(1−λ) OPT ≤ split OPT + gap", known)


proof = Proof(printed, "m = 1", ["observation1_is_false", "observation1_counterexample"])
repaired_proof = Proof(repaired, "any m", ["observation1_repaired"])
