"""Which months a folder offers, and which of them is open."""

from datetime import date, datetime
from zoneinfo import ZoneInfo

from cauce.catalog.home import Home
from cauce.core.errors import CauceError
from cauce.core.months import month_end
from cauce.warehouse import Warehouse

LAST_MONTH = "CAUCE_LAST_MONTH"
"""How `cauce ui` tells all its processes alike where the months end."""
TIME_ZONE = "America/Mexico_City"


def previous_month(now: datetime | None = None) -> date:
    """The latest month that has ended in Mexico City."""
    zone = ZoneInfo(TIME_ZONE)
    return month_end((now or datetime.now(zone)).astimezone(zone).date(), -1)


def require_ended(month: date) -> None:
    """A revision is for good, and a month's figures cannot be known before its last day is over."""
    if month > (last := previous_month()):
        raise CauceError(
            f"{month:%Y-%m} has not ended, so it cannot be valued. The last that has is {last:%Y-%m}.",
            f"{month:%Y-%m} no ha terminado, así que no puede valuarse. El último mes terminado es {last:%Y-%m}.",
        )


def open_month(warehouse: Warehouse) -> date:
    """The latest month valued, or the one after it once it is closed. At first, the month that just ended."""
    revisions = [one for one in warehouse.revisions() if one.month <= previous_month()]
    if not revisions:
        return previous_month()
    return month_end(revisions[-1].month, 1 if revisions[-1].closed else 0)


def exported_months(home: Home) -> list[date]:
    """The months valued, learnt without opening the warehouse, which another program may be holding."""
    folders = (home.root / "exports").glob("[12][0-9][0-9][0-9]-[01][0-9]")
    return sorted(month_end(date.fromisoformat(f"{folder.name}-01")) for folder in folders)


def last_offered(home: Home) -> date | None:
    """For a folder whose latest valuation is over a year old, as the demo's is, two months after it. The UI
    would otherwise list years of empty months, and call "latest" one for which there are no files."""
    valued = exported_months(home)
    if not valued or valued[-1] >= month_end(previous_month(), -12) or home.operations().unattended:
        return None
    return month_end(valued[-1], 2)
