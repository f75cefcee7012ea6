"""Look for a violation of a statement about single instances.

First the known hard instances are tried, then some long random ones and every small one. Then
Hypothesis climbs towards the largest ratio of left side to right side, and shrinks any violation.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, islice, product

from bothworlds.reference import Action, Menu, Number, Problem, Vector
from bothworlds_kit.cache import cache_folder
from bothworlds_kit.deferred import hypothesis, st
from bothworlds_kit.tasks import Settings, generator, seeded_globals
from proofs_checks.checking.check import Finding
from proofs_checks.evidence.exact.cases import Case
from proofs_checks.evidence.exact.definitions import unit
from proofs_checks.evidence.tally import Inequality, Tally, finding_of, tally_of

Statement = Callable[[Case], Inequality]


@dataclass(frozen=True)
class Space:
    """Where to look. Searched instances are a few phases, each repeating one request."""

    resources: tuple[int, ...] = (1, 2)
    longest: int = 6  # of the enumerated sequences with one resource
    phase: int = 30  # the most periods in a phase
    priced: bool = True  # whether the statement mentions prices
    trials: int = 100  # for each shard of the search
    long: int = 0  # instances of some thousand periods, where a large constant does not hide a loss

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
                        yield Case(Problem(requests, (half,) * m), (price,) * m, Fraction(1, 32))

    def long_cases(self, seed: int) -> Iterator[Case]:
        """Three long phases at prices that tie with none, and a few requests that are tied."""
        for index in range(self.long):
            rng = generator(seed, "long", index)
            m = self.resources[index % len(self.resources)]
            prices = tuple(Fraction(2 * n + 1, 7) for n in rng.integers(0, 10, m).tolist())
            tied = (Action(prices[0], (1,) + (0,) * (m - 1)),)
            phases: list[tuple[Menu, int]] = [(tied, int(rng.integers(0, 6)))]
            for length in rng.integers(100, 600, 3).tolist():
                uses = rng.integers(1, 3, (rng.integers(1, 3), m)).tolist()
                menu = tuple(Action(int(rng.integers(1, 9)), tuple(use)) for use in uses)
                phases.append((menu, length))
            eighths = tuple(rng.integers(3, 17, m).tolist())
            step = Fraction(1, (4, 16, 2**16, 2**18)[index // 2 % 4])
            yield _phased_case(phases, eighths, prices, step, Fraction(1, 2))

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


def try_all(statement: Statement, cases: Iterable[Case]) -> Tally:
    return tally_of((statement(case), case) for case in cases)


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
        broken, ratio = tally.add(statement(case), case)
        hypothesis.target(min(ratio, 1e6))
        if broken:
            raise _Violation

    # Hypothesis keeps global state, so the threads of a Dask worker must take turns.
    with seeded_globals(seed, "search", shard), suppress(_Violation):
        hypothesis.configuration.set_hypothesis_home_dir(cache_folder() / "hypothesis")
        probe()
    return tally


def _shard(
    statement: Statement, space: Space, known: Sequence[Case], seed: int, shard: int, shards: int
) -> list[Tally]:
    listed = chain(known, space.long_cases(seed), space.small())
    tally = try_all(statement, islice(listed, shard, None, shards))
    return [tally] if tally.broken else [tally, climb(statement, space, seed, shard)]


def hunt(
    settings: Settings, statement: Statement, space: Space, claimed: str, known: Sequence[Case] = ()
) -> Finding:
    shards = settings.pick(2, 16)
    tasks = [
        (statement, space, tuple(known), settings.seed, shard, shards) for shard in range(shards)
    ]
    tallies = list(chain(*settings.map("search", _shard, tasks)))
    return finding_of(tallies, "{} instances", claimed)
