"""From the witness's exact problems to the library's instances."""

import numpy as np

import bothworlds as bw
from proofs_checks.witness import Problem, Vector


def instance_of(problem: Problem) -> bw.Instance:
    kinds = {menu: index for index, menu in enumerate(dict.fromkeys(problem.requests))}
    menus = [[(float(a.reward), floats(a.use)) for a in menu] for menu in kinds]
    arrivals = np.array([kinds[menu] if menu else -1 for menu in problem.requests])
    return bw.Instance.from_menus(menus, floats(problem.budget), arrivals=arrivals)


def floats(vector: Vector) -> list[float]:
    return [float(value) for value in vector]
