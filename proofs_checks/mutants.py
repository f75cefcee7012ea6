"""The wrong algorithms, each with the checks that must catch it.

A mutant is one mistake, made by functions that take the right ones' place. Each of those is given
the right function, `f`, before the arguments. A mistake in the engine alone shows against the
reference, and one in the reference alone against the runs that Coq has confirmed. The lazy
algorithms and the wrong OPTs are made in both, since they must face checks that run either.
"""

import math
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial, wraps
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

import bothworlds as bw
from bothworlds import ours, reference
from bothworlds.engine.descent import Descent
from bothworlds.mixing import shield
from bothworlds.mixing.shadows import shadow_of
from bothworlds.step_rules import root_finding_bisection as bisection
from bothworlds.support.tasks import PACKAGES
from proofs_checks.claims import lemma6
from proofs_checks.evidence import definitions, instances
from proofs_checks.evidence.optimal import expected_optimum

Function = Callable[..., Any]
# For each function, what runs in its place. That is given the right one, and then the arguments.
Replacements = dict[Function, Function]

_MEMORIES = definitions.optimum, instances.solved


@contextmanager
def replaced(replacements: Replacements) -> Iterator[None]:
    """Every caller in our packages meets the replacement, however it imported the function."""
    stand_ins = [(right, _stand_in(right, wrong)) for right, wrong in replacements.items()]
    try:
        _rebind({id(right): stand_in for right, stand_in in stand_ins})
        yield
    finally:
        _rebind({id(stand_in): right for right, stand_in in stand_ins})


def _stand_in(right: Function, wrong: Function) -> Function:
    return wraps(right)(lambda *given, **named: wrong(right, *given, **named))


def _rebind(successors: Mapping[int, Function]) -> None:
    modules = [m for name, m in [*sys.modules.items()] if name.partition(".")[0] in PACKAGES]
    classes = [value for m in modules for value in vars(m).values() if isinstance(value, type)]
    for owner in (*modules, *classes):
        for name, value in [*vars(owner).items()]:
            if id(value) in successors:
                setattr(owner, name, successors[id(value)])
    for memory in _MEMORIES:
        memory.cache_clear()


LAZY = "lazy"


class Mutant(NamedTuple):
    kind: str
    replacements: Replacements
    caught_by: tuple[str, ...] = ()


def _steering(method: str, wrong: Function) -> Function:
    """A policy for which run.method(...) does wrong(run, ...)."""

    def steer(f: Function, policy: object, run: Descent, stop: int) -> Any:
        setattr(run, method, partial(wrong, run))
        return f(policy, run, stop)

    return steer


def _descent(start: Function = lambda price: price, factor: float = 1) -> Replacements:
    """Prices move from start(price), with the step times `factor`."""
    restart = _steering(
        "restart",
        lambda run, prices, step, h, **_: Descent.restart(run, start(prices), step * factor, h),
    )
    policies = bw.MirrorDescent, bw.AdversarialArrival, bw.StochasticArrival, bw.MainAlgorithm
    return {policy._steer: restart for policy in policies}


def _lazy(start: Function = lambda price: price, factor: float = 1) -> Replacements:
    """As `_descent`, and in the reference too."""
    return _descent(start, factor) | {
        reference.mirror_descent: lambda f, problem, prices, step, stock=None: f(
            problem, tuple(map(start, prices)), step * factor, stock
        )
    }


def _unprojected(f: Function, period: reference.Period, rate: reference.Vector) -> Any:
    moves = zip(period.prices, period.action.use, rate, strict=True)
    return tuple(price + period.step * (use - rho) for price, use, rho in moves)


def _root_steps(run: Descent, prices: Any, step: float, h: Any, **_: bool) -> None:
    Descent.restart(run, prices, step * run.instance.horizon**0.5, h)


def _bisecting(**changes: Function) -> Replacements:
    """Each of the named parts is changed before the bisection sees it."""

    def wrong(f: Function, *given: Any) -> Any:
        parts = dict(
            zip(("replays", "low", "high", "lengths", "alpha", "beta"), given, strict=True)
        )
        return f(*(changes.get(name, lambda same: same)(part) for name, part in parts.items()))

    return {bisection: wrong}


def _up_to(factor: float) -> Replacements:
    """A bisection over a wider bracket finds nothing."""
    return {
        bisection: lambda f, replays, low, high, *rest: np.where(
            high <= factor * low, f(replays, low, high, *rest), np.inf
        )
    }


def _wrong_way(f: Function, replays: Any, low: float, high: float, *rest: Any) -> Any:
    def psi(step: float, *given: Any) -> Any:
        found = replays.psi(step, *given)
        return step**2 / np.maximum(found, 1e-300) if low < step < high else found

    return f(SimpleNamespace(psi=psi, gauges=replays.gauges), low, high, *rest)


def _never_straying(replays: Any) -> Any:
    return SimpleNamespace(psi=replays.psi, gauges=lambda step, at: np.zeros((2, len(at))))


def _in_main(method: str, wrong: Function, *, switched: bool) -> Replacements:
    """The Main Algorithm's call is wrong in its later blocks, or else at its switch."""

    def call(run: Descent, *given: Any, **_: bool) -> None:
        mistaken = run.time > 0 and bool(run.switch_time) == switched
        (wrong if mistaken else getattr(Descent, method))(run, *given)

    return {bw.MainAlgorithm._steer: _steering(method, call)}


def _nothing(*_: object) -> None:
    pass


def _forfeit(run: Descent, end: int) -> None:
    run.state.limit[:] = run.state.spent + run.instance.rate * (end - run.time)


def _on_whole_budget(f: Function, policy: object, run: Descent, *rest: object) -> Any:
    richer, whole = run.fork(0), run.instance
    richer.instance = replace(whole, budget=whole.budget * whole.horizon / run.time)
    return f(policy, richer, *rest)


def _halved(f: Function, run: Descent, *given: Any, **named: Any) -> Any:
    shadow = f(run, *given, **named)
    shadow.release(run.instance.horizon // 2)
    return shadow


def _without_the_rest(f: Function, *given: Any) -> Any:
    def window(g: Function, instance: bw.Instance, start: int, stop: int) -> Any:
        part = g(instance, start, stop)
        return replace(part, budget=part.budget * (start == 0))

    with replaced({bw.Instance.window: window}):
        return f(*given)


def _optimum(halves: int) -> Replacements:
    """OPT has so many halves of the budget."""

    def scaled(amount: Any) -> Any:
        return amount * halves // 2

    return {
        definitions.optimum: lambda f, p: f(replace(p, budget=tuple(map(scaled, p.budget)))),
        bw.offline_optimum: lambda f, instance, **options: f(
            replace(instance, budget=scaled(instance.budget)), **options
        ),
        expected_optimum: lambda f, *given: f(*given[:-1], scaled(given[-1])),
    }


def _equal(f: Function, run: Descent, known: Any, weights: Any, robust: float = 0) -> Any:
    return f(run, known, [1 / len(weights)] * len(weights), robust)


def _trusting(f: Function, guard: bw.Guarded, *given: Any) -> Any:
    return f(replace(guard, trust=1), *given)


def _no_reserve(f: Function, *given: Any, **named: Any) -> Any:
    ledger = f(*given, **named)
    return ledger._replace(best_sale=0 * ledger.best_sale)


_DESCENT, _RETUNING, _MAIN = "fidelity.descent", "fidelity.retuning", "fidelity.main"

# For each kind of mistake: its name, its replacements, and the checks that must catch it.
_TABLE: dict[str, list[tuple[Any, ...]]] = {
    LAZY: [
        ("sells nothing", _lazy(lambda price: 0 * price + 10**9, 0)),
        ("accepts everything", _lazy(lambda price: 0 * price, 0)),
        ("ignores the prediction", _lazy(lambda price: 0 * price)),
        ("never moves", _lazy(factor=0)),
    ],
    "decision and update": [
        (
            "greedy ignores its prices",
            {bw.Greedy._steer: lambda f, policy, run, stop: f(bw.Greedy(0), run, stop)},
            _DESCENT,
            "prop1.growth",
        ),
        ("overspends", {Descent.release: lambda f, run, _: run.state.limit.fill(np.inf)}, _MAIN),
        ("flipped gradient", _descent(factor=-1), _DESCENT, "fidelity.assortments"),
        ("no projection", {reference.next_prices: _unprojected}, "prop3b.proof"),
        ("starts at twice the prediction", _descent(lambda price: 2 * price), _DESCENT),
        ("step 1,000 times too large", _descent(factor=1000), _DESCENT, "fidelity.variants"),
        ("step 1,000 times too small", _descent(factor=1 / 1000), _DESCENT),
        (
            "AA's step is ε/√T",
            {bw.AdversarialArrival._steer: _steering("restart", _root_steps)},
            _DESCENT,
        ),
    ],
    "retuning": [
        ("never retunes", _up_to(0), _RETUNING),
        ("retunes with k = 2 alone", _up_to(16), _RETUNING),
        ("replays twice too many periods", _bisecting(lengths=lambda n: 2 * n), _RETUNING),
        ("α is 16 times too large", _bisecting(alpha=lambda alpha: 16 * alpha), _RETUNING),
        ("β is left out", _bisecting(beta=np.zeros_like), _RETUNING),
        ("bisects the wrong way", {bisection: _wrong_way}, _RETUNING),
        ("always takes the bracket's upper end", _bisecting(replays=_never_straying), _RETUNING),
    ],
    "blocks and switch": [
        (
            "releases everything at once",
            {bw.MainAlgorithm._steer: _steering("release", lambda run, end: None)},
            _MAIN,
        ),
        ("carries nothing over", _in_main("release", _forfeit, switched=False), _MAIN),
        ("does not restart its prices", _in_main("restart", _nothing, switched=False), _MAIN),
        ("never switches", {bw.MainAlgorithm._should_switch: lambda *_: False}, _MAIN),
        ("always switches", {bw.MainAlgorithm._should_switch: lambda *_: True}, _MAIN),
        (
            "tests against OPT on the whole budget",
            {bw.MainAlgorithm._should_switch: _on_whole_budget},
            _MAIN,
        ),
        ("releases nothing at the switch", _in_main("release", _nothing, switched=True), _MAIN),
        (
            "keeps SA's prices at the switch",
            _in_main("restart", lambda run, prices, step, h: run.set_step(step), switched=True),
            _MAIN,
        ),
    ],
    "our algorithms": [
        (
            "rounding leaves no room for its drift",
            {ours.kept_share: lambda *_: 1},
            "frontier.stated",
        ),
        ("the shield keeps no reserve", {shield._opened: _no_reserve}, "fidelity.shield"),
        (
            "the shield leaves out the largest rewards",
            {shield._opened: lambda f, run, known, weights, robust=0: f(run, known, weights)},
            "fidelity.shield",
        ),
        (
            "the reserve ignores the variance",
            {ours.overshoot: lambda f, gap, variance: f(gap, 0)},
            *("shield.stated", "blend.stated"),
        ),
        (
            "the reserve forgets the last sale",
            {ours.overshoot: lambda f, gap, variance: f(gap - 1, variance)},
            "shield.stated",
        ),
        ("the blend's weights are equal", {shield._opened: _equal}, "fidelity.blend"),
        ("the blend's policies get half the budget", {shadow_of: _halved}, "fidelity.blend"),
        ("the guard never raises the alarm", {bw.Guarded._promise: lambda *_: 0}, "guard.stated"),
        (
            "the guard always raises the alarm",
            {bw.Guarded._promise: lambda *_: math.inf},
            "fidelity.guard",
        ),
        (
            "the guard has no cap",
            {bw.Guarded._steer: lambda f, guard, run, end: f(replace(guard, lead=end), run, end)},
            "fidelity.guard",
        ),
        (
            "the guard follows only the prediction after an alarm",
            {bw.Guarded._take_over: _trusting},
            "fidelity.guard",
        ),
        (
            "shading raises the prediction",
            {ours.shaded: lambda f, problem, prediction, sigma: f(problem, prediction, -sigma)},
            "shading.stated",
        ),
        (
            "the two prices are swapped",
            {
                ours.two_prices: lambda f, problem, prediction, epsilon: f(
                    problem, prediction, -epsilon
                )
            },
            "two_prices.stated",
        ),
    ],
    "benchmark": [
        ("α* is 1", {definitions.alpha_star: lambda *_: 1}, "prop5.printed", "prop5.proof"),
        ("α* is doubled", {definitions.alpha_star: lambda f, p: 2 * f(p)}, "prop5.printed"),
        ("λ is 0", {definitions.stationarity: lambda *_: 0}, "observation1.repaired"),
        (
            "λ forgets what follows the cut",
            {bw.stationarity: _without_the_rest},
            *("prop2.printed", "fidelity.benchmarks"),
        ),
        ("OPT has twice the budget", _optimum(4), "lemma1.printed", "prop1.repaired"),
        (
            "OPT has half the budget",
            _optimum(1),
            *("lemma2.printed", "lemma2.shapley_folkman", "prop4.printed", "prop6.repaired"),
        ),
    ],
    "hypothesis": [
        (
            "Lemma 6 lets E x exceed E y",
            {lemma6.is_fair: lambda f, drift: f(drift - 1)},
            "lemma6.printed",
        )
    ],
}

ROSTER = {
    name: Mutant(kind, replacements, tuple(checks))
    for kind, rows in _TABLE.items()
    for name, replacements, *checks in rows
}
