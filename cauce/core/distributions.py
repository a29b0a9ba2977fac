"""How a loss distribution passes from a reserve to the capital model: its quantiles on one fixed grid."""

import zlib

import numpy as np

# Even steps in the body and finer ones in the tail that sets the capital. 0.995 is on the grid.
PROBABILITIES = np.concatenate(
    [np.arange(5, 9800, 10) / 10_000, np.arange(9800, 9990) / 10_000, np.arange(99_900, 100_000, 2) / 100_000]
)


def generator(seed: int, *names: str) -> np.random.Generator:
    """Random numbers that depend only on the seed and the names, so that no company moves another's."""
    return np.random.default_rng([seed, *(zlib.crc32(name.encode()) for name in names)])
