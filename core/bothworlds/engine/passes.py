"""Passes over an instance's tables. They are imported late, so that a replay needs no compiler."""

import numpy as np

from bothworlds.arguments import Codes, Floats, Indices
from bothworlds.engine.jit import compiled


@compiled
def compress(dense: Floats, amounts: Floats, columns: Codes, ends: np.ndarray) -> None:
    count = 0
    for row in range(len(dense)):
        for column in range(dense.shape[1]):
            amounts[count], columns[count] = dense[row, column], column
            count += dense[row, column] != 0
        ends[row + 1] = count


@compiled
def lower(smallest: Floats, resources: Indices, amounts: Floats) -> None:
    for use in range(len(amounts)):
        if amounts[use] < smallest[resources[use]]:
            smallest[resources[use]] = amounts[use]
