"""Random numbers for kernels, by Park and Miller's generator."""

import numpy as np

from lsdesk.solve.native.kernel import Ints, inline

_MODULUS = 2**31 - 1


def new_rng(seed: int) -> Ints:
    return np.random.default_rng(abs(seed)).integers(1, _MODULUS, size=1)


@inline
def chance(rng: Ints) -> float:
    """Between 0 and 1."""
    rng[0] = rng[0] * 48271 % _MODULUS
    return float(rng[0]) / _MODULUS


@inline
def pick(rng: Ints, count: int) -> int:
    return int(chance(rng) * count)
