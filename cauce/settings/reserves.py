"""Non-life and surety reserves, and which method is booked."""

from cauce.settings.section import Section


class Booking(Section):
    """The method to book. A later entry prevails over an earlier one."""

    method: str
    """`statutory` or `blended`; for unpaid claims also a triangle method, such as `credibility`."""
    company: str | None = None
    """The company; all if absent."""
    line: str | None = None
    """The line; all if absent."""


class ReserveSettings(Section):
    """Non-life and surety reserves."""
