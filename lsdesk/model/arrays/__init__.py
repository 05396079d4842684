"""Plans as arrays with one row for each operation, so that a long one is verified, measured and drawn quickly.

The rest of the model imports this late: a command that meets no plan should not wait for numpy.
"""

import numpy as np
from numpy.typing import NDArray

Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]
Indices = NDArray[np.intp]


def ranges(firsts: Indices, counts: Indices) -> Indices:
    """For each of `firsts`, as many numbers from it on as `counts` says, all in one array."""
    return np.asarray(np.arange(counts.sum()) + np.repeat(firsts - np.cumsum(counts) + counts, counts))
