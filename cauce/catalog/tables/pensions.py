"""Pension results."""

from cauce.catalog.tables import COMPANY, ORIGIN, STATUS
from cauce.catalog.tables.columns import day, flag, integer, money, number, numbers, rate, table, text

_MISSING = text("missing", "What an incomplete result lacks")
_RESERVES = ("pension_movements.amount",)
_MISMATCH = ("mismatch_tranches.weighted_value",)
_ASSETS = ("holdings.value", "holdings.rate", "holdings.maturity")
_FAMILY = ("pensions.rent", "pensions.birth_date", "pensions.role", "tables.rate", "series.value")

FAMILY_RESERVES = table(
    "family_reserves",
    "Each pension policy's mathematical reserve. A family that could not be valued has no amounts.",
    (COMPANY, text("policy", "The family's policy")),
    text("branch", "`invalidity_life`, `work_risk` or `retirement`"),
    text("pension_type", "`invalidity`, `death` or `retirement`"),
    text("scheme", "`old` or `new`", "pensions.scheme; pensions.issued"),
    rate("technical_rate", "The real rate that discounts it", "pensions.offered_rate"),
    text("cluster", "Its block of business"),
    integer("members", "The members who have not left"),
    money("rent", "The annual rent, indexed to the month", "pensions.rent; series.value"),
    number("annuity_factor", "The value of the family's basic benefits, per unit of rent", _FAMILY),
    money("reserve", "Rent * annuity factor", _FAMILY),
    money("survivor_reserve", "The part that is paid after the insured's death", _FAMILY),
    money("retained", "The reserve net of reinsurance", (*_FAMILY, "pensions.retention")),
    money(
        "capital_reserve",
        "In the new scheme, the reserve on the capital tables",
        (*_FAMILY, "pensions.capital_table"),
    ),
    money(
        "additional_reserve",
        "The reserve of its additional benefits, which `reserve` leaves out",
        "pensions.additional_rent; pensions.additional_death_benefit; pensions.school_aid",
    ),
    money("longevity_loss", "The rise in its retained reserves with fewer deaths", _FAMILY),
    STATUS,
    text("reason", "Why it could not be valued, or is in doubt"),
    *ORIGIN,
)

PENSION_VOLUMES = table(
    "pension_volumes",
    "The families' reserves and expected payroll, by company and cluster.",
    (COMPANY, text("cluster", "The block of business")),
    money("reserve", "The mathematical reserve", "family_reserves.reserve"),
    money("survivor_reserve", "Its part for death pensions and survivor covers"),
    money("retained", "Its part net of reinsurance"),
    money("additional_reserve", "The reserve of the families' additional benefits"),
    money("longevity_loss", "The rise in the retained reserves with fewer deaths"),
    money("closed_reserve", "Its part that the special reserve runs off with"),
    money("interest", "A year's technical interest on the reserve"),
    money("new_retained", "The retained reserve of the new-scheme families with capital tables"),
    money("new_capital", "The same on those tables"),
    integer("retirees", "The families of the retirement branch"),
    text("lacks", "The columns of `pensions` that the reserve lacks or doubts, between spaces"),
    text("capital_lacks", "Those that only the capital lacks"),
    integer("families", "The families valued"),
    flag("on_closed_tables", "Whether any family is valued on the EMSSA-97 tables"),
    money("left_out", "The rents, as written, of the families that were not valued"),
    STATUS,
    numbers("payroll", "Expected real basic payments, gathered at 0, 1, ... years from now"),
    published=False,
)

PENSION_MOVEMENTS = table(
    "pension_movements",
    "The pension reserves' movements in the month, and the special-fund contribution. Rows do not add up.",
    (COMPANY, text("item", "The balance or movement")),
    text("symbol", "Its initials in the rules, such as RMP or RFIB"),
    money(
        "amount",
        "Its amount; null when not assessed",
        "family_reserves.reserve; opening_balances.amount; financials.amount; series.value",
    ),
    text("source", "`computed`, `supplied` or `not_assessed`"),
    day("due", "The day by which the contribution is paid"),
    STATUS,
    _MISSING,
)

PENSION_CAPITAL = table(
    "pension_capital",
    "A pension company's guarantee capital and liquidity test, under the rules of 2009.",
    (COMPANY,),
    money("mismatch", "The mismatch capital, DAC", _MISMATCH),
    money("r2", "4% of the retained reserves, plus the mismatch capital", _RESERVES + _MISMATCH),
    money("deductions", "The contingency and fluctuation reserves that count, D", _RESERVES),
    money("shortfall_total", "Reserves not covered by holdings", "holdings.value"),
    money("shortfall_foreign", "The shortfall in foreign currency", "financials.amount"),
    money("shortfall_indexed", "Reserves not covered by assets that keep up with prices", _ASSETS),
    money("shortfall_liquidity", "The short-term minimum not covered", _ASSETS),
    money("short_term_minimum", "The liquid assets required", _RESERVES),
    money("short_term_assets", "The liquid assets held", _ASSETS),
    money("r11", "The investment requirement: shortfalls and credit risk", "holdings.value"),
    money("gross_requirement", "R2 + R11, the RBS", _RESERVES + _MISMATCH),
    money("requirement", "The minimum guarantee capital, CMG", _RESERVES + _MISMATCH),
    money("guarantee_capital", "The capital held against it", "financials.amount"),
    money("surplus", "That less the requirement; null if unreported", "financials.amount"),
    STATUS,
    _MISSING,
)

PENSION_REQUIREMENT = table(
    "pension_requirement",
    "The parts of a pension company's RC_TyFP under CUSF 6.5, but for its asset risk. Months since January 2016.",
    (COMPANY,),
    money("underwriting_old", "4% of the old scheme's retained reserves", _RESERVES),
    money(
        "underwriting_new",
        "The new scheme's excess on the capital tables",
        "family_reserves.capital_reserve; family_reserves.retained",
    ),
    money("underwriting", "The two together", _RESERVES),
    money("mismatch", "The mismatch capital", "pension_tranches.present_value"),
    money("deductions", "The fluctuation and contingency reserves", _RESERVES),
    STATUS,
    _MISSING,
)

PENSION_TRANCHES = table(
    "pension_tranches",
    "Assets against liabilities, in real terms, in each yearly tranche of the mismatch of CUSF 6.5.",
    (COMPANY, integer("tranche", "Years from the valuation")),
    money("assets", "Projected assets, before any payroll", _ASSETS),
    money("liabilities", "The reserves, grown at their technical rate", _RESERVES),
    money("shortfall", "Liabilities less assets, when positive", _ASSETS + _RESERVES),
    money("increment", "The change in the shortfall"),
    money("present_value", "The increment, discounted", "series.value"),
)

MISMATCH_CAPITAL = table(
    "mismatch_capital",
    "Each pension company's mismatch capital, with the assumptions that drive it.",
    (COMPANY,),
    text("method", "How liabilities are projected: `transitional` or `exact`"),
    integer("horizon", "The last tranche, N"),
    rate("reinvestment_rate", "The real yield of assets after they mature"),
    text("weights", "The availability weights: `supplied` or `calibrated`"),
    money("assets", "The holdings that back reserves", "holdings.value"),
    money("liabilities", "All technical reserves", _RESERVES),
    integer("first_shortfall_year", "The first tranche in which assets fall short"),
    money("mismatch", "The mismatch capital, DAC; null when not assessed", _MISMATCH),
    STATUS,
    _MISSING,
)

MISMATCH_TRANCHES = table(
    "mismatch_tranches",
    "Assets against liabilities, in real terms, in each year of the mismatch projection.",
    (COMPANY, integer("tranche", "Years from the valuation, k")),
    money("assets", "Projected assets, before any payroll", _ASSETS),
    money("liabilities", "Projected reserves", _RESERVES),
    money("accumulated_payroll", "Payments made, with interest; 0 in the transitional method"),
    money("shortfall", "Liabilities plus payroll less assets, when positive", _ASSETS + _RESERVES),
    money("increment", "The change in the shortfall"),
    money("present_value", "The increment, discounted"),
    number("weight", "The availability weight", "tables.rate; eligible_issues.outstanding"),
    money("weighted_value", "What the tranche adds to the capital", _ASSETS + _RESERVES),
)

MISMATCH_SENSITIVITY = table(
    "mismatch_sensitivity",
    "The mismatch capital under other horizons and reinvestment rates.",
    COMPANY,
    integer("horizon", "The last tranche"),
    rate("reinvestment_rate", "The real yield of assets after they mature"),
    money("mismatch", "The capital; null when it needs a weight that is missing", _ASSETS),
    flag("is_base", "Whether this is the published case"),
    flag("weights_extended", "Whether the last weight was carried to later tranches"),
    STATUS,
    key=("company", "horizon", "reinvestment_rate"),
)

MISMATCH_CLUSTERS = table(
    "mismatch_clusters",
    "An add-on: the mismatch of each block of business alone, so that no surplus hides a deficit.",
    (COMPANY, text("cluster", "The block; null for what is assigned to none")),
    money("assets", "Its holdings", "holdings.value; holdings.cluster"),
    money("liabilities", "Its share of the reserves", "family_reserves.reserve"),
    money("opening_shortfall", "Today's shortfall, which the mismatch capital leaves out"),
    money("mismatch", "Its mismatch capital", _ASSETS),
    STATUS,
)
