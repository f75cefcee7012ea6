"""The paper's claims. Each is one file, or a folder if something in it is refuted:

- `__init__.py` says in words what is claimed, why it fails and how it is repaired.
- `counterexample.py` has the instances, and the claim as a `statement`. A replay loads it, so it
  needs only the standard library.
- `checks.py` gives the verdicts, and names the theorems of `coq/Statements.v` that prove them.

A claim may declare `CERTIFIED`, the statement that replays each check's certificate, and `HARD`,
cases that every search must try.
"""

from importlib import import_module
from importlib.resources import files
from types import ModuleType

from proofs_checks.checking.statements import Statement
from proofs_checks.evidence.exact.cases import Case
from proofs_checks.record import CLAIMS


def module_of(claim: str, part: str = "") -> ModuleType:
    """One part of a claim's folder if it has that part, or else the claim itself."""
    in_folder = files(__name__).joinpath(claim, f"{part}.py").is_file()
    return import_module(f"{__name__}.{claim}.{part}" if in_folder else f"{__name__}.{claim}")


def certified() -> dict[str, Statement]:
    """By check id."""
    return {
        f"{claim}.{check}": statement
        for claim in CLAIMS
        if files(__name__).joinpath(claim).is_dir()
        for check, statement in module_of(claim, "counterexample").CERTIFIED.items()
    }


def hard_cases() -> list[Case]:
    modules = (module_of(claim, "counterexample") for claim in CLAIMS)
    return [case for module in modules for case in getattr(module, "HARD", ())]
