"""The ways in which a triangle may depart from its market's pattern, as columns of a regression in logs."""

from dataclasses import dataclass

import numpy as np

from cauce.reserves.triangles.stack import Flags, Floats, Integers, ratio

EFFECTS = ("level", "drift", "year", "pace", "shape", "speed", "lag", "calendar")
LOSS_LEVEL = ("level", "drift", "year")
PATTERN = ("pace", "shape")


@dataclass(frozen=True)
class Design:
    """A row for each cell, origin after origin. A company has the `own` columns, each of which is of one
    `effect`. The market has those and one more for each development year, which leaves its pattern free."""

    own: Floats
    market: Floats
    effect: Integers
    development: Integers

    def columns(self, names: tuple[str, ...]) -> Flags:
        return np.isin(self.effect, [EFFECTS.index(name) for name in names])


def design(origins: int, shares: Floats, seen: Flags) -> Design:
    """`shares` is the market's pattern, adding up to 1, and `seen` the cells that any triangle has."""
    columns = len(shares)
    origin, development = (axis.ravel() for axis in np.indices((origins, columns)))

    def walk(time: Integers) -> Floats:
        """A random walk's steps, about its mean over the past."""
        steps = (time[:, None] > np.arange(time.max())).astype(float)
        return np.asarray(steps - steps[seen].mean(axis=0))

    # Raising the cumulative pattern to a power, as Meyers' (2019) changing settlement rate does.
    paid = np.cumsum(shares)
    slower = ratio(np.diff(paid * np.log(np.maximum(paid, 1e-12)), prepend=0), shares)[development, None]
    years = np.arange(columns) - shares @ np.arange(columns)
    # Below half a year, a pattern that is all in one column would have a lag without limit.
    later = (years / np.maximum(np.sqrt(shares @ years**2), 0.5))[development, None]
    bends = (np.arange(columns)[:, None] > np.arange(columns - 1)).astype(float)
    blocks = {
        "level": np.ones((len(origin), 1)),
        "drift": walk(origin),
        "year": np.eye(origins)[origin],
        "pace": slower,
        "shape": (bends - shares @ bends)[development],
        "speed": slower * walk(origin),
        "lag": later * walk(origin),
        "calendar": walk(origin + development),
    }
    own = np.hstack([blocks[name] for name in EFFECTS])
    effect = np.repeat(np.arange(len(EFFECTS)), [blocks[name].shape[1] for name in EFFECTS])
    return Design(own, np.hstack([own, np.eye(columns)[development]]), effect, development)
