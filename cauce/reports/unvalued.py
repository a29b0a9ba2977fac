"""Reserves that a line needs although the company lists no policy of it. Only its capital knows of them."""

import re

_RESERVE_OF_LINE = re.compile(r"\b(rrc|sonr|contingency|catastrophe) of (\w+)(?=[,;]|$)")


def lacking_reserves(missing: str | None) -> list[tuple[str, str]]:
    """The reserve and line of each, from the `missing` of a row of `capital`.

    >>> lacking_reserves("rrc of motor, holdings")
    [('rrc', 'motor')]
    """
    return _RESERVE_OF_LINE.findall(missing or "")
