"""Put a proof's obligations to z3, and give the verdict."""

from collections.abc import Callable, Sequence
from functools import lru_cache, wraps

import z3

from bothworlds_kit.tasks import Settings
from proofs_checks.check import Check, Evidence, Finding, Outline, Proved, Verdict
from proofs_checks.evidence.proof.printing import formulas, smtlib
from proofs_checks.evidence.proof.prover import Obligation, Proof

# For each query, in z3's own count of its work, which does not depend on the machine's speed.
# The hardest query takes about a tenth of it.
RESOURCE_LIMIT = 50_000_000

Script = Callable[[Proof], None]


@lru_cache(maxsize=4096)  # in an audit, most obligations are the same for each mutant
def answer(query: str, limit: int) -> str:
    """sat, unsat or unknown."""
    # z3's default strategies have timers, and a shared context would remember earlier queries.
    context = z3.Context()
    multiply_out = z3.With("simplify", som=True, ctx=context)
    steps = multiply_out, "propagate-values", "solve-eqs", multiply_out, "smt"
    solver = z3.Then(*steps, ctx=context).solver()
    solver.set(rlimit=limit, ctrl_c=False)  # it would answer Ctrl-C with "unknown"
    solver.from_string(query)
    return str(solver.check())


def _first_fault(queries: Sequence[tuple[str, str]], limit: int) -> tuple[int, str] | None:
    for number, (query, wanted) in enumerate(queries):
        if (found := answer(query, limit)) != wanted:
            return number, found
    return None


def _decided(fault: tuple[int, str] | None) -> bool:
    return fault is None or fault[1] != "unknown"


def written(script: Script) -> Proof:
    proof = Proof()
    script(proof)
    if not proof.concluded:
        raise TypeError(f"{script.__name__} concludes nothing")
    return proof


def _query(obligation: Obligation) -> str:
    return smtlib(obligation.hypotheses, obligation.goal)


def outline(proof: Proof) -> Outline:
    return Outline(
        {title: formulas(parts) for title, parts in proof.invariants.items()},
        proof.assumptions,
        [f"; {one.title}\n{_query(one)}" for one in proof.obligations],
    )


def judge(script: Script, verdict: Verdict, claimed: str, settings: Settings) -> Finding:
    """A proof that fails says nothing about its claim, and so is inconclusive."""
    try:
        proof = written(script)
    except (TypeError, ValueError, ArithmeticError, LookupError) as error:
        # A changed reference may fail on unknowns, as by rounding one.
        return Finding(Verdict.INCONCLUSIVE, f"not proved: {error}", claimed)
    text = outline(proof)
    # Without their titles, the queries that two proofs share are solved once.
    queries = [(one.partition("\n")[2], "unsat") for one in text.obligations]
    queries += [(_query(one), "sat") for one in proof.controls]
    (fault,) = settings.map(
        "proof", _first_fault, [(queries, RESOURCE_LIMIT)], ["z3"], lasting=_decided
    )
    if fault is None and proof.unmet:
        measured = f"not proved: a run in fractions contradicts '{proof.unmet[0]}'"
        return Finding(Verdict.INCONCLUSIVE, measured, claimed, outline=text)
    if fault is None:
        measured = f"{len(proof.obligations)} obligations hold, and a stronger claim is rejected"
        return Finding(verdict, measured, claimed, outline=text)
    number, found = fault
    title = [*proof.obligations, *proof.controls][number].title
    why = {
        "sat": "the solver has a case against",
        "unsat": "it is empty, since it also gives",
        "unknown": "the solver gave up on",
    }[found]
    measured = f"not proved: {why} '{title}'"
    return Finding(Verdict.INCONCLUSIVE, measured, claimed, outline=text, broken=found != "unknown")


def proves(backs: Check, resources: str, *, remains: str = "") -> Callable[[Script], Check]:
    """Declare a proof of another check's verdict. Its docstring says exactly what it proves."""

    def declare(script: Script) -> Check:
        @wraps(script)
        def examine(settings: Settings) -> Finding:
            verdict = Verdict.REFUTED if backs.refutation else Verdict.SUPPORTED
            claimed = f"the verdict of {backs.id} at any size, for {resources}"
            if remains:
                claimed = f"partial: {backs.id} for {resources}, up to {remains}"
            return judge(script, verdict, claimed, settings)

        return Check(examine, Evidence.PROOF, proved=Proved(script, backs, resources, remains))

    return declare
