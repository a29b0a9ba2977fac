"""Files that an earlier valuation rested on, and that have since been saved over or taken away."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache

import duckdb

from cauce.core.text import company_name
from cauce.ingest.deliveries import Delivered, Delivery
from cauce.ingest.habits import Habit, habit_of
from cauce.ingest.parsed import Filed, Parsed
from cauce.readers.cut_offs import series_of


@dataclass(frozen=True)
class Basis:
    """The files that a revision of `month` read, and those of them whose rows it used."""

    month: date
    read: Sequence[Filed]
    used: Sequence[Filed]


def restored(
    db: duckdb.DuckDBPyConnection,
    month: date,
    current: Sequence[Parsed],
    bases: Sequence[Basis],
    parse: Callable[[Filed], Parsed],
) -> Iterator[Parsed]:
    """What the month takes from the archive. `bases` are its own latest revision, which it rests on again unless
    a correction was given, and that of the month before, whose movements and dated rows it continues."""
    deliveries = cache(lambda source: Delivered(db, [source], month).deliveries({}))
    taken = {_version(source.file) for source in current}
    for basis in bases:
        before = {_version(file) for file in basis.read if not file.restored}
        for file in basis.used:
            if _version(file) in taken:
                continue
            taken.add(_version(file))
            habit = habit_of(file.folder)
            beside = [source for source in current if source.file.folder is file.folder]
            continued = habit.series or habit.kind == "ledger"
            if basis.month < month and not (continued or habit.kind == "listing"):
                continue
            over = next((source for source in beside if source.file.path == file.path), None)
            if over and not continued and not any(one.cut_off for one in deliveries(over)):
                continue  # the usual correction, which need not read the old file to be known as one
            old = parse(replace(file, restored=True))
            mine: list[Delivery] = deliveries(old)
            owners = set(map(_whose, mine))
            rivals = [one for source in beside if source.dataset is old.dataset for one in deliveries(source)]
            rivals = [one for one in rivals if _whose(one) in owners]
            # A new edition of another of the month's files corrects that one, and not this.
            siblings = {series_of(other.path) for other in basis.used} - {series_of(file.path)}
            new = [one for one in rivals if _version(one.source.file) not in before]
            new = [one for one in new if series_of(one.source.file.path) not in siblings]
            if mine and _still_holds(
                habit, mine, rivals, new, basis.month, again=basis.month == month, carried=file.restored
            ):
                yield old


def _still_holds(
    habit: Habit,
    mine: list[Delivery],
    rivals: list[Delivery],
    new: list[Delivery],
    month: date,
    *,
    again: bool,
    carried: bool,
) -> bool:
    """`rivals` are the deliveries in `inputs/` of the same companies, and `new` those that came since `month`
    was valued. `again` is whether that is the month being valued, and `carried` whether the file came from the
    archive even then."""
    first, latest = min(one.first for one in mine), max(one.latest for one in mine)
    cut_offs = {one.cut_off for one in mine} - {None}

    def moved_on(one: Delivery) -> bool:
        if one.cut_off:
            return one.cut_off > month
        if habit.series:
            return one.latest > month and one.first > first
        return habit.kind == "ledger" and one.first > latest

    def corrects(one: Delivery) -> bool:
        return one.cut_off in cut_offs if one.cut_off and cut_offs else not moved_on(one)

    corrections = [one for one in new if corrects(one)]
    if any(one.source.file.path == mine[0].source.file.path for one in corrections):
        return False
    if set(map(_whose, corrections)) >= set(map(_whose, mine)):
        return False
    return (again and bool(cut_offs)) or (carried and bool(rivals)) or any(map(moved_on, rivals))


def _version(file: Filed) -> tuple[str, str]:
    return file.path, file.sha256


def _whose(one: Delivery) -> str | None:
    return one.company and company_name(one.company)
