"""What a check is, and what it returns."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any

from bothworlds_kit import Row
from proofs_checks.checking.causes import Cause
from proofs_checks.checking.statements import Attempt, Given, Sides, Statement, attempt


class Verdict(StrEnum):
    SUPPORTED = "supported"
    REFUTED = "refuted"
    INCONCLUSIVE = "inconclusive"


class Evidence(StrEnum):
    PROOF = "proof"  # a theorem that Coq has accepted
    EXACT = "exact"  # rational arithmetic
    OPTIMAL = "optimal"  # an LP or DP over all online algorithms
    EXHAUSTIVE = "exhaustive"  # all instances of a stated size
    STATISTICAL = "statistical"  # samples, with an interval


@dataclass(frozen=True)
class Finding:
    verdict: Verdict
    measured: str
    claimed: str
    series: list[Row] = field(default_factory=list)  # the numbers behind the verdict
    certificate: Attempt | None = None
    rechecked: bool = False  # of a proof: Coq has built it on this machine
    broken: bool = False  # of a proof: our code does not give a run that Coq has confirmed


class Jitter(StrEnum):
    """What becomes of a counterexample when its rewards get a little noise."""

    NONE = "goes with any jitter"
    VANISHING = "survives jitter that shrinks with T, but not jitter of fixed size"
    FIXED = "survives jitter of fixed size"


@dataclass(frozen=True)
class Refutation:
    """Why a statement fails, and what the counterexample leans on."""

    cause: Cause
    needs_ties: bool  # exact ones, or ones that close as T grows
    jitter: Jitter
    changes_with_t: bool  # its rewards or their probabilities do
    control: Mapping[str, Any]  # arguments for a neighbouring case, on which it must not fire
    subject: str = ""  # what is refuted, if that is not the claim itself

    def __str__(self) -> str:
        ties = "needs ties or near-ties" if self.needs_ties else "needs no ties"
        changes = "a distribution" if self.changes_with_t else "no distribution"
        return f"It {ties}, {self.jitter}, and needs {changes} that changes with T."


@dataclass(frozen=True)
class Proof:
    """Declares that theorems prove another check's verdict. Its variable's name makes its id."""

    backs: "Check"
    resources: str  # for which m
    theorems: Sequence[str]  # of coq/Statements.v, the main one first


@dataclass(frozen=True)
class Check:
    """`examine(settings)` gives the verdict."""

    examine: Callable[..., Finding]
    evidence: Evidence
    refutation: Refutation | None = None
    # For a guarantee about an algorithm: the lazy ones that it is true of too, and why.
    also_true_of: Mapping[str, str] | None = None
    proved: Proof | None = None
    alias: str = ""  # the id that it was asked for by, where that is not its own

    @property
    def claim(self) -> str:
        return self.examine.__module__.rpartition(".")[2]

    @property
    def own_id(self) -> str:
        return f"{self.claim}.{self.examine.__name__}"

    @property
    def id(self) -> str:
        return self.alias or self.own_id

    @property
    def statement(self) -> str:
        return " ".join((self.examine.__doc__ or "").partition("\n\n")[0].split())


Declaration = Callable[[Callable[..., Finding]], Check]


def check(evidence: Evidence) -> Declaration:
    """Declare a check. Its docstring opens with the statement."""
    return lambda examine: Check(examine, evidence)


def guarantee(evidence: Evidence, also_true_of: Mapping[str, str] | None = None) -> Declaration:
    """A check of what an algorithm earns. It must catch every lazy one that it does not excuse."""
    return lambda examine: Check(examine, evidence, also_true_of=also_true_of or {})


def refutation(
    evidence: Evidence,
    cause: Cause,
    *,
    needs_ties: bool,
    jitter: Jitter,
    changes_with_t: bool = False,
    subject: str = "",
    **control: Any,
) -> Declaration:
    """A counterexample. Further keywords are its control, which its docstring describes."""
    details = Refutation(cause, needs_ties, jitter, changes_with_t, control, subject)
    return lambda examine: Check(examine, evidence, details)


def for_all(verdicts: Iterable[Verdict]) -> Verdict:
    """One refuted case refutes a claim; it is supported only if every case is."""
    seen = set(verdicts)
    if Verdict.REFUTED in seen:
        return Verdict.REFUTED
    return Verdict.SUPPORTED if seen == {Verdict.SUPPORTED} else Verdict.INCONCLUSIVE


def holds(condition: object) -> Verdict:
    return Verdict.SUPPORTED if condition else Verdict.REFUTED


def refute(
    statement: Statement, givens: Sequence[Given], describe: Callable[[Sides, int], str]
) -> Finding:
    """Try a counterexample at each size, as a replay would. `describe` gets the largest."""
    found = attempt(statement, givens)
    if found.faults:
        return Finding(Verdict.INCONCLUSIVE, found.faults[0], statement.bound, [], found)
    series = [
        {"horizon": horizon, **{name: float(value) for name, value in sides.items()}}
        for horizon, sides in zip(found.horizons, found.numbers, strict=True)
    ]
    measured = describe(found.numbers[-1], found.horizons[-1])
    return Finding(Verdict.REFUTED, measured, statement.bound, series, found)


def extended(finding: Finding, confirms: bool, measured: str, series: list[Row]) -> Finding:
    """A refutation with what the same family gives at sizes too large for a certificate."""
    if finding.verdict != Verdict.REFUTED:
        return finding
    verdict = Verdict.REFUTED if confirms else Verdict.INCONCLUSIVE
    return replace(finding, verdict=verdict, measured=measured, series=series)
