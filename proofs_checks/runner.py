"""Find the checks, run them, and put their findings beside the record."""

import sys
from collections.abc import Sequence
from dataclasses import asdict, dataclass

import bothworlds as bw
from bothworlds_kit import Row
from bothworlds_kit.tasks import Settings
from proofs_checks import claims, fidelity, record
from proofs_checks.causes import CAUSES
from proofs_checks.certificates import text_of
from proofs_checks.check import Check, Finding, Refutation, Verdict
from proofs_checks.statements import Unmet

FORMAT = 1


@dataclass(frozen=True)
class Result:
    check: Check
    finding: Finding

    def as_row(self) -> Row:
        check, finding = self.check, self.finding
        return {
            "id": check.id,
            "verdict": str(finding.verdict),
            "evidence": str(check.evidence),
            "summary": f"Measured: {finding.measured}. Claimed: {finding.claimed}.",
            "recorded": str(record.VERDICTS[check.id]),
            "statement": check.statement,
            "measured": finding.measured,
            "claimed": finding.claimed,
            "series": finding.series,
            **(_about(check.refutation) if check.refutation else {}),
        }


def _about(refutation: Refutation) -> Row:
    return {
        "cause": refutation.cause.title,
        "needs_ties": refutation.needs_ties,
        "jitter": str(refutation.jitter),
        "changes_with_t": refutation.changes_with_t,
    }


def select(names: Sequence[str] = ()) -> list[Check]:
    """The checks with these ids, or of these claims; all of them if none is named."""
    for name in names:
        if name not in (*record.CLAIMS, record.FIDELITY, *record.VERDICTS):
            raise ValueError(
                f"no claim or check is called {name!r}. Claims: {', '.join(record.CLAIMS)}"
            )
    modules = [claims.module_of(claim, "checks") for claim in record.CLAIMS] + [fidelity]
    checks = [
        value for module in modules for value in vars(module).values() if isinstance(value, Check)
    ]
    return [check for check in checks if not names or check.claim in names or check.id in names]


def examine(check: Check, settings: Settings) -> Result:
    try:
        return Result(check, check.examine(settings))
    except (bw.SolverError, Unmet) as error:
        return Result(check, Finding(Verdict.INCONCLUSIVE, f"not shown: {error}", check.statement))


def examine_all(checks: Sequence[Check], settings: Settings) -> list[Result]:
    results = []
    for number, check in enumerate(checks, 1):
        print(f"[{number}/{len(checks)}] {check.id}", file=sys.stderr, flush=True)
        results.append(examine(check, settings))
    return results


def certificate_files(results: Sequence[Result]) -> dict[str, str]:
    return {
        f"{result.check.id}.json": text_of(result.check.id, result.finding.certificate)
        for result in results
        if result.finding.certificate and result.finding.verdict == Verdict.REFUTED
    }


def document(results: Sequence[Result], settings: Settings) -> Row:
    rows = [result.as_row() for result in results]
    named = {row.get("cause") for row in rows}
    return {
        "format": FORMAT,
        "profile": settings.profile,
        "seed": settings.seed,
        "causes": [asdict(cause) for cause in CAUSES if cause.title in named],
        "checks": rows,
    }
