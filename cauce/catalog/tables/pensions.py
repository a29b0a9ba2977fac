"""Pension results."""

from cauce.catalog.tables import COMPANY, ORIGIN, STATUS, Column, Table

_MISSING = Column("missing", "text", "What an incomplete result lacks")
_RESERVES = ("pension_movements.amount",)
_MISMATCH = ("mismatch_tranches.weighted_value",)
_ASSETS = ("holdings.value", "holdings.rate", "holdings.maturity")
_FAMILY = ("pensions.rent", "pensions.birth_date", "pensions.role", "tables.rate", "series.value")

FAMILY_RESERVES = Table(
    "family_reserves",
    "Each pension policy's mathematical reserve. A family that could not be valued has no amounts.",
    (
        COMPANY,
        Column("policy", "text", "The family's policy"),
        Column("branch", "text", "`invalidity_life`, `work_risk` or `retirement`"),
        Column("pension_type", "text", "`invalidity`, `death` or `retirement`"),
        Column("scheme", "text", "`old` or `new`", ("pensions.scheme", "pensions.issued")),
        Column("technical_rate", "rate", "The real rate that discounts it", ("pensions.offered_rate",)),
        Column("cluster", "text", "Its block of business"),
        Column("members", "integer", "The members who have not left"),
        Column("rent", "money", "The annual rent, indexed to the month", ("pensions.rent", "series.value")),
        Column(
            "annuity_factor", "number", "The value of the family's basic benefits, per unit of rent", _FAMILY
        ),
        Column("reserve", "money", "Rent * annuity factor", _FAMILY),
        Column("survivor_reserve", "money", "The part that is paid after the insured's death", _FAMILY),
        Column("retained", "money", "The reserve net of reinsurance", (*_FAMILY, "pensions.retention")),
        Column(
            "capital_reserve",
            "money",
            "In the new scheme, the reserve on the capital tables",
            (*_FAMILY, "pensions.capital_table"),
        ),
        Column(
            "additional_reserve",
            "money",
            "The reserve of its additional benefits, which `reserve` leaves out",
            ("pensions.additional_rent", "pensions.additional_death_benefit", "pensions.school_aid"),
        ),
        Column("longevity_loss", "money", "The rise in its retained reserves with fewer deaths", _FAMILY),
        STATUS,
        Column("reason", "text", "Why it could not be valued, or is in doubt"),
        *ORIGIN,
    ),
    key=("company", "policy"),
)

PENSION_VOLUMES = Table(
    "pension_volumes",
    "The families' reserves and expected payroll, by company and cluster.",
    (
        COMPANY,
        Column("cluster", "text", "The block of business"),
        Column("reserve", "money", "The mathematical reserve", ("family_reserves.reserve",)),
        Column("survivor_reserve", "money", "Its part for death pensions and survivor covers"),
        Column("retained", "money", "Its part net of reinsurance"),
        Column("additional_reserve", "money", "The reserve of the families' additional benefits"),
        Column("longevity_loss", "money", "The rise in the retained reserves with fewer deaths"),
        Column("closed_reserve", "money", "Its part that the special reserve runs off with"),
        Column("interest", "money", "A year's technical interest on the reserve"),
        Column(
            "new_retained", "money", "The retained reserve of the new-scheme families with capital tables"
        ),
        Column("new_capital", "money", "The same on those tables"),
        Column("retirees", "integer", "The families of the retirement branch"),
        Column("lacks", "text", "The columns of `pensions` that the reserve lacks or doubts, between spaces"),
        Column("capital_lacks", "text", "Those that only the capital lacks"),
        Column("families", "integer", "The families valued"),
        Column("on_closed_tables", "flag", "Whether any family is valued on the EMSSA-97 tables"),
        Column("left_out", "money", "The rents, as written, of the families that were not valued"),
        STATUS,
        Column("payroll", "numbers", "Expected real basic payments, gathered at 0, 1, ... years from now"),
    ),
    key=("company", "cluster"),
    published=False,
)

PENSION_MOVEMENTS = Table(
    "pension_movements",
    "The pension reserves' movements in the month, and the special-fund contribution. Rows do not add up.",
    (
        COMPANY,
        Column("item", "text", "The balance or movement"),
        Column("symbol", "text", "Its initials in the rules, such as RMP or RFIB"),
        Column(
            "amount",
            "money",
            "Its amount; null when not assessed",
            ("family_reserves.reserve", "opening_balances.amount", "financials.amount", "series.value"),
        ),
        Column("source", "text", "`computed`, `supplied` or `not_assessed`"),
        Column("due", "date", "The day by which the contribution is paid"),
        STATUS,
        _MISSING,
    ),
    key=("company", "item"),
)

PENSION_CAPITAL = Table(
    "pension_capital",
    "A pension company's guarantee capital and liquidity test, under the rules of 2009.",
    (
        COMPANY,
        Column("mismatch", "money", "The mismatch capital, DAC", _MISMATCH),
        Column(
            "r2", "money", "4% of the retained reserves, plus the mismatch capital", _RESERVES + _MISMATCH
        ),
        Column("deductions", "money", "The contingency and fluctuation reserves that count, D", _RESERVES),
        Column("shortfall_total", "money", "Reserves not covered by holdings", ("holdings.value",)),
        Column("shortfall_foreign", "money", "The shortfall in foreign currency", ("financials.amount",)),
        Column(
            "shortfall_indexed", "money", "Reserves not covered by assets that keep up with prices", _ASSETS
        ),
        Column("shortfall_liquidity", "money", "The short-term minimum not covered", _ASSETS),
        Column("short_term_minimum", "money", "The liquid assets required", _RESERVES),
        Column("short_term_assets", "money", "The liquid assets held", _ASSETS),
        Column("r11", "money", "The investment requirement: shortfalls and credit risk", ("holdings.value",)),
        Column("gross_requirement", "money", "R2 + R11, the RBS", _RESERVES + _MISMATCH),
        Column("requirement", "money", "The minimum guarantee capital, CMG", _RESERVES + _MISMATCH),
        Column("guarantee_capital", "money", "The capital held against it", ("financials.amount",)),
        Column("surplus", "money", "That less the requirement; null if unreported", ("financials.amount",)),
        STATUS,
        _MISSING,
    ),
    key=("company",),
)

PENSION_REQUIREMENT = Table(
    "pension_requirement",
    "The parts of a pension company's RC_TyFP under CUSF 6.5, but for its asset risk. Months since January 2016.",
    (
        COMPANY,
        Column("underwriting_old", "money", "4% of the old scheme's retained reserves", _RESERVES),
        Column(
            "underwriting_new",
            "money",
            "The new scheme's excess on the capital tables",
            ("family_reserves.capital_reserve", "family_reserves.retained"),
        ),
        Column("underwriting", "money", "The two together", _RESERVES),
        Column("mismatch", "money", "The mismatch capital", ("pension_tranches.present_value",)),
        Column("deductions", "money", "The fluctuation and contingency reserves", _RESERVES),
        STATUS,
        _MISSING,
    ),
    key=("company",),
)

PENSION_TRANCHES = Table(
    "pension_tranches",
    "Assets against liabilities, in real terms, in each yearly tranche of the mismatch of CUSF 6.5.",
    (
        COMPANY,
        Column("tranche", "integer", "Years from the valuation"),
        Column("assets", "money", "Projected assets, before any payroll", _ASSETS),
        Column("liabilities", "money", "The reserves, grown at their technical rate", _RESERVES),
        Column("shortfall", "money", "Liabilities less assets, when positive", _ASSETS + _RESERVES),
        Column("increment", "money", "The change in the shortfall"),
        Column("present_value", "money", "The increment, discounted", ("series.value",)),
    ),
    key=("company", "tranche"),
)

MISMATCH_CAPITAL = Table(
    "mismatch_capital",
    "Each pension company's mismatch capital, with the assumptions that drive it.",
    (
        COMPANY,
        Column("method", "text", "How liabilities are projected: `transitional` or `exact`"),
        Column("horizon", "integer", "The last tranche, N"),
        Column("reinvestment_rate", "rate", "The real yield of assets after they mature"),
        Column("weights", "text", "The availability weights: `supplied` or `calibrated`"),
        Column("assets", "money", "The holdings that back reserves", ("holdings.value",)),
        Column("liabilities", "money", "All technical reserves", _RESERVES),
        Column("first_shortfall_year", "integer", "The first tranche in which assets fall short"),
        Column("mismatch", "money", "The mismatch capital, DAC; null when not assessed", _MISMATCH),
        STATUS,
        _MISSING,
    ),
    key=("company",),
)

MISMATCH_TRANCHES = Table(
    "mismatch_tranches",
    "Assets against liabilities, in real terms, in each year of the mismatch projection.",
    (
        COMPANY,
        Column("tranche", "integer", "Years from the valuation, k"),
        Column("assets", "money", "Projected assets, before any payroll", _ASSETS),
        Column("liabilities", "money", "Projected reserves", _RESERVES),
        Column("accumulated_payroll", "money", "Payments made, with interest; 0 in the transitional method"),
        Column(
            "shortfall", "money", "Liabilities plus payroll less assets, when positive", _ASSETS + _RESERVES
        ),
        Column("increment", "money", "The change in the shortfall"),
        Column("present_value", "money", "The increment, discounted"),
        Column("weight", "number", "The availability weight", ("tables.rate", "eligible_issues.outstanding")),
        Column("weighted_value", "money", "What the tranche adds to the capital", _ASSETS + _RESERVES),
    ),
    key=("company", "tranche"),
)

MISMATCH_SENSITIVITY = Table(
    "mismatch_sensitivity",
    "The mismatch capital under other horizons and reinvestment rates.",
    (
        COMPANY,
        Column("horizon", "integer", "The last tranche"),
        Column("reinvestment_rate", "rate", "The real yield of assets after they mature"),
        Column("mismatch", "money", "The capital; null when it needs a weight that is missing", _ASSETS),
        Column("is_base", "flag", "Whether this is the published case"),
        Column("weights_extended", "flag", "Whether the last weight was carried to later tranches"),
        STATUS,
    ),
    key=("company", "horizon", "reinvestment_rate"),
)

MISMATCH_CLUSTERS = Table(
    "mismatch_clusters",
    "An add-on: the mismatch of each block of business alone, so that no surplus hides a deficit.",
    (
        COMPANY,
        Column("cluster", "text", "The block; null for what is assigned to none"),
        Column("assets", "money", "Its holdings", ("holdings.value", "holdings.cluster")),
        Column("liabilities", "money", "Its share of the reserves", ("family_reserves.reserve",)),
        Column("opening_shortfall", "money", "Today's shortfall, which the mismatch capital leaves out"),
        Column("mismatch", "money", "Its mismatch capital", _ASSETS),
        STATUS,
    ),
    key=("company", "cluster"),
)
