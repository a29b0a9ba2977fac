"""Paid and booked claims side by side."""

from dataclasses import replace

import numpy as np

from cauce.reserves.triangles.stack import Flags, Floats, Triangles


def is_booked(triangles: Triangles) -> Flags:
    """Those with no key `measure` are of paid claims."""
    return np.asarray(triangles.key_columns.get("measure", np.full(len(triangles), "paid")) == "booked")


def swapped(triangles: Triangles) -> Triangles:
    """The companions, each with its triangle as companion. A cell that was not given is 0."""
    other = (
        np.zeros_like(triangles.claims) if triangles.companion is None else np.nan_to_num(triangles.companion)
    )
    keys = triangles.keys.assign(measure=np.where(is_booked(triangles), "paid", "booked"))
    return replace(triangles, keys=keys, claims=other, companion=triangles.claims)


def case_reserves(paid: Triangles) -> Floats:
    """At the end of each cell: booked claims less paid ones, and never below 0."""
    return np.maximum(swapped(paid).cumulative - paid.cumulative, 0)
