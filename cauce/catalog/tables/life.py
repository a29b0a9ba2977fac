"""Life results."""

from cauce.catalog.tables import COMPANY, CURRENCY, LINE, ORIGIN, STATUS, Column, Table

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
        Column(
            "charge",
            "money",
            "The rise in the net best estimate; null when not assessed",
            ("life_policy_reserves.mortality_loss", "life_policy_reserves.strain", "financials.amount"),
        ),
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
        Column("gross_at_risk", "money", "Death benefits less best estimates, floored policy by policy"),
        Column("annuities_in_payment", "money", "The retained best estimate of annuities being paid"),
        STATUS,
    ),
    key=("company", "line", "segment", "term"),
)

_SUM = ("life_policies.sum_assured", "tables.rate", "curves.rate")
_PREMIUM = ("life_policies.premium", "tables.rate", "curves.rate")


def _loss(scenario: str, shock: str) -> Column:
    return Column(f"{scenario}_loss", "money", f"The rise in its net best estimate {shock}", _SUM)


LIFE_POLICY_RESERVES = Table(
    "life_policy_reserves",
    "Each life policy in force: the present values that make its best estimate, and what each shock costs.",
    (
        COMPANY,
        Column("policy", "text", "Its number"),
        Column("rider", "text", "Its cover, where the policy has several"),
        LINE,
        CURRENCY,
        Column("product", "text", "Its product"),
        Column("segment", "text", "The product's segment"),
        Column("term", "text", "`short`, up to a year, or `long`"),
        Column("non_retail", "flag", "Whether the higher mass-lapse rate applies"),
        Column("in_payment", "flag", "Whether it is an annuity being paid"),
        Column("sex", "text", "The insured's"),
        Column("age", "integer", "The insured's age at the last anniversary"),
        Column("elapsed_years", "number", "The time since its start", ("life_policies.start",)),
        Column("projected_years", "integer", "Policy years projected, from the last anniversary"),
        Column("start", "date", "Its first day", ("life_policies.start",)),
        Column("end", "date", "The end of its term; null for life", ("life_policies.term_years",)),
        Column("amount", "money", "Its sum assured, in its own currency", ("life_policies.sum_assured",)),
        Column("retention", "rate", "The share kept, after any surplus treaty", ("life_policies.retention",)),
        Column("steps", "text", "Whether the projection is `monthly` or `yearly`"),
        Column("death_rate", "number", "Its yearly probability of death at present", ("tables.rate",)),
        Column("lapse_rate", "number", "Its yearly probability of lapse at present", ("tables.rate",)),
        Column("death", "money", "Present value of death claims", _SUM),
        Column("disability", "money", "Present value of disability claims", _SUM),
        Column("survival", "money", "Present value of maturities and annuity payments", _SUM),
        Column(
            "surrenders", "money", "Present value of surrenders", (*_SUM, "life_products.surrender_value")
        ),
        Column("admin", "money", "Present value of administration expenses", ("life_products.admin_rate",)),
        Column(
            "acquisition", "money", "Present value of acquisition costs", ("life_products.acquisition_rate",)
        ),
        Column("dividends", "money", "Present value of dividends", ("life_products.dividend_rate",)),
        Column("premiums", "money", "Present value of premiums", _PREMIUM),
        Column(
            "loss_factor_adjustment",
            "money",
            "What takes a short-term policy to its unearned premium times the market's factors",
            ("market_factors.mean",),
        ),
        Column(
            "expense_floor",
            "money",
            "What lifts its expenses to the market's",
            ("market_factors.admin_expense",),
        ),
        Column("fund_floor", "money", "What lifts it to its savings fund", ("life_policies.fund_value",)),
        Column(
            "best_estimate",
            "money",
            "Benefits, dividends and expenses less premiums, plus those three",
            (*_SUM, _PREMIUM[0]),
        ),
        Column(
            "deviation",
            "money",
            "Its statutory deviation, net of reinsurance; null without a loaded table or loss factors",
            ("life_products.loaded_table", "market_factors.p995"),
        ),
        Column("ceded", "money", "Reinsurers' claims less their premiums", ("life_policies.retention",)),
        Column(
            "instalments_due",
            "money",
            "The rest of this policy year's premium, where the projection takes it as received",
            _PREMIUM[:1],
        ),
        Column("death_benefit", "money", "What a death today would cost, gross", _SUM[:1]),
        Column(
            "surrender_value",
            "money",
            "What a surrender today would cost",
            ("life_products.surrender_value",),
        ),
        Column("strain", "money", "The net loss on that surrender, if it exceeds the best estimate"),
        Column(
            "capital_at_risk", "money", "The retained death benefit less the net best estimate, at least 0"
        ),
        _loss("mortality", "with more deaths"),
        _loss("longevity", "with fewer deaths"),
        _loss("disability", "with more disablement"),
        _loss("lapse_up", "with more lapses in the years when they cost"),
        _loss("lapse_down", "with fewer lapses in the years when they gain"),
        _loss("expense", "with higher expenses and inflation"),
        _loss("revision", "with a higher annuity"),
        _loss("catastrophe", "with more deaths next year"),
        Column(
            "margin_weight", "money", "Its discounted yearly mortality stress, which shares out the margin"
        ),
        *ORIGIN,
    ),
    key=("company", "policy", "rider"),
)

LIFE_RUN_OFF = Table(
    "life_run_off",
    "How each life portfolio's best estimate and charge run off, with no new business.",
    (
        COMPANY,
        LINE,
        CURRENCY,
        Column("year", "integer", "The future year, from 0"),
        Column("best_estimate", "money", "Expected at its start", ("life_policy_reserves.best_estimate",)),
        Column("opening_flow", "money", "Expenses less premiums, as worth at its start", _PREMIUM[:2]),
        Column("closing_flow", "money", "Benefits and surrenders, as worth at its end", _SUM[:2]),
        Column(
            "charge",
            "money",
            "The portfolio's share of the life charge at its start",
            ("life_charges.charge",),
        ),
        Column("discount", "number", "The discount factor for its end", ("curves.rate",)),
        Column(
            "cost_of_capital",
            "money",
            "Its part of the risk margin on the life charge alone; `reserves` has the margin on the whole "
            "RCS",
            ("life_charges.charge", "curves.rate"),
        ),
        STATUS,
    ),
    key=("company", "line", "currency", "year"),
)

_TECHNICAL_RATE = Column("technical_rate", "rate", "The product's", ("life_products.technical_rate",))

LIFE_CASH_FLOWS = Table(
    "life_cash_flows",
    "The expected cash flows of the life policies in force, undiscounted, at today's exchange rates.",
    (
        COMPANY,
        LINE,
        CURRENCY,
        Column("product", "text", "The product"),
        Column("term", "text", "`short`, up to a year, or `long`"),
        Column(
            "months_ahead", "integer", "The month after the valuation in which they fall; 0 is its own day"
        ),
        Column("premiums", "money", "With their loadings", _PREMIUM[:2]),
        Column("death", "money", "Death claims", _SUM[:2]),
        Column("disability", "money", "Disability claims", _SUM[:2]),
        Column("survival", "money", "Maturities and annuity payments", _SUM[:2]),
        Column("surrenders", "money", "Surrenders", _SUM[:2]),
        Column("admin", "money", "Administration expenses", ("life_products.admin_rate",)),
        Column("acquisition", "money", "Acquisition costs", ("life_products.acquisition_rate",)),
        Column("dividends", "money", "Dividends", ("life_products.dividend_rate",)),
        Column("net_outgo", "money", "Those seven less premiums, before reinsurance"),
        Column("ceded_claims", "money", "What reinsurers pay", ("life_policies.retention",)),
        Column(
            "ceded_premiums", "money", "What they are paid, less commission", ("life_policies.retention",)
        ),
        Column("policies", "number", "Those in force when the step that ends in this month began"),
        Column("sum_assured", "money", "Their sums assured", _SUM[:2]),
        Column("deaths", "number", "How many of them die in it", ("tables.rate",)),
        Column("lapses", "number", "How many lapse", ("tables.rate",)),
        STATUS,
    ),
    key=("company", "line", "currency", "product", "term", "months_ahead"),
)

LIFE_LIABILITY_RUN_OFF = Table(
    "life_liability_run_off",
    "What the later cash flows of long-term life are worth at its technical rates, for the matching requirement.",
    (
        COMPANY,
        CURRENCY,
        _TECHNICAL_RATE,
        Column("year", "integer", "Years from the valuation"),
        Column(
            "liability",
            "money",
            "At least 0 for each product; null for the products that give no technical rate",
            ("life_cash_flows.net_outgo",),
        ),
        STATUS,
    ),
    key=("company", "currency", "technical_rate", "year"),
)
