"""The checks that give Theorem 1, part 2 its verdicts."""

from collections.abc import Iterable
from fractions import Fraction

from bothworlds.reference import Number, Problem, Vector
from bothworlds_kit.tasks import Settings
from proofs_checks.checking import causes
from proofs_checks.checking.check import (
    Evidence,
    Finding,
    Jitter,
    Proof,
    guarantee,
    refutation,
    refute,
)
from proofs_checks.checking.statements import Sides, Statement
from proofs_checks.claims.theorem1b.counterexample import (
    carried_over,
    main_against_both,
    main_against_prd,
    quiet_burst,
)
from proofs_checks.claims.theorem1b.switch import trials_of_the_switch
from proofs_checks.evidence.exact.assumptions import RADIUS, epsilon
from proofs_checks.evidence.exact.definitions import HALF
from proofs_checks.evidence.sampling.phased import tallies
from proofs_checks.evidence.tally import finding_of

DELTA = Fraction(1, 20)


def _refute(statement: Statement, instances: Iterable[Problem], prediction: Vector) -> Finding:
    def describe(found: Sides, horizon: int) -> str:
        prd, main = (
            float(found[key] * DELTA / found["right"]) for key in ("prd", "main_algorithm")
        )
        loss = float(found["lambda"])
        return f"λ={loss:.3f} and δ=0.05; PRD earns {prd:.3f} r̄T, Main {main:.3f} r̄T at T={horizon}"

    givens = [
        {
            "instance": instance,
            "prediction": prediction,
            "delta": DELTA,
            "steps": (Fraction(1, instance.horizon), epsilon(instance.horizon) / instance.horizon),
            "radius": RADIUS,
        }
        for instance in instances
    ]
    return refute(statement, givens, describe)


@refutation(Evidence.EXACT, causes.CARRIED, needs_ties=False, jitter=Jitter.FIXED, poor=0)
def printed(settings: Settings, poor: Number = 100) -> Finding:
    """Under Assumptions 1 and 2, on (λ, δ)-stationary requests the Main Algorithm falls short of
    (1 − λ) max{OPT/α*, PRD} by at most δ r̄ T + o(T).

    Control: the poor requests are left out.
    """
    return _refute(main_against_prd, (carried_over(t, poor) for t in (760, 1520, 3040)), (0, 0))


@refutation(
    Evidence.EXACT, causes.NEAR_TIES, needs_ties=True, jitter=Jitter.VANISHING, prediction=(HALF,)
)
def tied(settings: Settings, prediction: Vector = (1,)) -> Finding:
    """The same claim with one resource, whenever the switch comes.

    Control: a perfect prediction below the burst's reward.
    """
    return _refute(main_against_both, map(quiet_burst, (40, 160, 640)), prediction)


@guarantee(
    Evidence.STATISTICAL,
    {"never moves": "It is then PRD under the same release, and it still switches."},
)
def switch(settings: Settings) -> Finding:
    """On requests of one unit, in blocks too short for its step to move, the Main Algorithm
    spends only what was released. Up to the switch it is within 2δ r̄T + L √T ln T of OPT on those
    periods, and within r̄ for each close call of PRD under the same release. After the switch it
    is as near to PRD on the rest."""
    found = tallies(settings, trials_of_the_switch, settings.pick(90, 600))
    return finding_of(found, "{} parts of runs", "each part ≥ its benchmark − its allowance")


proof = Proof(printed, "m = 2", ["theorem1b_is_false", "theorem1b_counterexample"])
tied_proof = Proof(tied, "m = 1", ["theorem1b_tied"])
