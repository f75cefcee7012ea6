"""The paper's claims and our own, one file for each: the statement, the counterexample, the checks.

A replay loads these files without NumPy, so they take it from `bothworlds_kit.deferred`.
"""

from importlib import import_module
from types import ModuleType

from proofs_checks.checking.check import Check
from proofs_checks.record import CLAIMS


def module_of(claim: str) -> ModuleType:
    return import_module(f"{__name__}.{claim}")


def certified() -> dict[str, Check]:
    """The checks that write a certificate, by id."""
    values = (value for claim in CLAIMS for value in vars(module_of(claim)).values())
    checks = (value for value in values if isinstance(value, Check))
    return {check.id: check for check in checks if check.certified}
