"""What a check is, and what it returns."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import partial
from typing import Any

from bothworlds_kit import Row


class Verdict(StrEnum):
    SUPPORTED = "supported"
    REFUTED = "refuted"
    INCONCLUSIVE = "inconclusive"


class Evidence(StrEnum):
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
    certificate: partial[Row] | None = None  # a claim's two sides, with their arguments


@dataclass(frozen=True)
class Check:
    """`examine(settings)` gives the verdict; with `**control` it must give the opposite one."""

    examine: Callable[..., Finding]
    evidence: Evidence
    control: Mapping[str, Any]

    @property
    def claim(self) -> str:
        return self.examine.__module__.removesuffix(".checks").rpartition(".")[2]

    @property
    def id(self) -> str:
        return f"{self.claim}.{self.examine.__name__}"

    @property
    def statement(self) -> str:
        return " ".join((self.examine.__doc__ or "").partition("\n\n")[0].split())


def check(evidence: Evidence, **control: Any) -> Callable[[Callable[..., Finding]], Check]:
    """Declare a check. Its docstring opens with the statement; the keywords are its control."""
    return lambda examine: Check(examine, evidence, control)


def for_all(verdicts: Iterable[Verdict]) -> Verdict:
    """One refuted case refutes a claim; it is supported only if every case is."""
    seen = set(verdicts)
    if Verdict.REFUTED in seen:
        return Verdict.REFUTED
    return Verdict.SUPPORTED if seen == {Verdict.SUPPORTED} else Verdict.INCONCLUSIVE


def counterexample(violates: bool, *, admissible: bool = True) -> Verdict:
    """An attempt to refute. It can only succeed on an instance that meets the assumptions."""
    return Verdict.REFUTED if violates and admissible else Verdict.INCONCLUSIVE
