"""What became of the life policies since the valuation before."""

from cauce.catalog.tables import COMPANY, CURRENCY, LINE, STATUS
from cauce.catalog.tables.columns import day, integer, money, number, rate, table, text

_RISK = text("risk", "`death` or `lapse`")
_SEEN = "life_policies.cancelled; life_policies.status; life_policies.exit_cause; claims.policy"
_CELLS = "life_exposures.actual; life_exposures.expected"
_FITTED = "life_exposures.actual; life_exposures.exposure"
_UNEXPLAINED = integer("unexplained", "The exits of unknown cause, which count as lapses")

LIFE_EXPOSURES = table(
    "life_exposures",
    "The life policies exposed, and their exits, in all the months studied so far.",
    (
        COMPANY,
        _RISK,
        text("product", "The product"),
        text("rates", "The table that the product had for this risk"),
        text("sex", "`M`, `F` or `U`"),
        integer("year", "The calendar year"),
        integer("age", "For deaths, the age at the last anniversary; for lapses, the policy year from 0"),
    ),
    text("lives", "`insured` or `annuitants`"),
    day("since", "The first day studied in that year"),
    number("exposure", "Policy years"),
    integer("actual", "The exits", _SEEN),
    number("expected", "Those that the valuations expected", "life_policy_reserves.death_rate"),
    number("on_table", "Those expected without the product's mortality factor", "tables.rate"),
    money("actual_amount", "The sums assured of the exits", _SEEN),
    money("expected_amount", "Those expected"),
    _UNEXPLAINED,
)

LIFE_EXPERIENCE = table(
    "life_experience",
    "Actual against expected deaths and lapses, and the factor that they suggest.",
    (COMPANY, _RISK, text("product", "The product; null for all of them together")),
    day("since", "The first day studied"),
    number("exposure", "Policy years", "life_exposures.exposure"),
    integer("actual", "The exits", "life_exposures.actual"),
    number("expected", "Those that the valuations expected", "life_exposures.expected"),
    number("ratio", "Actual over expected", _CELLS),
    number("amount_ratio", "The same, by sums assured", "life_exposures.actual_amount"),
    rate("credibility", "The weight of the company's own experience", "life_exposures.actual"),
    number("factor", "The ratio, weighted by credibility against 1", _CELLS),
    number(
        "current_factor", "The product's mortality factor; 1 for lapses", "life_products.mortality_factor"
    ),
    number("suggested_factor", "What would multiply the product's present table in its place", _CELLS),
    integer("latest_actual", "The exits since the valuation before", _SEEN),
    number("latest_expected", "Those expected since then"),
    _UNEXPLAINED,
    STATUS,
)

LIFE_OWN_TABLES = table(
    "life_own_tables",
    "A company's own graduated mortality, where it has had deaths enough, and its 99.5% shocks.",
    (
        COMPANY,
        text("lives", "`insured` or `annuitants`"),
        text("sex", "`M`, `F`, or `U` for all together"),
        integer("age", "At the last anniversary"),
    ),
    number("exposure", "Policy years", "life_exposures.exposure"),
    integer("deaths", "At that age", "life_exposures.actual"),
    rate("crude_rate", "The yearly probability of death that they give alone", _FITTED),
    rate("rate", "The graduated one", _FITTED),
    rate("lower_rate", "Its lower bound", _FITTED),
    rate("upper_rate", "Its upper bound", _FITTED),
    text("law", "`gompertz` or `makeham`"),
    rate("mortality_shock", "The table's mean rise to the upper bound", _FITTED),
    rate("longevity_shock", "Its mean fall to the lower bound", _FITTED),
    STATUS,
)

LIFE_MOVEMENTS = table(
    "life_movements",
    "Why each life best estimate moved since the valuation before. Its parts add up to the change.",
    (
        *(COMPANY, LINE, CURRENCY),
        text(
            "part",
            "`new_business`, `expected_run_off`, `deaths`, `lapses`, `cancellations`, `set_aside`, "
            "`corrected_data`, `assumptions`, `rates` or `exchange`",
        ),
    ),
    money("amount", "What it added", "life_policy_reserves.best_estimate"),
    day("opening_month", "The month of the valuation before"),
    integer("opening_revision", "Its revision"),
)
