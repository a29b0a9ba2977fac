"""Rows as arrays until they are all made: a frame for each method and market costs more than the fits."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from cauce.reserves.triangles.stack import Flags, Triangles

Columns = dict[str, NDArray[Any]]


def long_rows(triangles: Triangles, shown: Flags, **values: ArrayLike) -> Columns:
    """A row, with its triangle's keys, wherever `shown` holds. Its first axis is the triangles."""
    which = np.nonzero(shown)[0]
    keys = {name: column[which] for name, column in triangles.key_columns.items()}
    return keys | {name: np.broadcast_to(column, shown.shape)[shown] for name, column in values.items()}


def as_frame(parts: Iterable[Columns]) -> pd.DataFrame:
    """The parts have the same columns."""
    first, *others = parts
    return pd.DataFrame({name: np.concatenate([part[name] for part in (first, *others)]) for name in first})
