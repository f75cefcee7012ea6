"""Calls of the names on each release's library page. The releases recorded what they gave."""

from fractions import Fraction

import numpy as np

import bothworlds as bw
from bothworlds import reference


def results():
    found = of_the_first_release() | of_the_second_release() | of_the_reference()
    return {name: np.ravel(values).astype(float).tolist() for name, values in found.items()}


def of_the_first_release():
    rng = np.random.default_rng(0)
    instance = bw.Instance.from_arrays(rng.random((40, 3)), rng.random((40, 3, 2)), budget=[8, 12])
    shop = bw.Instance.from_assortments(
        [[0.5, 0.25]], [[4, 9], [3, 0]], [1, 2], arrivals=[0, -1, 0], size=1, days=[0, 0, 1]
    )
    relaxed, optimum = bw.relaxation(instance), bw.offline_optimum(instance, time_limit=60)
    rules = (bw.PrintedRule(), bw.BisectionRule(1), bw.GridRule(ratio=True), bw.TunedRule())
    policies = [
        bw.Greedy(0.5),
        bw.MirrorDescent(0.5, 0.1, reference="entropy"),
        bw.AdversarialArrival([0.5, 0.1], 2, reference="weighted"),
        bw.MainAlgorithm(3, 0.25, 0),
        bw.MainAlgorithm(0.5, switch=lambda past, reward: past.horizon > 9),
        bw.Paced(0.5),
        bw.Custom(lambda prices, budget, horizon: bw.Live(bw.Paced(prices), budget, horizon), 0.5),
        *(bw.StochasticArrival(0.5, rule=rule) for rule in rules),
    ]
    results = {
        "instance": [instance.horizon, instance.resources, *instance.budget, *instance.rate],
        "window": instance.window(10, 20).budget,
        "relaxation": [relaxed.value, *relaxed.prices, relaxed.split_requests],
        "optimum": [optimum.lower, optimum.upper, optimum.exact],
        "dual": bw.dual_function(instance, 0.5),
        "alpha": bw.alpha_star(instance),
        "gap": bw.gap(3, 1, 9),
        "assortments": bw.run(bw.Greedy(0), shop, actions=True).actions,
        "prices": bw.run(policies[1], instance, prices=True).prices[-1],
        "steps": bw.run(policies[-1], instance, prices=True).steps[-3:],
    }
    fixed, stationarity = bw.best_fixed_price(instance), bw.stationarity(instance, 0.25)
    results["fixed price"] = [fixed.reward, *fixed.prices, fixed.exact]
    results["stationarity"] = [stationarity.value, *stationarity.prices, stationarity.exact]
    for number, policy in enumerate(policies):
        outcome = bw.run(policy, instance)
        results[f"policy {number}"] = [
            *(outcome.reward, outcome.switch_time or 0, outcome.step_moved),
            *(*outcome.remaining, *outcome.depleted, *outcome.depletion_times),
        ]
    return results


def of_the_second_release():
    rng = np.random.default_rng(1)
    periods, rising = np.arange(120) // 2 * 2, np.linspace(0.1, 1, 120)
    earlier, today = (
        bw.Instance.from_rows(periods, rng.random(120) * rising, rng.random((120, 2)), [9, 12], 125)
        for _ in range(2)
    )
    shop = bw.Instance.from_assortments(
        rng.random((2, 3)),
        [4, 9, 2],
        [3, 2, 4],
        arrivals=[0, 1] * 5,
        size=2,
        draws=[[0.2] * 2] * 10,
    )
    fitted, weighted = bw.Paced.fit([earlier]), bw.relaxation(today, weights=np.arange(125) % 3)
    overdrawn = bw.run(bw.MirrorDescent(0), today, prices=True, every=25, overdraw=True)
    by_step = bw.run(bw.StochasticArrival(0.5, rule=bw.GridRule(every=5)), today).periods_by_step
    return {
        "busy periods": today.busy_periods[:4],
        "weights": [weighted.value, *weighted.prices],
        "fitted": [*fitted.prediction, *fitted.plan[60], bw.run(fitted, today).reward],
        "overdrawn": [*overdrawn.remaining, *overdrawn.prices.ravel(), *overdrawn.steps],
        "periods by step": [*by_step.items()],
        "filled": bw.run(bw.Greedy(3), shop, actions=True, fill=True).actions,
        "no time limit": bw.offline_optimum(shop, None).lower,
    }


def of_the_reference():
    menus = tuple((reference.Action(reward=t % 5, use=(1 + t % 2,)),) for t in range(12))
    problem, prices, step = reference.Problem(menus, budget=(6,)), (1,), Fraction(1, 3)
    paths = {
        "greedy": reference.greedy(problem, prices),
        "SA": reference.stochastic_arrival(problem, prices, step),
        "AA": reference.adversarial_arrival(problem, prices, step),
        "Main": reference.main_algorithm(problem, prices, step, 0, step, step, lambda past: 9),
        "MDA": reference.mirror_descent(problem, prices, step),
    }
    return {
        f"reference {name}": [
            (path.reward, p.choice, p.action.reward, *p.prices, p.step, *p.remaining) for p in path
        ]
        for name, path in paths.items()
    }
