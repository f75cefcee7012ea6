"""Supported checks and proofs face the mutants of the functions that they call."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import product
from typing import Any

from bothworlds_kit import Row
from bothworlds_kit.tasks import Settings
from proofs_checks import record, runner
from proofs_checks.audit.replacing import Function, replaced
from proofs_checks.audit.roster import LAZY, ROSTER
from proofs_checks.audit.usual import USUAL
from proofs_checks.checking.check import Check, Finding, Verdict
from proofs_checks.proving import judging
from proofs_checks.proving.runs import Run

FORMAT = 1

Pair = tuple[str, str]  # a check and a mutant


def audited() -> list[Check]:
    """A proof that mentions none of our code, as Lemma 6's, has nothing to catch."""
    return [
        check
        for check in runner.select(record.CLAIMS)
        if (
            judging.runs_behind(check.proved)
            if check.proved
            else record.VERDICTS[check.id] == Verdict.SUPPORTED
        )
    ]


@cache  # many proofs share a run
def _holds(mutant: str, run: Run) -> bool:
    return run.holds()


def _finding(check_id: str, settings: Settings, mutant: str = "") -> Finding:
    (check,) = runner.select([check_id])
    if check.proved:  # no mutant touches what Coq reads
        return judging.replayed(check.proved, partial(_holds, mutant) if mutant else Run.holds)
    return runner.examine(check, settings).finding


def _unchanged(check_id: str, settings: Settings) -> tuple[Verdict, set[str]]:
    """The check's verdict on the right algorithms, and the mutants of functions that it calls."""
    called: set[Function] = set()

    def noted(right: Function, /, *given: Any, **named: Any) -> Any:
        called.add(right)
        return right(*given, **named)

    with replaced({right: noted for mutant in ROSTER.values() for right in mutant.replacements}):
        verdict = _finding(check_id, settings).verdict
    return verdict, {name for name, one in ROSTER.items() if called & one.replacements.keys()}


def catches(check_id: str, mutant: str, settings: Settings) -> bool:
    """Only a refutation counts, or a confirmed run that comes out differently. A crash does not."""
    with replaced(ROSTER[mutant].replacements):
        finding = _finding(check_id, settings, mutant)
    on_record = finding.verdict == record.VERDICTS[check_id]
    return finding.broken or (finding.verdict == Verdict.REFUTED and not on_record)


def _first_catch(pairs: Sequence[Pair], settings: Settings) -> Pair | None:
    return next((pair for pair in pairs if catches(*pair, settings)), None)


@dataclass(frozen=True)
class Audit:
    caught_by: dict[str, list[str]]  # for each mutant
    failing: list[str]  # checks that do not support the right algorithms, and so cannot count

    def catches_of(self, check: Check) -> list[str]:
        return [name for name, checks in self.caught_by.items() if check.id in checks]

    @property
    def faults(self) -> list[str]:
        faults = [f"{check} does not support the right algorithms" for check in self.failing]
        faults += [f"'{name}' survives" for name, checks in self.caught_by.items() if not checks]
        # A run can differ where its claim stays true, so it does not relieve the other checks.
        proofs = {check.id for check in audited() if check.proved}
        only_proofs = (n for n, ids in self.caught_by.items() if ids and proofs.issuperset(ids))
        faults += [f"'{name}' breaks only proofs" for name in only_proofs]
        lazy = [name for name, mutant in ROSTER.items() if mutant.kind == LAZY]
        for check in audited():
            caught = self.catches_of(check)
            if not caught:
                faults.append(f"{check.id} catches nothing")
            if check.also_true_of is not None:
                missed = (name for name in lazy if name not in (*caught, *check.also_true_of))
                faults += [f"{check.id} passes '{name}', and gives no reason" for name in missed]
        return faults

    def document(self) -> Row:
        mutants = [
            {"name": name, "kind": ROSTER[name].kind, "caught_by": checks}
            for name, checks in self.caught_by.items()
        ]
        return {"format": FORMAT, "mutants": mutants, "faults": self.faults}


def audit(settings: Settings) -> Audit:
    """The full profile tries every pair. The quick one finds the same faults with fewer."""
    # Replacements hold in one process only, and what is computed under them must not be cached.
    inner = Settings(settings.profile, settings.seed, jobs=1, cache=False, quiet=True)
    outer = replace(settings, isolated=True)
    checks = {check.id: check for check in audited()}
    unchanged = outer.map("right algorithms", _unchanged, product(checks, [inner]))
    faces = {
        check: met
        for check, (verdict, met) in zip(checks, unchanged, strict=True)
        if verdict == record.VERDICTS[check]
    }
    pairs = [(check, name) for name in ROSTER for check, met in faces.items() if name in met]
    caught: set[Pair] = set()

    def try_each(label: str, queues: Iterable[list[Pair]]) -> None:
        tasks = ((queue, inner) for queue in queues if queue)
        caught.update(filter(None, outer.map(label, _first_catch, tasks)))

    def comes_first(check: str, name: str) -> bool:
        lazy = ROSTER[name].kind == LAZY and checks[check].also_true_of is not None
        return settings.profile == "full" or lazy or name in USUAL.get(check, ())

    try_each("wrong algorithms", ([pair] for pair in pairs if comes_first(*pair)))
    rest = [pair for pair in pairs if not comes_first(*pair)]
    idle = [check for check in faces if all(check != other for other, _ in caught)]
    try_each("idle checks", ([p for p in rest if p[0] == check] for check in idle))
    rest.sort(key=lambda pair: bool(checks[pair[0]].proved))
    done = {name for check, name in caught if not checks[check].proved}
    try_each("survivors", ([p for p in rest if p[1] == one] for one in ROSTER if one not in done))

    caught_by = {name: [check for check in faces if (check, name) in caught] for name in ROSTER}
    return Audit(caught_by, [check for check in checks if check not in faces])
