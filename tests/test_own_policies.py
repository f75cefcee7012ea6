"""Policies in plain Python, built-in ones run live, the scorecard, and Paced."""

import json
import random
import subprocess
import sys

import numpy as np
import pytest

import bothworlds as bw
from conftest import ROOT
from proofs_checks import assert_regret_slope, contestants, policy_file, scorecard
from proofs_checks.families import Sweep
from proofs_checks.workers import Settings
from test_policies import every_policy
from test_step_rules import literal

ONES = bw.Instance.from_arrays(np.ones((5, 1)), np.full((5, 1, 1), 0.1), [0.3])


def chooser(choose):
    return lambda prediction, budget, horizon: type(
        "Policy", (), {"choose": staticmethod(choose)}
    )()


def ragged(seed, horizon=80):
    rng = np.random.default_rng(seed)
    sizes = rng.integers(0, 4, horizon)
    menus = [
        [(rng.integers(5) / 2, rng.integers(0, 3, 2) / 10) for _ in range(size)] for size in sizes
    ]
    return bw.Instance.from_menus(menus, [2.3, 1.1])


@pytest.mark.parametrize("seed", range(3))
def test_live_policies_decide_as_in_a_whole_run(seed):
    instance, switched = ragged(seed), False
    for policy in every_policy([6.0, 2.0]):
        live = bw.Custom(
            lambda _, budget, horizon, policy=policy: bw.Live(policy, budget, horizon), 0
        )
        whole, stepwise = (bw.run(p, instance, actions=True) for p in (policy, live))
        assert np.array_equal(whole.actions, stepwise.actions)
        assert whole.reward == pytest.approx(stepwise.reward)
        assert np.array_equal(whole.depletion_times, stepwise.depletion_times)
        switched |= whole.switch_time is not None
    assert switched


def test_live_sa_moves_its_printed_step_as_in_a_whole_run():
    case = literal(1, 2500)
    instance = bw.Instance.from_arrays(case.rewards, case.use, case.budget)
    policy = bw.StochasticArrival(case.prediction, first_step=1e-5)
    whole = bw.run(policy, instance, actions=True)
    live = bw.Custom(lambda _, budget, horizon: bw.Live(policy, budget, horizon), 0)
    assert whole.step_moved
    assert np.array_equal(whole.actions, bw.run(live, instance, actions=True).actions)


def test_live_refuses_a_bad_request_and_goes_on():
    live = bw.Live(bw.Greedy(0), [1], horizon=3)
    assert live.choose(bw.Request(2, [], np.empty((0, 1)))) is None
    for request, message in [
        (bw.Request(2, [1], [[1]]), "from 3 to 3"),
        (bw.Request(3, [1], [[1, 1]]), "consumption has shape"),
        (bw.Request(3, [np.nan], [[1]]), "NaN"),
    ]:
        with pytest.raises(ValueError, match=message):
            live.choose(request)
    assert (live.choose(bw.Request(3, [1, 4], [[1], [1]])), live.reward) == (1, 4)


def test_a_policy_gets_copies_that_lead_to_nothing_else():
    def vandal(request, remaining):
        assert request.rewards.base is request.consumption.base is remaining.base is None
        affordable = request.consumption[0, 0] <= remaining[0]
        request.rewards[:], request.consumption[:], remaining[:] = 99, 0, 99
        return 0 if affordable else None

    assert bw.run(bw.Custom(chooser(vandal), 0), ONES).reward == 3  # and 0.3 buys three of 0.1


@pytest.mark.parametrize(
    ("choose", "message"),
    [
        (lambda request, remaining: 0, "in period 4 of 5, the policy overspent"),
        (lambda request, remaining: -1, "in period 1 of 5, the policy returned -1, not None"),
        (lambda request, remaining: True, "returned True"),
        (
            lambda request, _: 1 / (request.period - 2) and None,
            r"period 2.*ZeroDivision.*policies.py, line",
        ),
    ],
)
def test_a_failing_policy_is_reported_with_its_period(choose, message):
    with pytest.raises(bw.PolicyError, match=message):
        bw.run(bw.Custom(chooser(choose), 0), ONES)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (
            "class P:\n def __init__(*_): pass\n def choose(*_): return 0",
            "overspent.*The instance: 2400 ×",
        ),
        ("class P: pass", "when it was made, the policy raised TypeError"),
        ("import nowhere", "importing it raised ModuleNotFoundError"),
        ("class P(:", "importing it raised SyntaxError"),
        ("class Q: pass", "defines no class called P"),
    ],
)
def test_a_bad_policy_file_is_explained(tmp_path, source, message):
    (tmp_path / "mine.py").write_text(source, encoding="utf-8")
    with pytest.raises(ValueError, match=message):
        scorecard.compile_card(policy_file.from_file(f"{tmp_path / 'mine.py'}:P"), Settings())


def test_the_scorecard_gives_a_python_copy_of_prd_the_scores_of_prd(tmp_path, monkeypatch):
    (tmp_path / "copy.py").write_text(
        "class Copy:\n"
        "    def __init__(self, prediction, budget, horizon):\n"
        "        self.prices = prediction\n"
        "    def choose(self, request, remaining):\n"
        "        offers = enumerate(zip(request.rewards, request.consumption))\n"
        "        ranks = [(r - g @ self.prices, r, -g.sum(), -k)\n"
        "                 for k, (r, g) in offers if all(g <= remaining)]\n"
        "        return -max(ranks)[3] if ranks and max(ranks)[:2] > (0, 0) else None\n",
        encoding="utf-8",
    )
    monkeypatch.setattr(scorecard, "HORIZONS", (16, 64))
    monkeypatch.setattr(contestants, "BUILT_IN", {"PRD": contestants.prd})
    card = scorecard.compile_card(
        policy_file.from_file(f"{tmp_path / 'copy.py'}:Copy"), Settings(jobs=1)
    )
    assert card["policies"]["Copy (yours)"] == card["policies"]["PRD"]
    assert min(card["policies"]["PRD"]["share_of_benchmark"].values()) < 1
    assert "Your worst small instance" in scorecard.render(
        json.loads(json.dumps(card, allow_nan=False))
    )


def test_the_slope_assertion_fails_a_policy_with_linear_regret():
    timid = chooser(lambda request, remaining: None)
    with pytest.raises(AssertionError, match=r"refuted: the regret slope is 1\.0"):
        assert_regret_slope(timid, at_most=0.5, replicates=8)


@pytest.mark.parametrize("seed", range(3))
def test_paced_is_free_of_scale(seed):
    rng = np.random.default_rng(seed)
    rewards, use, units = rng.random((400, 3)), rng.random((400, 3, 2)), np.array([1e4, 1e-3])
    usual = bw.run(
        bw.Paced([0.5, 0.1]), bw.Instance.from_arrays(rewards, use, [60, 90]), actions=True
    )
    rescaled = bw.Instance.from_arrays(rewards * 1e6, use * units, [60, 90] * units)
    assert np.array_equal(
        usual.actions, bw.run(bw.Paced([5e5, 1e5] / units), rescaled, actions=True).actions
    )


def test_paced_starts_at_the_prediction_and_takes_its_first_step_by_the_formula():
    instance = bw.Instance.from_arrays([[3], [1], [1], [1]], np.ones((4, 1, 1)), [2])
    prices = bw.run(bw.Paced(2), instance, prices=True).prices[:, 0]
    # Rewards 3 and 1 have deviation 1, and margins of size 1. It aimed at 1/2, used 1, has 1 left.
    assert prices[:2] == pytest.approx(
        [2, 2 + 2 * (1 + 1) * (1 / (0.5 + 4) + 1 / (1 + 1)) * (1 - 0.5)]
    )


def test_paced_recovers_from_a_bad_prediction_with_sampled_purchases():
    rng = np.random.default_rng(0)
    chances, tags, stock = rng.uniform(0, 0.4, (6, 8)), np.arange(1.0, 9), np.full(8, 150)
    instance = bw.Instance.from_assortments(
        chances,
        tags,
        stock,
        arrivals=rng.integers(6, size=2000),
        size=2,
        draws=rng.random((2000, 2)),
    )
    assert bw.run(bw.Paced(2 * tags), instance).reward > 0.9 * bw.relaxation(instance).value


def test_the_example_is_the_one_in_the_docs():
    assert (ROOT / "examples" / "my_policy.py").read_text(encoding="utf-8") in (
        ROOT / "docs" / "your-policy.md"
    ).read_text(encoding="utf-8")


@pytest.mark.parametrize(("amount", "items"), [(0.01, 100), (0.1, 7), (0.001, 3000), (0.07, 900)])
def test_a_policy_can_spend_its_whole_budget_without_long_floats(monkeypatch, amount, items):
    monkeypatch.setattr(np, "longdouble", np.float64)  # as on Windows and Apple silicon
    rewards, use = 1 + np.arange(items + 9)[:, None], np.full((items + 9, 1, 1), amount)
    instance = bw.Instance.from_arrays(rewards, use, [round(amount * items, 6)])
    eager = chooser(lambda request, remaining: 0 if amount <= remaining[0] else None)
    assert (bw.run(bw.Custom(eager, 0), instance, actions=True).actions == 0).sum() == items
    assert bw.relaxation(instance).prices == [9 / amount]  # the best request that is left out


def test_each_run_of_a_random_policy_has_its_own_numbers_from_the_seed():
    def first_numbers(seed):
        drawn = []

        def make(prediction, budget, horizon):
            drawn.extend([random.random(), np.random.random()])  # noqa: NPY002
            return chooser(lambda *_: None)(prediction, budget, horizon)

        assert_regret_slope(make, at_most=1, replicates=8, seed=seed)
        return drawn

    state = random.getstate()
    first, again, other = map(first_numbers, (0, 0, 1))
    assert first == again
    assert len({*first, *other}) == 2 * 2 * 8 * 5  # seeds, generators, replicates, horizons
    assert random.getstate() == state


COIN = """
import random
import numpy as np
{imports}
class P:
    def __init__(self, *_): self.bias = BIAS * random.random()
    def choose(self, request, remaining):
        return 0 if remaining[0] >= 1 and np.random.random() < self.bias else None
"""


def regrets_of(argument, each):
    """In a process of its own, as each command has."""
    program = (
        "from proofs_checks import policy_file; from proofs_checks.families import Sweep\n"
        "from proofs_checks.workers import Settings\n"
        f"sweep = Sweep(policy_file.from_file({argument!r}), 'smooth', (0.0,))\n"
        f"for settings in {each!r}:\n"
        "    settings = Settings(cache=False, isolated=True, **settings)\n"
        "    print(sweep.regrets(settings, [64], 16).tolist())"
    )
    return subprocess.check_output([sys.executable, "-c", program]).splitlines()


@pytest.mark.parametrize(
    ("folder", "imports", "marked"),
    [
        ("mine", "from .helpers import BIAS", True),
        ("mine", "from mine.helpers import BIAS", True),
        ("mine", "from helpers import BIAS", True),
        ("mine/deep", "from mine.deep.helpers import BIAS", True),
        ("mine/deep", "from ..deep.helpers import BIAS", False),
        ("mine/deep", "from mine.deep.helpers import BIAS", False),
        ("code", "from .helpers import BIAS", True),
        ("my-policies", "from . import helpers; BIAS = helpers.BIAS", False),
    ],
)
def test_a_policy_imports_from_its_own_package(tmp_path, folder, imports, marked):
    place = tmp_path / folder
    place.mkdir(parents=True)
    (place / "policy.py").write_text(COIN.format(imports=imports), encoding="utf-8")
    (place / "helpers.py").write_text("BIAS = 0.25", encoding="utf-8")
    if marked:
        (tmp_path / folder.partition("/")[0] / "__init__.py").touch()
        (place / "__init__.py").write_text("from .policy import P", encoding="utf-8")
    program = (
        "import sys; from proofs_checks import policy_file\n"
        "print(policy_file.from_file(sys.argv[1])(0, 1).make.choose.__globals__['BIAS'])"
    )
    command = [sys.executable, "-P", "-c", program, f"{place / 'policy.py'}:P"]
    assert float(subprocess.check_output(command, cwd=ROOT if marked else tmp_path)) == 0.25


def test_workers_score_the_policy_as_it_is_now_with_the_same_numbers(tmp_path, cluster):
    source = COIN.format(imports="from bias import BIAS")
    (tmp_path / "coin.py").write_text(source, encoding="utf-8")
    argument, there = f"{tmp_path / 'coin.py'}:P", {"scheduler": cluster.scheduler_address}
    seen = set()
    for bias in (0.4, 0.9):
        (tmp_path / "bias.py").write_text(f"BIAS = {bias}", encoding="utf-8")
        alone, on_two, on_dask = regrets_of(argument, [{"jobs": 1}, {"jobs": 2}, there])
        assert alone == on_two == on_dask
        seen.add(alone)
    assert len(seen) == 2

    sweep = Sweep(policy_file.from_file(argument), "smooth")
    (tmp_path / "bias.py").write_text("BIAS = 0", encoding="utf-8")
    with pytest.raises(ValueError, match=r"bias\.py: a worker has another version"):
        sweep.regrets(Settings(cache=False, isolated=True, **there), (8,), 8)
