"""How many conjectures `falsify` refutes with its defaults, beside two plainer searches."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from importlib import import_module
from itertools import product, starmap
from random import Random

import hypothesis
from hypothesis import strategies as st

from bothworlds.reference import Action
from bothworlds_app.bench import Line, timed
from bothworlds_app.bench.conjectures import Conjecture
from bothworlds_kit.cache import cache_folder
from bothworlds_kit.tasks import Settings
from proofs_checks.conjectures.falsifying import WORK, falsify, judge_of
from proofs_checks.conjectures.watching import periods_per_unit
from proofs_checks.evidence.search.probing import Probe, Spent, violates
from proofs_checks.evidence.search.sketches import Phase, Sketch, joined, multiple
from proofs_checks.evidence.search.space import Space

GROUPS = {"tuning": "false, tuned on", "held_out": "false, written later", "theorems": "true"}
_MINUTE = 60

Whole = Callable[[int, int], int]  # gives a whole number in this range


def conjectures(group: str) -> dict[str, Conjecture]:
    values = vars(import_module(f"bothworlds_app.bench.conjectures.{group}"))
    return {name: value for name, value in values.items() if isinstance(value, Conjecture)}


def _plain_sketch(whole: Whole, space: Space) -> Sketch:
    """One to four phases, and up to 65,536 periods. Nothing favours a tie or a tight budget."""

    def one_of(values: list[Fraction]) -> Fraction:
        return values[whole(0, len(values) - 1)]

    def action() -> Action:
        use = [one_of([Fraction(0), *space.amounts]) for _ in range(width)]
        use[whole(0, width - 1)] = one_of(space.amounts)
        return Action(one_of(space.rewards), tuple(use))

    width = space.widths[whole(0, len(space.widths) - 1)]
    body = joined(
        Phase(whole(1, 32), (tuple(action() for _ in range(whole(0, space.actions))),))
        for _ in range(whole(1, 4))
    )
    periods = sum(phase.length for phase in body)
    most, unit = space.amounts[-1] * periods, Fraction(space.rewards[0]) / space.amounts[0]
    budget = (multiple(most * Fraction(whole(1, 24), 24), space.grain) for _ in range(width))
    prices = (unit * whole(0, 2 * len(space.rewards)) / 2 for _ in range(width))
    picks = (whole(0, len(values) - 1) for values in space.choices.values())
    horizon = min(max(periods * 2 ** whole(0, 9), space.shortest), space.longest)
    return Sketch(body, tuple(budget), tuple(prices), tuple(picks)).at(horizon, space.grain)


def _at_random(probe: Probe) -> None:
    rng = Random(0)
    while not violates(sketch := _plain_sketch(rng.randint, probe.space), probe(sketch)):
        pass


def _by_hypothesis(probe: Probe) -> None:
    """The same instances, with Hypothesis making the choices, and aiming at the shortfall."""

    @hypothesis.seed(0)
    @hypothesis.settings(
        max_examples=10**9,
        database=None,
        deadline=None,
        derandomize=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        phases=[hypothesis.Phase.generate, hypothesis.Phase.target],
        report_multiple_bugs=False,
    )
    @hypothesis.given(st.data())
    def test(data: st.DataObject) -> None:
        sketch = _plain_sketch(lambda low, high: data.draw(st.integers(low, high)), probe.space)
        sides = probe(sketch)
        if violates(sketch, sides):
            raise Spent
        if sides:
            hypothesis.target(sides.shortfall / sketch.horizon)

    hypothesis.configuration.set_hypothesis_home_dir(cache_folder() / "hypothesis")
    with suppress(hypothesis.errors.Flaky):  # the work can end during its last replay
        test()


BASELINES = {"Hypothesis": _by_hypothesis, "random": _at_random}


def _attempt(group: str, name: str, search: str, work: int) -> tuple[bool, int, float, str]:
    """Whether it was refuted, the work and the seconds until then, and a remark."""
    statement, space = conjectures(group)[name]
    if search == "falsify":
        seconds, found = timed(lambda: falsify(statement, space, work=work, progress=False))
        remark = {True: ", like T", False: ", not like T", None: ""}[found.grows_like_t]
        return found.refuted, found.effort.work, seconds, remark
    judge = judge_of(statement, space)
    probe = Probe(judge, space, work, periods_per_unit(judge, space))
    with suppress(Spent):
        BASELINES[search](probe)
    return any(starmap(violates, probe.answers.items())), round(probe.spent), 0, ""


def measure() -> list[Line]:
    lines, totals = [], []
    for group, label in GROUPS.items():
        names, searches = conjectures(group), ["falsify", *BASELINES][: 1 if label == "true" else 3]
        tasks = [*product([group], names, searches, [WORK])]
        results = Settings(cache=False).map(label, _attempt, tasks)
        found = {task[1:3]: result for task, result in zip(tasks, results, strict=True)}
        for name in names:
            *_, seconds, remark = found[name, "falsify"]
            works = (f"{s} {found[name, s][1] if found[name, s][0] else 'no'}" for s in searches)
            lines.append((f"{group}: {name}", f"{', '.join(works)}; {seconds:.0f} s{remark}"))
        counts = (f"{s} {sum(found[name, s][0] for name in names)}" for s in searches)
        quick = sum(found[n, "falsify"][0] and found[n, "falsify"][2] < _MINUTE for n in names)
        totals.append(
            (f"Refuted, of {len(names)} {label}", f"{', '.join(counts)}; ours in a minute {quick}")
        )
    return lines + totals
