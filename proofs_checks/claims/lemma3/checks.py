"""The checks that give Lemma 3 its verdicts."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from math import comb

import numpy as np

import bothworlds as bw
from bothworlds import ours, reference
from bothworlds.reference import Number, Vector, dot, minus
from bothworlds_kit.tasks import Settings, generator
from proofs_checks.checking import causes
from proofs_checks.checking.check import (
    Evidence,
    Finding,
    Jitter,
    Proof,
    Verdict,
    check,
    extended,
    guarantee,
    refutation,
    refute,
)
from proofs_checks.claims import hard_cases
from proofs_checks.claims.lemma3 import tuning
from proofs_checks.claims.lemma3.counterexample import COIN, dual_regret
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.cases import Case
from proofs_checks.evidence.exact.definitions import HALF
from proofs_checks.evidence.sampling import slopes
from proofs_checks.evidence.sampling.families import rate_finding
from proofs_checks.evidence.search import Space, hunt

COPIES = 512

Rule = bw.PrintedRule | bw.GridRule


def chance_positive(horizon: int) -> Fraction:
    """P(dual regret > 0) on fair coin flips from the perfect price 1/2, with step 1/(2T).

    Every one is accepted, so after t periods with n ones the dual regret is
    step (t/4 − (n − t/2)²) / 2. It is taken at the proof's stopping time, the (T/2 − 1)-th one.
    """
    last = horizon // 2 - 1
    ends = [(t, last, comb(t - 1, last - 1)) for t in range(last, horizon + 1)]
    ends += [(horizon, n, comb(horizon, n)) for n in range(last)]
    positive = (Fraction(ways, 2**t) for t, n, ways in ends if t > (2 * n - t) ** 2)
    return sum(positive, Fraction(0))


@refutation(
    Evidence.EXACT,
    causes.STEP_BOUND,
    needs_ties=True,
    jitter=Jitter.VANISHING,
    start=Fraction(3, 2),
)
def printed(settings: Settings, start: Number = HALF) -> Finding:
    """With probability 1 − 1/T, SA's dual regret is at most ‖μ₁ − μ*‖ √T, up to logarithms. So
    it is at most 0 when μ₁ = μ*.

    Control: a start that is not perfect.
    """
    given = {"law": COIN, "horizon": 10, "budget": (5,), "prediction": (start,)}
    finding = refute(dual_regret, [{**given, "step": Fraction(1, 20)}], lambda *_: "")
    chances = {horizon: chance_positive(horizon) for horizon in (10, 100, 1000)}
    return extended(
        finding,
        all(chance > Fraction(1, horizon) for horizon, chance in chances.items()),
        f"positive with probability {float(chances[1000]):.2f} at T=1000",
        [{"horizon": t, "probability": float(p)} for t, p in chances.items()],
    )


def _left_sides(rule: Rule, sizes: Sequence[int], seed: int, replicate: int) -> list[float]:
    sides = []
    for horizon in sizes:
        rewards = generator(seed, "dual regret", horizon, replicate).random(horizon)
        instance = tuning.copied(rewards, COPIES, budget=horizon / 2)
        # The prices add up to 1/4 at first, and their sum moves with the step 1/√T.
        policy = bw.StochasticArrival(0.25 / COPIES, horizon**-0.5 / COPIES, rule=rule)
        outcome = bw.run(policy, instance, actions=True, prices=True)
        assert outcome.prices is not None and outcome.actions is not None
        taken = outcome.actions >= 0
        terms = (outcome.prices.sum(axis=1) - np.median(rewards)) * (0.5 - taken)
        sides.append(float(terms[taken.cumsum() < horizon / 2].sum()))
    return sides


@refutation(
    Evidence.STATISTICAL,
    causes.STEP_BOUND,
    needs_ties=False,
    jitter=Jitter.FIXED,
    rule=bw.GridRule(every=2**30),
)
def sampled(settings: Settings, rule: Rule = bw.PrintedRule()) -> Finding:  # noqa: B008
    """The same bound on uniform rewards, from a start that is 1/4 off and with a first step of
    order 1/√T. It then allows order √T.

    Control: the step is never retuned.
    """
    sizes = tuple(2**power for power in range(7, 16, 2))
    tasks = product([rule], [sizes], [settings.seed], range(settings.pick(12, 48)))
    slope = slopes.fit(sizes, np.array(settings.map("dual regret", _left_sides, tasks)))
    return rate_finding("uniform", {0.0: slope}, lambda a: 0.5)


def mirror_descent_bound(case: Case) -> tuple[Number, Number]:
    """In the period where it is tightest, since the lemma is used at a stopping time."""
    problem, start, step = case.problem, case.prices, case.step
    path = reference.mirror_descent(problem, start, step)
    paid: Number = 0
    totals: Vector = (0,) * len(start)
    means = []
    for t, (period, gradient) in enumerate(
        zip(path, definitions.gradients(problem, path), strict=True), 1
    ):
        paid += dot(period.prices, gradient)
        totals = reference.plus(totals, gradient)
        # The comparator that strains the bound most, so that one test covers them all.
        rival = tuple(max(p - step * total, 0) for p, total in zip(start, totals, strict=True))
        shift = minus(rival, start)
        means.append((paid - dot(rival, totals) - dot(shift, shift) / (2 * step)) / t)
    square = ours.gradient_bound(ours.Setting.of(problem))
    return max(means), step * square / 2


@guarantee(Evidence.EXHAUSTIVE)
def repaired(settings: Settings) -> Finding:
    """With a fixed step η, on every path and against every μ, the dual regret after t periods is at
    most ‖μ − μ₁‖²/2η + ηtG²/2, where G bounds ‖φ‖."""
    claimed = "dual regret − ‖μ−μ₁‖²/2η ≤ ηtG²/2"
    return hunt(settings, mirror_descent_bound, Space(longest=4), claimed, hard_cases())


@check(Evidence.STATISTICAL)
def tuned(settings: Settings) -> Finding:
    """After every period, SA's step is what its bisection is meant to find. It stays while it is
    above ψ. Otherwise it rises to an end of a bracket of width two around a solution of η = ψ(η),
    and is no larger than θ at the lower end calls for."""
    tasks = product([settings.seed], range(settings.pick(12, 48)))
    found = settings.map("tuning", tuning.examine, tasks)
    faults = [fault for _, listed in found for fault in listed]
    rises = sum((counts for counts, _ in found), Counter[int]())
    measured = "the step rose " + ", ".join(f"{rises[k]} times with k={k}" for k in (2, 4, 8))
    verdict = Verdict.SUPPORTED if len(rises) == 3 else Verdict.INCONCLUSIVE
    return Finding(
        Verdict.REFUTED if faults else verdict,
        faults[0] if faults else f"{measured}, and every step is as described",
        "η ≈ ψ(η) on the prefix",
        [{"k": k, "rises": count} for k, count in sorted(rises.items())],
    )


proof = Proof(printed, "m = 1", ["lemma3_is_false", "lemma3_counterexample"])
repaired_proof = Proof(repaired, "any m", ["lemma3_repaired"])
