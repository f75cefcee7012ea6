"""The paper's claims. Each is one file, or a folder if something in it is refuted:

- `__init__.py` says in words what is claimed, why it fails and how it is repaired.
- `counterexample.py` has the instances, and the claim as a `statement`. A replay loads it, so it
  needs only the standard library.
- `checks.py` gives the verdicts, and names the theorems of `coq/Statements.v` that prove them.

A claim may declare `CERTIFIED`, the statement that replays each check's certificate, and `HARD`,
cases that every search must try.
"""

from importlib import import_module
from types import ModuleType

from proofs_checks.checking.statements import Statement
from proofs_checks.evidence.exact.cases import Case
from proofs_checks.record import CLAIMS


def module_of(claim: str) -> ModuleType:
    return import_module(f"{__name__}.{claim}")


def certified() -> dict[str, Statement]:
    """By check id."""
    return {
        f"{claim}.{check}": statement
        for claim in CLAIMS
        for check, statement in getattr(module_of(claim), "CERTIFIED", {}).items()
    }


def hard_cases() -> list[Case]:
    return [case for claim in CLAIMS for case in getattr(module_of(claim), "HARD", ())]
