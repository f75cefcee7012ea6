"""Table 2's experiment and its script."""

import json

import numpy as np
import pytest
from scipy.optimize import linprog

from reproductions.synthetic.shop import Reading, Shop, _play


def test_a_smaller_run_from_any_folder_takes_another_name(cli, tmp_path):
    result = cli(
        "--instances", 3, "--seed", 5, "--jobs", 1, script="reproductions/table2.py", cwd=tmp_path
    )
    assert result.returncode == 0
    ((name, entry),) = json.loads(
        (tmp_path / "paper_figures" / "manifest.json").read_text(encoding="utf-8")
    )["outputs"].items()
    assert (name, entry["seed"]) == ("table2-seed-5-n3", 5)
    assert entry["command"].endswith("--seed 5 --instances 3")


@pytest.mark.parametrize("arrivals", ["arrival", "absence"])
def test_the_synthetic_shop_follows_the_paper(arrivals):
    shop = Shop("adversarial", arrivals, 0, 0)
    assert sorted(shop.prices) == list(range(1, 26))
    assert np.array_equal(shop.visits >= 0, (np.arange(1, 1001) > 300) == (arrivals == "arrival"))
    assert shop.probabilities.diagonal() == pytest.approx(0.1 / (1 + np.exp(-1)))
    chances = shop.probabilities
    rows = np.vstack([np.tile(np.eye(25), 25) * chances.ravel(), np.kron(np.eye(25), np.ones(25))])
    bounds = np.column_stack([np.zeros(625), np.repeat(shop.counts, 25)])
    exact = linprog(
        -(chances * shop.prices).ravel(),
        rows,
        np.append(shop.budget, 2 * shop.counts),
        bounds=bounds,
    )
    assert shop.bound == pytest.approx(-exact.fun)
    assert shop.prediction("counts", 0) == pytest.approx(-exact.ineqlin.marginals[:25], abs=1e-6)


def test_a_reading_gives_the_same_numbers_alone_and_among_others():
    readings = (
        Reading(),
        Reading(noise="prices", purchases="separate", mda="warm"),
    )
    together = _play(readings, "stochastic", 0, 0)
    assert together == [row for one in readings for row in _play((one,), "stochastic", 0, 0)]
