"""Life business."""

from typing import Literal

from cauce.catalog.settings.section import Section


class LifeSettings(Section):
    """Life business."""

    steps: Literal["monthly", "yearly"] = "monthly"
    """The projection's step. A product with a `loaded_table` follows the statutory method, and is always yearly."""
    claims_paid: Literal["end", "middle", "start"] = "end"
    """When, in a monthly step, its deaths, disablements and surrenders are paid."""
    instalments: Literal["projected", "debtor"] = "projected"
    """With `debtor`, each policy year's premium counts as received at its start, and the instalments still due are
    published as `instalments_due`, to be booked as an asset."""
    calibration: Literal["dr2015", "qis5"] = "dr2015"
    """The calibration whose life charge is the life reserves' deviation. Both are published."""
    margin_timing: Literal["start_of_year", "end_of_year"] = "start_of_year"
    """Whether each year of the run-off pays for the capital held at its start or at its end."""
    reinsurer_default: Literal["one_year", "lifetime"] = "one_year"
    """Whether projected recoverables lose one year's default probability, as the CUSF's do, or the European
    allowance for default over their whole duration."""
    surrender_floor: bool = False
    """Book, as the reserve `life_floor`, what lifts each policy's best estimate to its surrender value."""
