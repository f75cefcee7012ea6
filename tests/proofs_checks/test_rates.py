"""A user's own slopes and trade-offs, against closed forms."""

import numpy as np
import pytest

import bothworlds as bw
from proofs_checks import assert_regret_slope, regret_slope, tradeoff
from proofs_checks.evidence.sampling import families

HORIZONS = 16, 64, 256


def ones_then_twos(horizon, rng):
    """Whoever takes the first √T ones has as many units too few for the twos."""
    ones = round(horizon**0.5)
    rewards = np.repeat([1.0, 2.0], [ones, horizon - ones])[:, None]
    return bw.Instance.from_arrays(rewards, np.ones((horizon, 1, 1)), [horizon - ones])


class Eager:
    def __init__(self, prediction, budget, horizon):
        pass

    def choose(self, request, remaining):
        return 0 if remaining[0] >= 1 else None


@pytest.mark.parametrize(
    "policy",
    [
        bw.Greedy(0),
        lambda _: bw.Greedy(0),
        lambda prediction, step=0, scale=0: bw.Greedy(scale * prediction),
        Eager,
        lambda *arguments: Eager(*arguments),
    ],
)
def test_the_slope_on_a_users_family(policy):
    rate = regret_slope(policy, ones_then_twos, horizons=HORIZONS, replicates=8)
    assert rate.regrets == pytest.approx([4, 8, 16])
    assert (rate.slope, *rate.interval) == pytest.approx([0.5] * 3)


def test_a_family_may_bring_its_prediction():
    def predicted(horizon, rng):
        return ones_then_twos(horizon, rng), [1.5]

    rate = regret_slope(bw.Greedy, predicted, horizons=HORIZONS, replicates=8)
    assert (rate.slope, rate.regrets.tolist()) == (None, [0, 0, 0])


def test_rounding_is_no_regret():
    def ample(horizon, rng):
        rewards = rng.random((horizon, 1))
        return bw.Instance.from_arrays(rewards, np.ones((horizon, 1, 1)), [horizon]), [0]

    assert not regret_slope(bw.Greedy, ample, replicates=8).regrets.any()
    assert_regret_slope(bw.Greedy, 0, family=ample, replicates=8)


def test_the_assertion_takes_the_same_ground():
    ground = {"family": ones_then_twos, "horizons": (256, 1024, 4096), "replicates": 8}
    assert_regret_slope(bw.Greedy(0), 0.5, **ground)
    with pytest.raises(AssertionError, match=r"refuted: the regret slope is 0\.50.*your family"):
        assert_regret_slope(bw.Greedy(0), 0.2, **ground)


@pytest.mark.parametrize("family", families.NAMED)
def test_a_price_above_every_reward_has_linear_regret_on_every_named_family(family, tmp_path):
    rate = regret_slope(bw.Greedy(99), family, horizons=(256, 1024, 4096), replicates=8)
    assert rate.slope == pytest.approx(1, abs=0.05)
    rate.plot(tmp_path / "rate.svg")
    assert f"the {family} family" in (tmp_path / "rate.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"family": "rough"}, "one of smooth"),
        ({"family": lambda horizon, rng: ones_then_twos(4, rng)}, "an Instance of 32 periods"),
        ({"horizons": (8, 8, 16)}, "ascending"),
    ],
)
def test_bad_ground_is_named(wrong, message):
    with pytest.raises(ValueError, match=message):
        regret_slope(bw.Greedy, **wrong)


class Third(Eager):
    """Every third request, which is 1/α* of all."""

    def choose(self, request, remaining):
        return None if request.period % 3 else 0


def test_the_two_ends_of_the_frontier(tmp_path):
    found = tradeoff({"trusting": bw.Greedy, "third": Third}, phase=30)
    assert found.points["trusting"] == pytest.approx((1, 0))
    assert found.points["third"] == pytest.approx((1 / 3, 1))
    found.plot(tmp_path / "tradeoff.svg")
    assert "trusting" in (tmp_path / "tradeoff.svg").read_text(encoding="utf-8")
