"""Put a proof's obligations to z3, and give the verdict."""

from collections.abc import Callable, Sequence
from functools import lru_cache, wraps

import z3

from bothworlds_kit.tasks import Settings
from proofs_checks.check import Check, Evidence, Finding, Proved, Verdict
from proofs_checks.evidence.proof.printing import smtlib
from proofs_checks.evidence.proof.prover import Proof

# For each query, in z3's own count of its work, which does not depend on the machine's speed.
RESOURCE_LIMIT = 5_000_000

Script = Callable[[Proof], None]


@lru_cache(maxsize=4096)  # in an audit, most obligations are the same for each mutant
def answer(query: str, limit: int) -> str:
    """sat, unsat or unknown."""
    # z3's default strategies have timers, and a shared context would remember earlier queries.
    solver = z3.SimpleSolver(ctx=z3.Context())
    solver.set(rlimit=limit)
    solver.from_string(query)
    return str(solver.check())


def _first_fault(queries: Sequence[tuple[str, str]], limit: int) -> tuple[int, str] | None:
    for number, (query, wanted) in enumerate(queries):
        if (found := answer(query, limit)) != wanted:
            return number, found
    return None


def written(script: Script) -> Proof:
    proof = Proof()
    script(proof)
    if not proof.concluded:
        raise TypeError(f"{script.__name__} concludes nothing")
    return proof


def judge(proof: Proof, verdict: Verdict, claimed: str, settings: Settings) -> Finding:
    """A proof that fails says nothing about its claim, and so is inconclusive."""
    wanted = [(one, "unsat") for one in proof.obligations] + [(one, "sat") for one in proof.controls]
    queries = [(smtlib(one.hypotheses, one.goal), expected) for one, expected in wanted]
    (fault,) = settings.map("proof", _first_fault, [(queries, RESOURCE_LIMIT)], ["z3"])
    if fault is None:
        measured = f"all {len(proof.obligations)} obligations hold, and a stronger claim is rejected"
        return Finding(verdict, measured, claimed)
    number, found = fault
    why = {
        "sat": "the solver has a case against",
        "unsat": "the proof is empty, since it also gives",
        "unknown": "the solver gave up on",
    }[found]
    measured = f"not proved: {why} '{wanted[number][0].title}'"
    return Finding(Verdict.INCONCLUSIVE, measured, claimed, broken=found != "unknown")


def proves(backs: Check, resources: str, *, remains: str = "") -> Callable[[Script], Check]:
    """Declare a proof of another check's verdict. Its docstring says exactly what it proves."""

    def declare(script: Script) -> Check:
        @wraps(script)
        def examine(settings: Settings) -> Finding:
            verdict = Verdict.REFUTED if backs.refutation else Verdict.SUPPORTED
            claimed = f"{backs.id} is {verdict} for every T and {resources}"
            if remains:
                claimed += f"; partial, since {remains} remains"
            return judge(written(script), verdict, claimed, settings)

        return Check(examine, Evidence.PROOF, proved=Proved(script, backs, resources, remains))

    return declare
