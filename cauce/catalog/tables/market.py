"""The market's matrices, pools and factors."""

from cauce.catalog.tables import COMPANY, LINE, ORIGIN, STATUS, Column
from cauce.catalog.tables.columns import flag, integer, money, number, numbers, rate, table, text
from cauce.catalog.tables.run import MISSING_INPUTS

_BASIS = text("basis", "The exposure: `premium` or `bonded_amount`")
_KIND = text("kind", "The matrix: `rrc` or `sonr`")
_DEVELOPMENT = integer("development", "The development year, from 0")
_INDEX_SOURCES = ("matrices.amount", "matrices.exposure", "pools.indices", "market_factors.mean")

MATRICES = table(
    "matrices",
    "Each company's yearly claims matrices as the month sees them: every observed cell, zeros included. A "
    "blank that was filled in has no `row`.",
    COMPANY,
    LINE,
    _BASIS,
    text("kind", "The matrix: `rrc`, `sonr`, or `methods` for one that gives no factor"),
    text("measure", "`paid`, `booked` or `count`"),
    integer("origin", "The origin year"),
    _DEVELOPMENT,
    money("amount", "Incremental claims, in pesos", "triangles.amount"),
    money("exposure", "The origin's exposure, in pesos", "triangles.exposure"),
    rate("retention", "The share of the origin that is kept", "triangles.retention"),
    text("currency", "What the business is written in"),
    *ORIGIN,
    key=("company", "line", "basis", "kind", "measure", "currency", "origin", "development"),
)

UNCONVERTED_MATRICES = table(
    "unconverted_matrices",
    "The matrices of a line that is wholly in one currency without an exchange rate, in that currency. They "
    "give indices, which have no unit, but no amount.",
    *(Column(column.name, column.type, "As in `matrices`") for column in MATRICES.columns),
    key=MATRICES.key,
    published=False,
)

POOL_MEMBERS = table(
    "pool_members",
    "Who is in each market pool, and why the others are not.",
    COMPANY,
    LINE,
    _BASIS,
    flag("in_pool", "Whether its indices are in the pool"),
    flag("valued", "False when its matrix is set aside"),
    flag("doubtful_unit", "Whether its amounts await a confirmed unit"),
    text("reason", "The rule that left it out, or the justification of an override"),
    text("measure", "The measure of the `rrc` matrix in use"),
    text("sonr_measure", "The measure of the `sonr` matrix in use"),
    integer("first_origin", "The first origin year that its factors use"),
    integer("origins", "The origin years that its factors use"),
    integer("diagonal", "The latest calendar year that its matrix covers"),
    number("relative_size", "Its typical exposure over the median company's"),
    number("influence", "How much the market's mean moves without it, as a share of that mean"),
    ORIGIN[0],
    key=("line", "basis", "company"),
)

POOLS = table(
    "pools",
    "Each development year's pool of indices and the market's pattern.",
    (LINE, _BASIS, _KIND, _DEVELOPMENT),
    integer("pool_size", "The number of indices"),
    number("mean_index", "Their mean"),
    number("pattern", "The market's claims over its exposure, c_j"),
    rate("remaining_share", "The share of claims after year 0 still to come at this age"),
    numbers("indices", "The indices, sorted"),
)

LOSS_FACTORS = table(
    "loss_factors",
    "Ultimate loss indices by company and line, statutory and blended; `company` is null for the market.",
    COMPANY,
    LINE,
    _BASIS,
    text("source", "`own`, `market`, `supplied` or `proxy`"),
    flag("in_pool", "Whether the company's indices are in the pool"),
    number("mean", "The mean ultimate index; omega for bonds", _INDEX_SOURCES),
    number("p995", "Its 99.5% point", _INDEX_SOURCES),
    number("sonr_mean", "The mean index of development years 1 and later"),
    number("sonr_p995", "Its 99.5% point"),
    number("experience", "Claims to date over used-up exposure"),
    rate("z", "The credibility of that experience"),
    number("blended_mean", "z * experience + (1 - z) * collective"),
    number("blended_p995", "The blend's 99.5% point"),
    text("default_method", "`blended` for caución and lines with a proxy, else `statutory`"),
    text("pool_line", "The line whose pool and pattern serve this one"),
    text("factors_of", "The line whose factors these are: itself, a whole, its parts or a proxy"),
    rate("admin_expense", "Administration expense over exposure, alpha"),
    STATUS,
    text("credibility", "The model behind `z`"),
    number("collective", "The mean that the blend gives the weight 1 - z"),
    number("within_variance", "s2 of the Bühlmann models, on the market's row"),
    number("between_variance", "a of the Bühlmann models, on the market's row"),
    text("engine", "`exact` or `simulation`; null for supplied factors"),
    integer("scenarios", "The scenarios simulated, for whichever kind of index needed more"),
    number("error", "The larger relative error of the simulated means, at 99.5% confidence"),
    numbers("shape", "The index at `cauce.core.distributions.PROBABILITIES`, where known"),
    numbers("sonr_shape", "The same for the SONR index"),
    key=("line", "basis", "company"),
)

SOLVENCY_FACTORS = table(
    "solvency_factors",
    "Solvency I factors, calibrated on the whole market's yearly loss ratios.",
    (LINE,),
    integer("n", "The years with a ratio"),
    number("w", "The kernel's width, four times its bandwidth"),
    number("mean", "The mean ratio: claims over written premium, or over sum insured for life"),
    number("quantile", "The smoothed ratio's 97.5% point"),
    number(
        "premium_factor",
        "quantile - mean: FBP, or a life segment's only factor",
        "yearbooks.claims; yearbooks.written_premium; yearbooks.sum_insured",
    ),
    number("claims_factor", "premium_factor / mean: FBS; null for life"),
    integer("first_year", "The first year of the period"),
    integer("last_year", "Its last year"),
    number("c", "The constant of the bandwidth criterion; null for life"),
    STATUS,
)

LOSS_RATIOS = table(
    "loss_ratios",
    "The whole market's yearly ratios behind `solvency_factors`. Their fitted density is the average of one "
    "normal curve about each ratio, with standard deviation w / 4.",
    (LINE, integer("year", "The calendar year")),
    money("claims", "Gross claims cost", "yearbooks.claims"),
    money(
        "exposure",
        "Written premium; for life, sum insured",
        "yearbooks.written_premium; yearbooks.sum_insured",
    ),
    number("ratio", "claims / exposure; null if the exposure is not positive"),
    number("density", "The fitted density at that ratio; null if the line has no factor"),
    text("source", "The files and rows"),
)

GAP = tuple(c for c in MISSING_INPUTS.columns if c.name in ("kind", "name", "amount", "text_en", "text_es"))

FACTOR_GAPS = table(
    "factor_gaps",
    "What each incomplete row of `loss_factors` lacks.",
    *(column for column in LOSS_FACTORS.columns if column.name in LOSS_FACTORS.key),
    *GAP,
    key=(*LOSS_FACTORS.key, "kind", "name", "text_en"),
    published=False,
)
