"""The solver against published optima: OR-Library's and Khan's knapsack problems."""

import re

import numpy as np
import pytest

import bothworlds as bw


def or_library(path):
    numbers = iter(map(float, path.read_text(encoding="utf-8").split()))

    def take(count):
        return np.array([next(numbers) for _ in range(count)])

    for _ in range(int(next(numbers))):
        items, resources, optimum = take(3)
        n, m = int(items), int(resources)
        rewards, weights = take(n), take(n * m).reshape(m, n)
        yield bw.Instance.from_arrays(rewards[:, None], weights.T[:, None], take(m)), optimum


def test_petersen(outside_data):
    cases = list(or_library(outside_data("knapsack/mknap1.txt")))
    assert len(cases) == 7
    for instance, published in cases:
        optimum = bw.offline_optimum(instance)
        assert optimum.exact
        assert optimum.lower == pytest.approx(published)


def test_chu_and_beasley(outside_data):
    results = outside_data("knapsack/mkcbres.txt").read_text(encoding="utf-8")
    best = re.findall(r"^(?:5\.100-\d\d)?\s*(\d{5})\s*$", results, re.MULTILINE)[:30]
    relaxed = re.findall(r"^5\.100-\d\d\s+(\S+e\+\d+)", results, re.MULTILINE)
    cases = list(or_library(outside_data("knapsack/mknapcb1.txt")))
    assert len(cases) == 30
    for (instance, _), integer, fractional in zip(cases, best, relaxed, strict=True):
        assert bw.relaxation(instance).value == pytest.approx(float(fractional), rel=1e-9)
        optimum = bw.offline_optimum(instance, time_limit=0.2)
        assert 0.9 * int(integer) < optimum.lower <= int(integer) <= optimum.upper


@pytest.mark.parametrize(
    ("name", "published", "relaxed"),
    [
        ("I01", 173, 182.71),
        ("I02", 364, 365.58),
        ("I03", 1602, 1626.59),
        ("I04", 3597, 3631.36),
        ("I05", 3905.7, 3905.90),
        ("I06", 4799.3, 4812.82),
    ],
)
def test_khan(outside_data, name, published, relaxed):
    words = outside_data(f"knapsack/{name}").read_text(encoding="utf-8").split()
    groups, items, m = map(int, words[:3])
    body = np.array(words[3 + m : 3 + m + groups * (1 + items * (m + 1))], float)
    table = body.reshape(groups, -1)[:, 1:].reshape(groups, items, m + 1)
    bonus = 10_000  # makes declining a group pointless, since exactly one item must be chosen
    budget = np.array(words[3 : 3 + m], float)
    instance = bw.Instance.from_arrays(table[..., 0] + bonus, table[..., 1:], budget)
    assert bw.relaxation(instance).value - bonus * groups == pytest.approx(relaxed, abs=0.011)
    optimum = bw.offline_optimum(instance, time_limit=2)
    assert optimum.lower - 1e-6 <= published + bonus * groups <= optimum.upper + 1e-6
    assert optimum.exact or name not in ("I01", "I02")
