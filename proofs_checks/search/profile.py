"""Watch a statement at work: for the runs that it makes, and for what long instances cost it."""

import math
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from random import Random
from types import FrameType
from typing import Any

import numpy as np

import bothworlds as bw
from bothworlds.reference import Problem, decline
from bothworlds.support.tasks import seeded_globals
from proofs_checks.evidence import definitions
from proofs_checks.scenes import Course, Scene, World, parting
from proofs_checks.search.moves import Moves
from proofs_checks.search.phased import Conjecture, arguments, sides_of
from proofs_checks.search.probe import Judge
from proofs_checks.search.sketches import Sketch
from proofs_checks.search.space import Space

_COMPILED, _INTERPRETED = 5000, 200  # periods that count as one unit of work
_MOST_RUNS = 5
_PLANNED = 2000  # the longest horizon for which OPT's plan is worked out


@contextmanager
def _watching(watch: Callable[[FrameType, str, Any], object]) -> Iterator[None]:
    before = sys.getprofile()
    sys.setprofile(watch)
    try:
        yield
    finally:
        sys.setprofile(before if callable(before) else None)


def periods_per_unit(judge: Judge, space: Space) -> int:
    """By whether Python's calls grow with T. A clock would make the search differ between runs."""
    short = max(min(512, space.longest // 4), space.shortest)
    long, moves = min(4 * short, space.longest), Moves(space, Random(0))

    def calls(sketch: Sketch) -> int:
        events = count()
        with _watching(lambda *_: next(events)):
            judge(sketch)
        return next(events)

    for _ in range(100):
        small = moves.draw(short)
        large = small.at(long, space.grain)
        # These first calls also load and compile what the statement needs.
        if all(all(phase.menus) for phase in small.body) and judge(small) and judge(large):
            growing = calls(large) - 2 * calls(small) * (long == 4 * short)
            return _INTERPRETED if growing > long else _COMPILED
    return _INTERPRETED


def scene(statement: Conjecture, sketch: Sketch, named: Mapping[str, Any], seed: int) -> Scene:
    """First the run that earned what the statement got. OPT and PRD stand in for missing ones."""
    (instance, prediction), problem = arguments(sketch), sketch.problem
    with seeded_globals(seed, "falsify"):
        answer, runs = _watched(lambda: statement(instance, prediction, **named), instance)
        runs = runs[:_MOST_RUNS] or [(bw.Greedy(prediction), None)]
        names = [_name(policy) for policy, _ in runs]
        courses = [
            _course(name + (f" {number}" if names.count(name) > 1 else ""), run, instance, problem)
            for number, (name, run) in enumerate(zip(names, runs, strict=True), 1)
        ]
    got, promised, _ = sides_of(answer)
    judged = [math.isclose(course.totals()[-1], got) for course in courses]
    courses.insert(0, courses.pop(judged.index(True) if any(judged) else 0))
    if len(courses) == 1 and problem.horizon <= _PLANNED:
        with suppress(ValueError):  # too many states
            courses.append(Course("OPT", definitions.best_plan(problem)))
    claimed = promised if any(judged) and math.isfinite(promised) else None
    if courses[0].actions == courses[-1].actions:
        return Scene([World(problem, courses, claimed)], problem.horizon, "the horizon ends")
    return parting(problem, *courses, claimed=claimed)


def _watched(call: Callable[[], Any], instance: bw.Instance) -> tuple[Any, list[Any]]:
    """Its answer, and each policy and units that it ran on this instance, however it imported
    `run`."""
    runs: list[Any] = []
    code = bw.run.__code__

    def watch(frame: FrameType, event: str, _: object) -> None:
        if event == "call" and frame.f_code is code and frame.f_locals["instance"] is instance:
            runs.append((frame.f_locals["policy"], frame.f_locals["units"]))

    with _watching(watch):
        return call(), runs


def _name(policy: Any) -> str:
    if isinstance(policy, bw.Custom):
        return str(getattr(policy.make, "__name__", "Custom")).strip("<>_")
    return type(policy).__name__


def _course(name: str, run: tuple[Any, Any], instance: bw.Instance, problem: Problem) -> Course:
    policy, units = run
    try:
        outcome = bw.run(policy, instance, units=units, actions=True, prices=True)
    except bw.PolicyError:  # a user's `prices` may be something else than one for each resource
        outcome = bw.run(policy, instance, units=units, actions=True)
    assert outcome.actions is not None
    nothing, prices = decline(instance.resources), outcome.prices
    choices = zip(problem.requests, outcome.actions.tolist(), strict=True)
    return Course(
        name,
        [menu[choice] if choice >= 0 else nothing for menu, choice in choices],
        None if prices is None or not np.isfinite(prices).all() else [*map(tuple, prices.tolist())],
    )
