"""The engine against the reference, on instances that Hypothesis chooses.

Those that switch, retune and run out of a block's budget are in `proofs_checks/fidelity/`.
"""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bothworlds as bw
from bothworlds import reference
from bothworlds.reference import Action, Problem
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.cases import floats
from proofs_checks.fidelity.following import follow
from strategies import grid, priced_problems, steps


@given(priced_problems())
def test_greedy(case):
    problem, prices = case
    follow(bw.Greedy(floats(prices)), problem, reference.greedy(problem, prices))


@given(priced_problems(), steps)
def test_mirror_descent_sa_and_aa(case, step):
    problem, prices = case
    for policy, algorithm in (
        (bw.MirrorDescent, reference.mirror_descent),
        (bw.StochasticArrival, reference.stochastic_arrival),
        (bw.AdversarialArrival, reference.adversarial_arrival),
    ):
        path = algorithm(problem, prices, step)
        follow(policy(floats(prices), float(step)), problem, path)


@given(priced_problems(), steps)
def test_the_weighted_reference_function(case, step):
    problem, start = case
    prices, remaining, periods = start, problem.budget, []
    for menu in problem.requests:
        periods.append(reference.decide(menu, prices, remaining, step))
        remaining = periods[-1].remaining
        moves = zip(prices, problem.rate, periods[-1].action.use, strict=True)
        prices = tuple(max(mu - step * (r - g) / (r or 1) ** 2, 0) for mu, r, g in moves)
    policy = bw.MirrorDescent(floats(start), float(step), reference="weighted")
    follow(policy, problem, reference.Path(periods))


@given(st.data())
def test_assortments_equal_the_menu_of_all_subsets(data):
    m, size = data.draw(st.integers(1, 5)), data.draw(st.integers(1, 3))
    rows = lambda cell: st.lists(st.tuples(*[cell] * m), min_size=2, max_size=2)  # noqa: E731
    chances, lists = data.draw(rows(grid(5, 5))), data.draw(rows(grid(3, 1)))
    visits = data.draw(st.lists(st.tuples(st.integers(-1, 1), st.integers(0, 1)), min_size=1))
    budget, start = data.draw(rows(grid(9, 3)))
    step = data.draw(steps)
    subsets = [s for k in range(1, size + 1) for s in combinations(range(m), k)]

    def menu(kind, day):
        uses = [tuple(chances[kind][j] * (j in s) for j in range(m)) for s in subsets]
        return tuple(Action(reference.dot(use, lists[day]), use) for use in uses if kind >= 0)

    problem = Problem(tuple(menu(*visit) for visit in visits), budget)
    path = reference.mirror_descent(problem, start, step)
    arrivals, days = np.array(visits).T
    instance = bw.Instance.from_assortments(
        chances, lists, budget, arrivals=arrivals, days=days, size=size
    )
    outcome = bw.run(bw.MirrorDescent(floats(start), step=float(step)), instance, actions=True)
    shown = [tuple(sorted(row[row >= 0])) for row in outcome.actions]
    assert shown == [subsets[period.choice] if period.choice >= 0 else () for period in path]
    assert outcome.reward == pytest.approx(float(path.reward))
    if len(visits) < 5:
        assert bw.offline_optimum(instance).lower == pytest.approx(
            float(definitions.optimum(problem))
        )
