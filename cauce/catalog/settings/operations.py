"""Running unattended, and on more than one machine."""

from pydantic import Field

from cauce.catalog.settings.section import Section


class OperationSettings(Section):
    """Running unattended. Nothing here changes a figure."""

    wait_seconds: float = Field(default=60, ge=0)
    """How long to wait for another program to let go of the warehouse, or for the cluster to answer."""
    webhook: str | None = Field(default=None, pattern="^https?://")
    """An address that is sent a JSON message when a run fails or finds a new error."""
    unattended: bool = False
    """Start the monthly schedule and the input sensor with `cauce ui`. Both can also be switched in the UI."""
    schedule: str = "0 6 3 * *"
    """When the previous month is valued, as a cron line in Mexico City time."""
    yearly_schedule: str = "0 6 1 3 *"
    """When last December is projected for the dynamic solvency test, as such a line."""
    settle_seconds: float = Field(default=60, ge=0)
    """How long changed input files must stay still before the open month is valued again."""
    first_month: str | None = Field(default=None, pattern=r"^[12]\d{3}-(0[1-9]|1[0-2])$")
    """The first month that the Dagster UI offers; by default the first one valued, or 2016-01 in a new folder."""
    cache_megabytes: float = Field(default=2000, ge=0)
    """How much of earlier runs' work tables to keep in `.cauce/`, so that only what changed is computed again."""
    scheduler: str | None = None
    """A Dask scheduler, as `tcp://host:8786`, for the simulations and life projections."""
