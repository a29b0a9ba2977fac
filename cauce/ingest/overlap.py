"""What two deliveries have in common."""

from dataclasses import dataclass
from datetime import date

from cauce.ingest.deliveries import Delivered, Delivery
from cauce.sql.text import literal, quoted


@dataclass(frozen=True)
class Overlap:
    """Of the earlier delivery's rows, `shared` are in the later one too, the first of them dated `start`, and
    `recent` are of that date or after. `running` are those that have not ended by the later one's cut-off, and
    `kept` those of them that it has. `early` counts the later one's rows that are dated by the earlier's cut-off.
    """

    shared: int
    start: date | None
    recent: int
    running: int
    kept: int
    early: int


def overlap(delivered: Delivered, earlier: Delivery, later: Delivery) -> Overlap:
    habit, dataset = delivered.habit, delivered.dataset
    both = earlier.source.columns & later.source.columns
    same = [quoted(name) for name in habit.by if name in both]
    if habit.kind == "listing" and dataset.amount in both:
        same.append(f"{quoted(str(dataset.amount))} < 0")  # a cancellation is not the row that it cancels
    ends = (
        f"{quoted(habit.ends)} > DATE {literal(later.cut_off or delivered.month)}" if habit.ends else "NULL"
    )
    marks = (
        f"SELECT hash({', '.join(same)}) AS mark, {delivered.known_on} AS day, coalesce({ends}, true) AS runs"
    )
    found = delivered.db.sql(
        f"WITH b AS MATERIALIZED ({marks} FROM {delivered.rows_of(later, 'b')}), "
        f"a AS MATERIALIZED (SELECT *, mark IN (SELECT mark FROM b) AS both_have "
        f"FROM ({marks} FROM {delivered.rows_of(earlier, 'a')})), "
        "s AS (SELECT min(day) AS start FROM a WHERE both_have) "
        "SELECT count(*) FILTER (both_have), min(start), count(*) FILTER (day >= start), count(*) FILTER (runs), "
        "count(*) FILTER (runs AND both_have), "
        f"(SELECT count(*) FROM b WHERE coalesce(day <= DATE {literal(earlier.cut_off or earlier.latest)}, true)) "
        "FROM a, s"
    )
    return Overlap(*found.fetchall()[0])


def identical(delivered: Delivered, one: Delivery, other: Delivery) -> bool:
    if one.rows != other.rows:
        return False
    values = ", ".join(quoted(f.name) for f in delivered.dataset.fields if f.name not in ("company", "as_of"))
    sums = (
        f"(SELECT sum(hash({values})) FROM {delivered.rows_of(d, n)})" for d, n in ((one, "a"), (other, "b"))
    )
    return bool(delivered.db.sql(f"SELECT {' = '.join(sums)}").fetchall()[0][0])
