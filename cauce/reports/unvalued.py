"""Reserves that a line needs although the company lists no policy of it. Only its capital knows of them."""

import re
from collections.abc import Container

_RESERVE_OF_LINE = re.compile(r"\b(rrc|sonr|contingency|catastrophe) of (\w+)(?=[,;]|$)")


def lacking_reserves(missing: str | None, listed: Container[tuple[str, str]] = ()) -> list[tuple[str, str]]:
    """The reserve and line of each, from the `missing` of a row of `capital`, less those `listed`.

    >>> lacking_reserves("rrc of motor, holdings")
    [('rrc', 'motor')]
    """
    return [one for one in _RESERVE_OF_LINE.findall(missing or "") if one not in listed]
