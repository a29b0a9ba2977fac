"""Life results."""

from cauce.tables import COMPANY, STATUS, Column, Table

LIFE_CHARGES = Table(
    "life_charges",
    "The loss under each life shock, by calibration.",
    (
        COMPANY,
        Column("calibration", "text", "`qis5` or `dr2015`"),
        Column(
            "risk",
            "text",
            "`mortality`, `longevity`, `disability`, `lapse`, `expense`, `revision` or `catastrophe`; "
            "`life` is their correlated total",
        ),
        Column("method", "text", "`scenario` or `simplified`"),
        Column("charge", "money", "The rise in the net best estimate; null when not assessed"),
        STATUS,
    ),
    key=("company", "calibration", "risk"),
)

LIFE_VOLUMES = Table(
    "life_volumes",
    "The life amounts that the capital regimes charge on.",
    (
        COMPANY,
        Column("line", "text", "`life_individual`, `life_group_collective` or `life_riders`"),
        Column("segment", "text", "`with_profit`, `unit_linked`, `non_profit` or `accepted_reinsurance`"),
        Column("term", "text", "`short` or `long`"),
        Column("sum_assured", "money", "Death benefits in force"),
        Column("best_estimate", "money", "Gross of reinsurance"),
        Column("recoverable", "money", "Due from reinsurers, after their default"),
        Column("capital_at_risk", "money", "Net of reinsurance, floored policy by policy"),
        Column("annuities_in_payment", "money", "The retained best estimate of annuities being paid"),
        STATUS,
    ),
    key=("company", "line", "segment", "term"),
)
