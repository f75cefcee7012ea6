"""Find the checks, run them, and put their findings beside the record."""

import sys
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import product, starmap

import bothworlds as bw
from bothworlds_kit import Row
from bothworlds_kit.tasks import Settings
from proofs_checks import claims, fidelity, record
from proofs_checks.causes import CAUSES
from proofs_checks.certificates import text_of
from proofs_checks.check import Check, Finding, Outline, Proved, Refutation, Verdict
from proofs_checks.statements import Unmet

FORMAT = 1


@dataclass(frozen=True)
class Result:
    check: Check
    finding: Finding

    def as_row(self) -> Row:
        check, finding = self.check, self.finding
        refutation = (check.proved.backs if check.proved else check).refutation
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
            **(_about(refutation) if refutation else {}),
            **({"proof": _covered(check.proved, finding.outline)} if check.proved else {}),
        }


def _about(refutation: Refutation) -> Row:
    return {
        "cause": refutation.cause.title,
        "needs_ties": refutation.needs_ties,
        "jitter": str(refutation.jitter),
        "changes_with_t": refutation.changes_with_t,
    }


def _covered(proved: Proved, outline: Outline | None) -> Row:
    return {
        "of": proved.backs.id,
        "for": proved.resources,
        "partial": bool(proved.remains),
        "remains": proved.remains,
        "assumptions": outline.assumptions if outline else {},
        "invariants": outline.invariants if outline else {},
    }


def select(names: Sequence[str] = ()) -> list[Check]:
    """The checks with these ids, or of these claims; all of them if none is named."""
    for name in names:
        if name not in (*record.CLAIMS, record.FIDELITY, *record.VERDICTS):
            raise ValueError(
                f"no claim or check is called {name!r}. Claims: {', '.join(record.CLAIMS)}"
            )
    parts = product(record.CLAIMS, ("checks", "proofs"))
    modules = dict.fromkeys([*starmap(claims.module_of, parts), fidelity])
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


def obligation_files(results: Sequence[Result]) -> dict[str, str]:
    return {
        f"{result.check.id}.{number:02}.smt2": text
        for result in results
        if result.finding.outline
        for number, text in enumerate(result.finding.outline.obligations, 1)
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
