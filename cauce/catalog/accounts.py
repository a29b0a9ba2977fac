"""A chart of accounts as a trial balance shows it: which accounts include which, and on what side each lies."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Parents = dict[str, str]
# Of the accounts that a caption such as `Activo circulante` may add up.
_LONGEST_RUN = 200


def tolerance(amounts: Floats) -> float:
    """What rounding may leave in a sum of these: a peso, or more if they are printed in pesos or thousands."""
    amounts = np.abs(np.nan_to_num(amounts))
    grain = next((size for size in (1000, 100, 1) if not (amounts % size).any()), 0.01)
    return max(1.0, min(grain * (len(amounts) + 1) / 2, 1e-4 * float(amounts.sum())))


def segments(code: str) -> list[str]:
    return re.findall(r"[^\W_]+", code)


def ancestry(code: str, parents: Parents) -> list[str]:
    """An account and those above it, the nearest first."""
    chain = [code]
    while (above := parents.get(chain[-1])) is not None and above not in chain:
        chain.append(above)
    return chain


def by_level(levels: dict[str, float], amounts: dict[str, float]) -> Parents:
    """From each account's depth, in the file's order: parents stand above their parts, or below if more of
    them add up that way."""

    def tree(order: list[str]) -> Parents:
        parents: Parents = {}
        open_: list[str] = []
        for code in order:
            while open_ and levels[open_[-1]] >= levels[code]:
                open_.pop()
            if open_:
                parents[code] = open_[-1]
            open_.append(code)
        return parents

    def adding_up(parents: Parents) -> int:
        return sum(_adds_up(amounts[code], parts) for code, parts in _parts(parents, amounts).items())

    return max(tree(list(levels)), tree([*levels][::-1]), key=adding_up)


def by_code(codes: Sequence[str]) -> Parents:
    """What the codes state: `1100-00` or `1100` includes `1100-01`, and `1101` includes `110101`."""
    paths = {code: _path(code) for code in codes}
    named = {path: code for code, path in paths.items()}
    parents = {}
    for code, path in paths.items():
        shorter = [path[:n] for n in range(len(path) - 1, 0, -1)]
        shorter += [(path[0][:n],) for n in range(len(path[0]) - 1, 0, -1)] if path else []
        if above := next((named[one] for one in shorter if one in named), None):
            parents[code] = above
    return parents


def _path(code: str) -> tuple[str, ...]:
    parts = segments(code)
    while len(parts) > 1 and not parts[-1].strip("0"):
        parts.pop()
    return tuple(parts)


def readings(amounts: dict[str, float]) -> Iterator[Parents]:
    """The trees that the codes allow, the fullest first. The last is a plain list, as SAP and Oracle print."""
    stated = by_code(list(amounts))
    padded = _with_padded(stated, amounts)
    if padded:
        yield max(
            (_with_captions(padded, amounts, order) for order in (list(amounts), [*amounts][::-1])), key=len
        )
    yield from (padded, stated, {})


def _adds_up(total: float, parts: list[float]) -> bool:
    return bool(parts) and abs(total - sum(parts)) <= tolerance(np.array([total, *parts]))


def _with_padded(stated: Parents, amounts: dict[str, float]) -> Parents:
    """`1100` may include `1110` and `1120`, or be their sister: it includes them if it is their sum."""
    parents, parts = dict(stated), _parts(stated, amounts)
    stems = {code: "".join(segments(code)).rstrip("0") for code in amounts}
    below = defaultdict(list)
    for code, stem in stems.items():
        for length in range(1, len(stem)):
            below[stem[:length]].append(code)
    for code in sorted(amounts, key=lambda code: -len(stems[code])):
        free = [one for one in below[stems[code]] if parents.get(one) in (None, parents.get(code))]
        whole = _adds_up(amounts[code], parts[code])
        if not whole and _adds_up(amounts[code], parts[code] + [amounts[one] for one in free]):
            parents |= dict.fromkeys(free, code)
    return parents


def _with_captions(known: Parents, amounts: dict[str, float], order: list[str]) -> Parents:
    """An account without parts, such as `100-01 Activo a corto plazo`, includes the run of top accounts
    after it whose sum it is."""
    parents, wholes = dict(known), set(known.values())
    tops: list[str] = []
    for code in reversed(order):
        if code not in wholes and amounts[code]:
            run = tops[: -_LONGEST_RUN - 1 : -1]
            ends = np.flatnonzero(np.abs(np.cumsum([amounts[one] for one in run]) - amounts[code]) < 0.015)
            run = run[: ends[0] + 1] if len(ends) else []
            if wholes.intersection(run) and ancestry(code, parents)[-1] not in run:
                parents |= dict.fromkeys(run, code)
                wholes.add(code)
                del tops[-len(run) :]
        if code not in parents:
            tops.append(code)
    return parents


def _parts(parents: Parents, amounts: dict[str, float]) -> dict[str, list[float]]:
    parts = defaultdict(list)
    for code, parent in parents.items():
        parts[parent].append(amounts[code])
    return parts


def main_numbers(codes: Sequence[str]) -> dict[str, str]:
    """Each code from its account's number on, without the entity or cost centre that may come before it."""
    split = {code: segments(code) for code in codes}

    def holds_the_chart(position: int) -> bool:
        firsts = {parts[position][0] for parts in split.values() if len(parts) > position}
        return {"1", "2", "3"} <= firsts

    start = next(filter(holds_the_chart, range(min(map(len, split.values())))), 0)
    numbers = {code: "".join(parts[start:]) for code, parts in split.items()}
    # SAP pads every number with zeros on the left.
    padded = all(number.startswith("0") for number in numbers.values())
    return {code: number.lstrip("0") if padded else number for code, number in numbers.items()}
