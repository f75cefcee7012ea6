"""A proof's verdict: our code gives the runs that Coq confirmed, and Coq accepted these sources."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

from bothworlds_kit.files import write_json
from bothworlds_kit.tasks import Settings
from proofs_checks.checking.check import Check, Evidence, Finding, Proof, Verdict
from proofs_checks.proving import building, runs, sources

_FAILURES = ArithmeticError, LookupError, TypeError, ValueError
_faults: dict[str, str] = {}  # of this process's builds, by their sources; empty for a success


def check_of(name: str, proof: Proof) -> Check:
    def examine(settings: Settings, holds: Callable[[runs.Run], bool] = runs.Run.holds) -> Finding:
        finding = rerun(proof, settings, holds)
        if finding.verdict == Verdict.INCONCLUSIVE:
            return finding
        rechecked, fault = _accepted(settings)
        return _unproved(proof, fault) if fault else replace(finding, rechecked=rechecked)

    examine.__module__, examine.__name__ = proof.backs.examine.__module__, name
    stated = sources.theorems()
    examine.__doc__ = " ".join(stated[one].words for one in proof.theorems if one in stated)
    return Check(examine, Evidence.PROOF, proved=proof)


def runs_behind(proof: Proof) -> list[runs.Run]:
    mentioned = sources.mentioned_by(proof.theorems)
    return [run for run in runs.committed() if run.of in mentioned]


def rerun(
    proof: Proof, settings: Settings, holds: Callable[[runs.Run], bool] = runs.Run.holds
) -> Finding:
    """As `replayed`, but runs that have held for this very code are not made again."""
    held: set[int] = set()
    if settings.cache and set(proof.theorems) <= sources.theorems().keys():
        for name in sorted({run.of for run in runs_behind(proof)}):
            key = _holding, name, runs.digest()
            held.update(settings.remembered(partial(_holding, name), *key))
    return replayed(proof, lambda run: run.number in held or holds(run))


def digest() -> str:
    """Of all that a replay reads, besides Python."""
    return (
        building.fingerprint({name: sources.read(name) for name in sources.TRUSTED}) + runs.digest()
    )


def under_mutant(proof: Proof, digest: str, mutant: str) -> Finding:
    """The `digest` is here for the cache's key."""
    return replayed(proof, partial(_holds_under, mutant) if mutant else runs.Run.holds)


@cache  # many proofs share a run
def _holds_under(mutant: str, run: runs.Run) -> bool:
    return run.holds()


def _holding(name: str) -> list[int]:
    """The runs of this definition that our code gives, up to the first on which it fails."""
    numbers = []
    with suppress(*_FAILURES):
        for run in runs.committed():
            if run.of == name and run.holds():
                numbers.append(run.number)
    return numbers


def replayed(proof: Proof, holds: Callable[[runs.Run], bool] = runs.Run.holds) -> Finding:
    """The verdict, if Coq accepts the sources. A failed proof says nothing about its claim."""
    if missing := set(proof.theorems) - sources.theorems().keys():
        return _unproved(proof, f"Statements.v has no theorem {min(missing)}")
    behind = runs_behind(proof)
    for run in behind:
        try:
            if not holds(run):
                fault = f"our code differs from the model on run {run.number}, of {run.of}"
                return replace(_unproved(proof, fault), broken=True)
        except _FAILURES as error:
            return _unproved(proof, f"our code fails on run {run.number}, of {run.of}: {error}")
    verdict = Verdict.REFUTED if proof.backs.refutation else Verdict.SUPPORTED
    measured = f"Coq accepted {proof.theorems[0]} with nothing assumed"
    if behind:
        measured += f", and our code gives the model's {len(behind)} runs"
    return Finding(verdict, measured, _claimed(proof))


def _accepted(settings: Settings) -> tuple[bool, str]:
    """Whether Coq has built the sources here, and why they cannot count as accepted."""
    files, coqc = building.everything(), building.compiler()
    if coqc is None:
        same = building.recorded(building.RECORD, files)
        return False, "" if same else "the sources are not those last built, and Coq is absent"
    record = building.local_record(coqc, files)
    if record.name not in _faults:
        with building.alone(record):
            if settings.cache and building.recorded(record, files):
                return True, ""
            try:
                document = building.build(coqc, files)
            except building.Rejected as error:
                _faults[record.name] = str(error)
            else:
                _faults[record.name] = ""
                if settings.cache:
                    with suppress(ValueError):
                        write_json(record, document)
    return True, _faults[record.name]


def _claimed(proof: Proof) -> str:
    return f"the verdict of {proof.backs.id} at any size, for {proof.resources}"


def _unproved(proof: Proof, fault: str) -> Finding:
    return Finding(Verdict.INCONCLUSIVE, f"not proved: {fault}", _claimed(proof))
