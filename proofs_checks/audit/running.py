"""Supported checks and proofs face the mutants of the functions that they call."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import product

from bothworlds_kit import Row
from bothworlds_kit.tasks import Settings
from proofs_checks import record, runner
from proofs_checks.audit import trying
from proofs_checks.audit.roster import LAZY, ROSTER
from proofs_checks.audit.usual import USUAL
from proofs_checks.checking.check import Check, Verdict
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


def _judge(check: Check, settings: Settings) -> trying.Judge:
    if check.proved:  # no mutant touches what Coq reads
        return partial(judging.under_mutant, check.proved, judging.digest())
    # Replacements hold in one process only, and what is computed under them must not be cached.
    inner = Settings(settings.profile, settings.seed, jobs=1, cache=False, quiet=True)
    return partial(trying.of_check, partial(Check.finding, check, inner))


def _is_on_record(check: Check, settings: Settings, holds: Callable[[Run], bool]) -> bool:
    proof = check.proved
    finding = (
        judging.rerun(proof, settings, holds) if proof else runner.examine(check, settings).finding
    )
    return finding.verdict == record.VERDICTS[check.id]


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
    outer, checks = replace(settings, isolated=True), {check.id: check for check in audited()}
    holds = cache(Run.holds)  # many proofs share a run
    sound = [name for name, check in checks.items() if _is_on_record(check, settings, holds)]
    judges = {name: _judge(checks[name], settings) for name in sound}
    tried: set[Pair] = set()
    caught: set[Pair] = set()

    def try_each(label: str, queues: Iterable[list[Pair]]) -> None:
        listed = [queue for queue in queues if queue]
        tasks = [([(judges[c], record.VERDICTS[c], name) for c, name in q],) for q in listed]
        for queue, index in zip(listed, outer.map(label, trying.first_catch, tasks), strict=True):
            tried.update(queue if index is None else queue[: index + 1])
            caught.update(() if index is None else [queue[index]])

    def untried(among: list[str]) -> list[Pair]:
        """Only a mutant of what a check calls can be caught by it. Finding those takes a run."""
        met = outer.map("calls", trying.mutants_met, [(judges[check],) for check in among])
        pairs = ((c, name) for name in ROSTER for c, m in zip(among, met, strict=True) if name in m)
        return [pair for pair in pairs if pair not in tried]

    def comes_first(check: str, name: str) -> bool:
        lazy = ROSTER[name].kind == LAZY and checks[check].also_true_of is not None
        return lazy or name in USUAL.get(check, ())

    first = [pair for pair in product(sound, ROSTER) if comes_first(*pair)]
    pairs = untried(sound) if settings.profile == "full" else first
    try_each("wrong algorithms", ([pair] for pair in pairs))
    idle = [check for check in sound if all(check != other for other, _ in caught)]
    rest = untried(idle)
    try_each("idle checks", ([pair for pair in rest if pair[0] == check] for check in idle))
    if surviving := ROSTER.keys() - {name for check, name in caught if not checks[check].proved}:
        rest = sorted(untried(sound), key=lambda pair: bool(checks[pair[0]].proved))
        try_each("survivors", ([p for p in rest if p[1] == name] for name in sorted(surviving)))

    caught_by = {name: [check for check in sound if (check, name) in caught] for name in ROSTER}
    return Audit(caught_by, [check for check in checks if check not in sound])
