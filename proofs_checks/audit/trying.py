"""Run a check while a mutant, or a spy, stands in for the right functions.

A `Judge` is all that a task knows of its check, so an edit to another claim leaves it cached.
"""

from collections.abc import Callable, Sequence
from typing import Any

from proofs_checks.audit.replacing import Function, replaced
from proofs_checks.audit.roster import ROSTER
from proofs_checks.checking.check import Finding, Verdict

Judge = Callable[[str], Finding]  # it is told which mutant is in place, if any
Trial = tuple[Judge, Verdict, str]  # with the verdict on record, and a mutant


def mutants_met(judge: Judge) -> set[str]:
    """Those of the functions that the check calls."""
    called: set[Function] = set()

    def noted(right: Function, /, *given: Any, **named: Any) -> Any:
        called.add(right)
        return right(*given, **named)

    with replaced({right: noted for mutant in ROSTER.values() for right in mutant.replacements}):
        judge("")
    return {name for name, mutant in ROSTER.items() if called & mutant.replacements.keys()}


def catches(judge: Judge, recorded: Verdict, mutant: str) -> bool:
    """Only a refutation counts, or a confirmed run that comes out differently. A crash does not."""
    with replaced(ROSTER[mutant].replacements):
        finding = judge(mutant)
    return finding.broken or finding.verdict == Verdict.REFUTED != recorded


def first_catch(trials: Sequence[Trial]) -> int | None:
    return next((index for index, trial in enumerate(trials) if catches(*trial)), None)


def of_check(finding: Callable[[], Finding], mutant: str) -> Finding:
    return finding()
