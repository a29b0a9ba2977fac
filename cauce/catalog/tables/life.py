"""Life results."""

from cauce.catalog.tables import COMPANY, CURRENCY, LINE, ORIGIN, STATUS, Column
from cauce.catalog.tables.columns import day, flag, integer, money, number, rate, table, text

LIFE_CHARGES = table(
    "life_charges",
    "The loss under each life shock, by calibration.",
    COMPANY,
    text("calibration", "`qis5` or `dr2015`"),
    text(
        "risk",
        "`mortality`, `longevity`, `disability`, `lapse`, `expense`, `revision` or `catastrophe`; "
        "`life` is their correlated total",
    ),
    text("method", "`scenario` or `simplified`"),
    money(
        "charge",
        "The rise in the net best estimate; null when not assessed",
        "life_policy_reserves.mortality_loss; life_policy_reserves.strain; financials.amount",
    ),
    STATUS,
    key=("company", "calibration", "risk"),
)

LIFE_VOLUMES = table(
    "life_volumes",
    "The life amounts that the capital regimes charge on.",
    COMPANY,
    text("line", "`life_individual`, `life_group_collective` or `life_riders`"),
    text("segment", "`with_profit`, `unit_linked`, `non_profit` or `accepted_reinsurance`"),
    text("term", "`short` or `long`"),
    money("sum_assured", "Death benefits in force"),
    money("best_estimate", "Gross of reinsurance"),
    money("recoverable", "Due from reinsurers, after their default"),
    money("capital_at_risk", "Net of reinsurance, floored policy by policy"),
    money("gross_at_risk", "Death benefits less best estimates, floored policy by policy"),
    money("annuities_in_payment", "The retained best estimate of annuities being paid"),
    money("instalments_due", "Premium that the best estimate takes as received, and is still owed"),
    STATUS,
    key=("company", "line", "segment", "term"),
)

_SUM = ("life_policies.sum_assured", "tables.rate", "curves.rate")
_PREMIUM = ("life_policies.premium", "tables.rate", "curves.rate")


def _loss(scenario: str, shock: str) -> Column:
    return money(f"{scenario}_loss", f"The rise in its net best estimate {shock}", _SUM)


LIFE_POLICY_RESERVES = table(
    "life_policy_reserves",
    "Each life policy in force: the present values that make its best estimate, and what each shock costs.",
    (COMPANY, text("policy", "Its number"), text("rider", "Its cover, where the policy has several")),
    LINE,
    CURRENCY,
    text("product", "Its product"),
    text("segment", "The product's segment"),
    text("term", "`short`, up to a year, or `long`"),
    flag("non_retail", "Whether the higher mass-lapse rate applies"),
    flag("in_payment", "Whether it is an annuity being paid"),
    text("sex", "The insured's"),
    integer("age", "The insured's age at the last anniversary"),
    number("elapsed_years", "The time since its start", "life_policies.start"),
    integer("projected_years", "Policy years projected, from the last anniversary"),
    day("start", "Its first day", "life_policies.start"),
    day("end", "The end of its term; null for life", "life_policies.term_years"),
    money("amount", "Its sum assured, in its own currency", "life_policies.sum_assured"),
    rate("retention", "The share kept, after any surplus treaty", "life_policies.retention"),
    text("steps", "Whether the projection is `monthly` or `yearly`"),
    number("death_rate", "Its yearly probability of death at present", "tables.rate"),
    number("lapse_rate", "Its yearly probability of lapse at present", "tables.rate"),
    money("death", "Present value of death claims", _SUM),
    money("disability", "Present value of disability claims", _SUM),
    money("survival", "Present value of maturities and annuity payments", _SUM),
    money("surrenders", "Present value of surrenders", (*_SUM, "life_products.surrender_value")),
    money("admin", "Present value of administration expenses", "life_products.admin_rate"),
    money("acquisition", "Present value of acquisition costs", "life_products.acquisition_rate"),
    money("dividends", "Present value of dividends", "life_products.dividend_rate"),
    money("premiums", "Present value of premiums", _PREMIUM),
    money(
        "loss_factor_adjustment",
        "What takes a short-term policy to its unearned premium times the market's factors",
        "market_factors.mean",
    ),
    money("expense_floor", "What lifts its expenses to the market's", "market_factors.admin_expense"),
    money("fund_floor", "What lifts it to its savings fund", "life_policies.fund_value"),
    money(
        "best_estimate",
        "Benefits, dividends and expenses less premiums, plus those three",
        (*_SUM, _PREMIUM[0]),
    ),
    money(
        "deviation",
        "Its statutory deviation, net of reinsurance; null without a loaded table or loss factors",
        "life_products.loaded_table; market_factors.p995",
    ),
    money("ceded", "Reinsurers' claims less their premiums", "life_policies.retention"),
    money(
        "instalments_due",
        "The rest of this policy year's premium, where the projection takes it as received",
        _PREMIUM[:1],
    ),
    money("death_benefit", "What a death today would cost, gross", _SUM[:1]),
    money("surrender_value", "What a surrender today would cost", "life_products.surrender_value"),
    money("strain", "The net loss on that surrender, if it exceeds the best estimate"),
    money("capital_at_risk", "The retained death benefit less the net best estimate, at least 0"),
    _loss("mortality", "with more deaths"),
    _loss("longevity", "with fewer deaths"),
    _loss("disability", "with more disablement"),
    _loss("lapse_up", "with more lapses in the years when they cost"),
    _loss("lapse_down", "with fewer lapses in the years when they gain"),
    _loss("expense", "with higher expenses and inflation"),
    _loss("revision", "with a higher annuity"),
    _loss("catastrophe", "with more deaths next year"),
    money("margin_weight", "Its discounted yearly mortality stress, which shares out the margin"),
    *ORIGIN,
)

LIFE_RUN_OFF = table(
    "life_run_off",
    "How each life portfolio's best estimate and charge run off, with no new business.",
    (COMPANY, LINE, CURRENCY, integer("year", "The future year, from 0")),
    money("best_estimate", "Expected at its start", "life_policy_reserves.best_estimate"),
    money("opening_flow", "Expenses less premiums, as worth at its start", _PREMIUM[:2]),
    money("closing_flow", "Benefits and surrenders, as worth at its end", _SUM[:2]),
    money("charge", "The portfolio's share of the life charge at its start", "life_charges.charge"),
    number("discount", "The discount factor for its end", "curves.rate"),
    money(
        "cost_of_capital",
        "Its part of the risk margin on the life charge alone; `reserves` has the margin on the whole RCS",
        "life_charges.charge; curves.rate",
    ),
    STATUS,
)

_TECHNICAL_RATE = rate("technical_rate", "The product's", "life_products.technical_rate")

LIFE_CASH_FLOWS = table(
    "life_cash_flows",
    "The expected cash flows of the life policies in force, undiscounted, at today's exchange rates.",
    COMPANY,
    LINE,
    CURRENCY,
    text("product", "The product"),
    text("term", "`short`, up to a year, or `long`"),
    integer("months_ahead", "The month after the valuation in which they fall; 0 is its own day"),
    money("premiums", "With their loadings", _PREMIUM[:2]),
    money("death", "Death claims", _SUM[:2]),
    money("disability", "Disability claims", _SUM[:2]),
    money("survival", "Maturities and annuity payments", _SUM[:2]),
    money("surrenders", "Surrenders", _SUM[:2]),
    money("admin", "Administration expenses", "life_products.admin_rate"),
    money("acquisition", "Acquisition costs", "life_products.acquisition_rate"),
    money("dividends", "Dividends", "life_products.dividend_rate"),
    money("net_outgo", "Those seven less premiums, before reinsurance"),
    money("ceded_claims", "What reinsurers pay", "life_policies.retention"),
    money("ceded_premiums", "What they are paid, less commission", "life_policies.retention"),
    number("policies", "Those in force when the step that ends in this month began"),
    money("sum_assured", "Their sums assured", _SUM[:2]),
    number("deaths", "How many of them die in it", "tables.rate"),
    number("lapses", "How many lapse", "tables.rate"),
    STATUS,
    key=("company", "line", "currency", "product", "term", "months_ahead"),
)

LIFE_LIABILITY_RUN_OFF = table(
    "life_liability_run_off",
    "What the later cash flows of long-term life are worth at its technical rates, for the matching requirement.",
    (COMPANY, CURRENCY, _TECHNICAL_RATE, integer("year", "Years from the valuation")),
    money(
        "liability",
        "At least 0 for each product; null for the products that give no technical rate",
        "life_cash_flows.net_outgo",
    ),
    STATUS,
)
