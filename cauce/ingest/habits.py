"""How each dataset is delivered."""

from dataclasses import dataclass
from typing import Literal

from cauce.catalog.datasets import Dataset


@dataclass(frozen=True)
class Habit:
    """A `snapshot` is all that a company has at a date. A `listing` may be that, or the movements of a period,
    and a `ledger` is always movements. An `edition` replaces earlier ones only where it speaks of the same
    things, which the columns `by` identify. `undated` files take no date from their titles or names.

    `by` also tells, in a snapshot, listing or ledger, that two files hold the same row. A `monthly` delivery
    is out of date in the month after its own. `ends` is the column that says when a row may rightly be gone.
    """

    kind: Literal["snapshot", "listing", "ledger", "edition", "undated"]
    by: tuple[str, ...] = ()
    monthly: bool = False
    ends: str | None = None
    series: bool = False
    """Whether each row has a date of its own, so that one month's file continues the last."""

    @property
    def whole(self) -> bool:
        """Whether a delivery is weighed as a whole, company by company."""
        return self.kind in ("snapshot", "listing", "ledger")


_CONTRACT = ("line", "policy", "endorsement", "item", "cover", "start")
_HABITS = {
    "policies": Habit("listing", _CONTRACT, monthly=True, ends="end"),
    "bonds": Habit("listing", _CONTRACT, monthly=True),
    "life_policies": Habit("listing", ("policy", "rider"), monthly=True),
    "pensions": Habit("listing", ("policy", "member"), monthly=True),
    "claims": Habit("ledger", ("line", "claim", "booked", "kind", "amount"), monthly=True),
    "holdings": Habit("snapshot", ("holding",), monthly=True, ends="maturity"),
    "financials": Habit("edition", ("company", "month", "item"), series=True),
    "trial_balance": Habit("edition", ("company", "month"), series=True),
    "curves": Habit("edition", ("month", "currency"), series=True),
    "series": Habit("edition", ("series", "date"), series=True),
    "triangles": Habit("edition", ("company", "line", "basis", "kind", "measure", "currency")),
    "market_factors": Habit("edition", ("line", "company", "basis")),
    "tables": Habit("edition", ("table", "sex")),
    "life_products": Habit("edition", ("company", "product")),
    "surrender_values": Habit("edition", ("company", "product")),
    "eligible_issues": Habit("edition"),
    # A yearbook's date is its year, and its measures may come in different files.
    "yearbooks": Habit("undated"),
    "companies": Habit("undated"),
    # Files add up, and each row says since when it holds.
    "judgements": Habit("undated"),
    "treaties": Habit("undated"),
    # A plan's title names the years that it is for.
    "plans": Habit("undated"),
    "adverse_scenarios": Habit("undated"),
}


def habit_of(dataset: Dataset) -> Habit:
    return _HABITS.get(dataset.name) or Habit("snapshot", tuple(n for n in dataset.key if n != "company"))
