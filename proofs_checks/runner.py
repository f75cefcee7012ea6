"""Find the checks, run them, and put their findings beside the record."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cache, partial

from bothworlds_kit import Row
from bothworlds_kit.tasks import Settings
from proofs_checks import claims, fidelity, record
from proofs_checks.certificates.replaying import text_of
from proofs_checks.checking.causes import Refutation
from proofs_checks.checking.check import Check, Finding, Proof, Verdict
from proofs_checks.checking.scenes import Scene
from proofs_checks.proving import judging
from proofs_checks.proving.runs import Run

FORMAT = 1


@dataclass(frozen=True)
class Result:
    check: Check
    finding: Finding

    def scene(self) -> Scene | None:
        """The runs on its counterexample, if that has refuted the claim."""
        found = self.finding.certificate
        return found.scene() if found and self.finding.verdict == Verdict.REFUTED else None

    def as_row(self, *, local: bool = True) -> Row:
        """Unless `local`, it does not say whether this machine has Coq."""
        check, finding = self.check, self.finding
        refutation = check.backed.refutation
        measured = finding.measured
        if local and check.proved and finding.verdict != Verdict.INCONCLUSIVE:
            measured = f"{'' if finding.rechecked else 'not '}rechecked here; {measured}"
        return {
            "id": check.id,
            **({"alias_of": check.own_id} if check.alias else {}),
            "verdict": str(finding.verdict),
            "evidence": str(check.evidence),
            "summary": f"Measured: {measured}. Claimed: {finding.claimed}.",
            "recorded": str(record.VERDICTS[check.own_id]),
            "statement": check.statement,
            "measured": measured,
            "claimed": finding.claimed,
            "series": finding.series,
            **(_about(refutation) if refutation else {}),
            **({"proof": _covered(check.proved, finding)} if check.proved else {}),
        }


def _about(refutation: Refutation) -> Row:
    return {
        "cause": refutation.cause.title,
        "needs_ties": refutation.needs_ties,
        "jitter": str(refutation.jitter),
        "changes_with_t": refutation.changes_with_t,
    }


def _covered(proof: Proof, finding: Finding) -> Row:
    """Earlier releases had partial proofs with assumptions, and their keys stay."""
    return {
        "of": proof.backs.id,
        "for": proof.resources,
        "partial": False,
        "remains": "",
        "assumptions": {},
        "invariants": {},
        "theorem": proof.theorems[0],
        "rechecked": finding.rechecked,
    }


@cache
def _declared() -> dict[str, Check]:
    modules = [*map(claims.module_of, record.CLAIMS), fidelity]
    checks = (
        judging.check_of(name, value) if isinstance(value, Proof) else value
        for module in modules
        for name, value in vars(module).items()
        if isinstance(value, Check | Proof)
    )
    return {check.id: check for check in checks}


def select(names: Sequence[str] = (), *, aliases: bool = False) -> list[Check]:
    """The checks with these ids, or of these claims; all of them if none is named.

    One comes under an alias as well if that is named, or `aliases` is set.
    """
    for name in names:
        if name not in (*record.CLAIMS, record.FIDELITY, *record.VERDICTS, *record.ALIASES):
            raise ValueError(
                f"no claim or check is called {name!r}. Claims: {', '.join(record.CLAIMS)}"
            )
    declared, chosen = _declared(), []
    for claim in (*record.CLAIMS, record.FIDELITY):
        whole = not names or claim in names
        chosen += [c for c in declared.values() if c.claim == claim and (whole or c.id in names)]
        chosen += [
            replace(declared[target], alias=alias)
            for alias, target in record.ALIASES.items()
            if alias.startswith(f"{claim}.") and (alias in names or (aliases and whole))
        ]
    return chosen


def examine(check: Check, settings: Settings, holds: Callable[[Run], bool] = Run.holds) -> Result:
    declared = _declared().get(check.own_id)
    if check.proved:
        finding = check.finding(settings, holds)
    elif declared and declared.examine is check.examine:
        compute = partial(check.finding, settings)
        finding = settings.remembered(compute, declared, lasting=_is_conclusive)
    else:
        finding = check.finding(settings)
    return Result(check, finding)


def _is_conclusive(finding: Finding) -> bool:
    return finding.verdict != Verdict.INCONCLUSIVE  # a solver may only have run out of time


def examine_all(checks: Sequence[Check], settings: Settings) -> list[Result]:
    findings: dict[str, Finding] = {}
    holds = cache(Run.holds)  # many proofs share a run
    for number, check in enumerate(checks, 1):
        print(f"[{number}/{len(checks)}] {check.id}", file=sys.stderr, flush=True)
        if check.own_id not in findings:
            findings[check.own_id] = examine(check, settings, holds).finding
    return [Result(check, findings[check.own_id]) for check in checks]


def certificate_files(results: Sequence[Result]) -> dict[str, str]:
    return {
        f"{result.check.id}.json": text_of(result.check.id, result.finding.certificate)
        for result in results
        if result.finding.certificate and result.finding.verdict == Verdict.REFUTED
    }


def document(results: Sequence[Result], settings: Settings) -> Row:
    refutations = (result.check.backed.refutation for result in results)
    causes = dict.fromkeys(refutation.cause for refutation in refutations if refutation)
    return {
        "format": FORMAT,
        "profile": settings.profile,
        "seed": settings.seed,
        "causes": [*map(asdict, causes)],
        "checks": [result.as_row() for result in results],
    }
