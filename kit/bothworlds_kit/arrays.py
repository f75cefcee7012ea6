"""Names for the kinds of array that we pass around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Codes = NDArray[np.int32]  # positions in a list of distinct values
Flags = NDArray[np.bool_]
