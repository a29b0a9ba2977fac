"""Share a requirement among lines."""

import math
from collections.abc import Mapping


def pro_rata(amount: float, weights: Mapping[str, float]) -> dict[str, float]:
    """Shares that add up to `amount`: by the weights' sizes, or equal when they are all 0."""
    whole = math.fsum(map(abs, weights.values()))
    return {
        name: amount * (abs(weight) / whole if whole else 1 / len(weights))
        for name, weight in weights.items()
    }


def rescaled(parts: Mapping[str, float], computed: float, used: float) -> dict[str, float]:
    """Parts of a `computed` figure, as parts of the one `used` in its place.

    There are none when the two differ in sign or ours is 0 or unknown, as they then say nothing of it.
    """
    return {name: part * used / computed for name, part in parts.items()} if computed * used > 0 else {}
