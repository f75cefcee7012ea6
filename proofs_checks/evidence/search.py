"""Look for a violation of a statement about single instances.

First every small instance is tried, then the known hard ones, and then Hypothesis climbs towards
the largest ratio of left side to right side, and shrinks any violation that it finds.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice, product

import hypothesis
from hypothesis import strategies as st
from hypothesis.configuration import set_hypothesis_home_dir

from bothworlds.reference import Action, Menu, Number, Problem, Vector
from bothworlds_kit.cache import cache_folder
from bothworlds_kit.tasks import Settings, generator, seeded_globals
from proofs_checks.check import Finding, Verdict
from proofs_checks.evidence.exact.cases import Case
from proofs_checks.evidence.exact.definitions import unit

# Returns (left, right) of "left <= right", or None where the statement does not apply.
Statement = Callable[[Case], tuple[Number, Number] | None]


@dataclass(frozen=True)
class Space:
    """Where to look. Searched instances are a few phases, each repeating one request."""

    resources: tuple[int, ...] = (1, 2)
    longest: int = 6  # of the enumerated sequences with one resource
    phase: int = 30  # the most periods in a phase
    priced: bool = True  # whether the statement mentions prices
    trials: int = 100  # for each shard of the search

    def small(self) -> Iterator[Case]:
        """All sequences of even length over three requests (one resource) or four (two)."""
        first = Action(1, (1, 0))
        second = Action(1, (0, 1))
        alphabets = {
            1: [unit(0), unit(1), unit(2)],
            2: [(), (first,), (Action(2, (1, 0)), second), (Action(3, (1, 2)),)],
        }
        for m in sorted(set(self.resources) & set(alphabets)):
            for half in range(1, (self.longest if m == 1 else 4) // 2 + 1):
                for requests in product(alphabets[m], repeat=2 * half):
                    for price in (1, Fraction(3, 2)) if self.priced else (0,):
                        yield Case(Problem(requests, (half,) * m), (price,) * m)

    def cases(self) -> st.SearchStrategy[Case]:
        # Bounds stay below 100: Hypothesis mixes in larger constants from whatever modules are
        # loaded, which would make the search depend on the process that runs it.
        def build(m: int) -> st.SearchStrategy[Case]:
            use = st.tuples(*[st.sampled_from([1, 0, 2] if m > 1 else [1, 1, 1, 2, 3])] * m).filter(
                any
            )
            menu = st.lists(st.builds(Action, st.integers(1, 8), use), max_size=2).map(tuple)
            return st.builds(
                _phased_case,
                st.lists(st.tuples(menu, st.integers(1, self.phase)), min_size=1, max_size=4),
                st.tuples(*[st.integers(1, 8)] * m),
                st.tuples(*[st.integers(0, 12).map(lambda n: Fraction(n, 2))] * m),
                st.sampled_from([Fraction(1, n) for n in (2, 8, 64, 1024)]),
                st.sampled_from([Fraction(1, n) for n in (2, 4, 10)]),
            )

        return st.one_of([build(m) for m in self.resources])


def _phased_case(
    phases: list[tuple[Menu, int]], eighths: Vector, prices: Vector, step: Fraction, delta: Number
) -> Case:
    requests = tuple(menu for menu, length in phases for _ in range(length))
    requests += ((),) * (-len(requests) % int(1 / delta))  # so that delta T is whole
    budget = tuple(math.ceil(Fraction(share * len(requests), 8)) for share in eighths)
    return Case(Problem(requests, budget), prices, step, delta)


@dataclass
class Tally:
    """How many cases a statement applied to, and the one that came closest to breaking it."""

    tried: int = 0
    tightest: float = -math.inf  # left / right
    worst: Case | None = None
    broken: bool = False

    def add(self, statement: Statement, case: Case) -> tuple[bool, float]:
        sides = statement(case)
        if sides is None:
            return False, -1.0
        left, right = sides
        ratio = float(left / right) if right > 0 else math.inf if left > right else 0.0
        self.tried += 1
        # While shrinking, later violations are simpler, and so replace earlier ones.
        if left > right or (ratio > self.tightest and not self.broken):
            self.tightest, self.worst, self.broken = ratio, case, left > right
        return bool(left > right), ratio


def try_all(
    statement: Statement, cases: Space | Sequence[Case], part: int = 0, parts: int = 1
) -> Tally:
    tally = Tally()
    for case in islice(cases.small() if isinstance(cases, Space) else cases, part, None, parts):
        if tally.add(statement, case)[0]:
            break
    return tally


class _Violation(Exception):
    pass


def climb(statement: Statement, space: Space, seed: int, shard: int) -> Tally:
    """A targeted search that knows no instance beforehand."""
    tally = Tally()

    @hypothesis.seed(int(generator(seed, "search", shard).integers(2**63)))
    @hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        max_examples=space.trials,
        database=None,
        deadline=None,
        derandomize=False,
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        phases=[hypothesis.Phase.generate, hypothesis.Phase.target, hypothesis.Phase.shrink],
    )
    @hypothesis.given(space.cases())
    def probe(case: Case) -> None:
        broken, ratio = tally.add(statement, case)
        hypothesis.target(min(ratio, 1e6))
        if broken:
            raise _Violation

    # Hypothesis keeps global state, so the threads of a Dask worker must take turns.
    with seeded_globals(seed, "search", shard), suppress(_Violation):
        set_hypothesis_home_dir(cache_folder() / "hypothesis")
        probe()
    return tally


def _shard(
    statement: Statement, space: Space, known: Sequence[Case], seed: int, shard: int, shards: int
) -> tuple[Tally, Tally, Tally]:
    small, hard = (try_all(statement, cases, shard, shards) for cases in (space, known))
    return (
        small,
        hard,
        Tally() if small.broken or hard.broken else climb(statement, space, seed, shard),
    )


def hunt(
    settings: Settings, statement: Statement, space: Space, claimed: str, known: Sequence[Case] = ()
) -> Finding:
    shards = settings.pick(2, 16)
    tasks = [
        (statement, space, tuple(known), settings.seed, shard, shards) for shard in range(shards)
    ]
    stages = list(zip(*settings.map("search", _shard, tasks), strict=True))
    small, hard, searched = (sum(tally.tried for tally in stage) for stage in stages)
    worst = max(
        (tally for stage in stages for tally in stage), key=lambda t: (t.broken, t.tightest)
    )
    series = [{"small": small, "known": hard, "searched": searched, "closest": str(worst.worst)}]
    if worst.broken:
        return Finding(Verdict.REFUTED, f"fails on {worst.worst}", claimed, series)
    return Finding(
        Verdict.SUPPORTED if small else Verdict.INCONCLUSIVE,
        f"holds on all {small:,} small and {hard + searched:,} searched instances; "
        f"at most {worst.tightest:.2f} of the bound",
        claimed,
        series,
    )
