"""What the files that match a pattern do not say themselves."""

from datetime import date
from typing import Literal

from pydantic import Field, field_validator

from cauce.catalog.settings.section import Section
from cauce.core.errors import CauceError


class FileRule(Section):
    """What the files that match a pattern do not say themselves. Where several match, the later prevails."""

    pattern: str
    """The files it applies to, as a path under `inputs/` with `*` and `**`."""
    company: str | None = None
    """The company of rows that name none. It prevails over a title."""
    line: str | None = None
    """The line of rows that name none. It prevails over a title or a sheet's name."""
    values: dict[str, str | int | float | bool | date] = Field(default_factory=dict)
    """The same for any other column, as `{ currency = "USD", as_of = "2018-12" }`."""
    unit: float | None = Field(default=None, gt=0)
    """Pesos for each unit written: 1000 for thousands. It prevails over the file's own note."""
    columns: dict[str, str | tuple[str, ...]] = Field(default_factory=dict)
    """The file's heading for a column, as `{ premium = "PMA_TAR" }`; `""` leaves the column unread."""
    names: dict[str, str] = Field(default_factory=dict)
    """What the file's words for a line, series, item, currency or choice mean, as `{ "090" = "motor" }`."""
    delivery: Literal["snapshot", "movements", "part", "withdrawn"] | None = None
    """Whether it replaces earlier files, adds to them, adds to those of its own date, or is not to be used, even
    from the archive."""
    sheets: tuple[str, ...] | None = None
    """The only sheets to read, hidden or not."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark of numbers written as text."""
    dates: Literal["day_first", "month_first"] | None = None
    """The order of a date such as 01/02/2018."""
    swapped_dates: bool | None = None
    """Whether Excel swapped day and month in the dates that it converted, leaving the others as text."""
    percent: dict[str, bool] = Field(default_factory=dict)
    """Whether a column's bare numbers are percentages, as `{ retention = true }` where 80 means 80%."""
    encoding: str | None = None
    """The code page of a text file, such as `cp850`."""
    cumulative: bool | None = None
    """Whether a triangle's amounts are cumulative."""
    development: Literal["from_0", "from_1", "months", "calendar"] | None = None
    """How a triangle counts development: from 0, from 1, in months (12, 24, ...) or as a calendar year."""
    terms: Literal["days", "months", "years"] | None = None
    """The unit of a curve's bare terms."""
    compounding: Literal["effective", "simple", "continuous", "semiannual", "quarterly", "monthly"] | None = (
        None
    )
    """How a curve's rates are quoted. They are stored as annual effective rates."""
    day_basis: Literal[360, 365] | None = None
    """The days in the year of a curve's quotes: else as its titles say, or 360 for simple rates."""
    add_up: bool | None = None
    """Whether a yearbook's rows are parts (states, covers) to be summed by year, line and company."""
    year_to_date: bool | None = None
    """Whether a yearbook's `year` column holds cut-off dates, of which only December is a year."""

    @field_validator("encoding")
    @classmethod
    def _known(cls, name: str | None) -> str | None:
        try:
            "".encode(name or "utf-8")
        except LookupError:
            raise CauceError(
                f"'{name}' is not a code page; try utf-8, cp1252 or cp850",
                f"'{name}' no es una codificación; pruebe utf-8, cp1252 o cp850",
            ) from None
        return name
