"""A trial of the benchmarks against their definitions in fractions."""

from collections.abc import Iterator

import bothworlds as bw
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.cases import floats, instance_of
from proofs_checks.fidelity.following import Rng, same, small_case


def benchmarks(rng: Rng, index: int) -> Iterator[str]:
    case = small_case(rng, longest=8)
    problem = case.problem
    instance = instance_of(problem)
    same("OPT", bw.offline_optimum(instance).lower, case.optimum)
    same("α*", bw.alpha_star(instance), definitions.alpha_star(problem))
    same(
        "D", bw.dual_function(instance, floats(case.prices)), definitions.dual(problem, case.prices)
    )
    if len(case.prices) == 1:
        loss = definitions.stationarity(problem, case.delta)
        same("λ", bw.stationarity(instance, float(case.delta)).value, loss)
        best = definitions.best_fixed_reward(problem)
        same("the best fixed price", bw.best_fixed_price(instance).reward, best)
        lowest = min(definitions.dual(problem, p) for p in definitions.all_prices(problem))
        same("the LP", bw.relaxation(instance).value, lowest)
        yield from ["λ above 0"] * (loss > 0)
        yield from ["a duality gap"] * (lowest > case.optimum)
