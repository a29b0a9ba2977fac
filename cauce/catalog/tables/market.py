"""The market's matrices, pools and factors."""

from cauce.catalog.tables import COMPANY, LINE, ORIGIN, STATUS, Column, Table
from cauce.catalog.tables.run import MISSING_INPUTS

_BASIS = Column("basis", "text", "The exposure: `premium` or `bonded_amount`")
_KIND = Column("kind", "text", "The matrix: `rrc` or `sonr`")
_DEVELOPMENT = Column("development", "integer", "The development year, from 0")
_INDEX_SOURCES = ("matrices.amount", "matrices.exposure", "pools.indices", "market_factors.mean")

MATRICES = Table(
    "matrices",
    "Each company's yearly claims matrices as the month sees them: every observed cell, zeros included. A "
    "blank that was filled in has no `row`.",
    (
        COMPANY,
        LINE,
        _BASIS,
        Column("kind", "text", "The matrix: `rrc`, `sonr`, or `methods` for one that gives no factor"),
        Column("measure", "text", "`paid`, `booked` or `count`"),
        Column("origin", "integer", "The origin year"),
        _DEVELOPMENT,
        Column("amount", "money", "Incremental claims, in pesos", ("triangles.amount",)),
        Column("exposure", "money", "The origin's exposure, in pesos", ("triangles.exposure",)),
        Column("retention", "rate", "The share of the origin that is kept", ("triangles.retention",)),
        Column("currency", "text", "What the business is written in"),
        *ORIGIN,
    ),
    key=("company", "line", "basis", "kind", "measure", "currency", "origin", "development"),
)

UNCONVERTED_MATRICES = Table(
    "unconverted_matrices",
    "The matrices of a line that is wholly in one currency without an exchange rate, in that currency. They "
    "give indices, which have no unit, but no amount.",
    tuple(Column(column.name, column.type, "As in `matrices`") for column in MATRICES.columns),
    key=MATRICES.key,
    published=False,
)

POOL_MEMBERS = Table(
    "pool_members",
    "Who is in each market pool, and why the others are not.",
    (
        COMPANY,
        LINE,
        _BASIS,
        Column("in_pool", "flag", "Whether its indices are in the pool"),
        Column("valued", "flag", "False when its matrix is set aside"),
        Column("doubtful_unit", "flag", "Whether its amounts await a confirmed unit"),
        Column("reason", "text", "The rule that left it out, or the justification of an override"),
        Column("measure", "text", "The measure of the `rrc` matrix in use"),
        Column("sonr_measure", "text", "The measure of the `sonr` matrix in use"),
        Column("first_origin", "integer", "The first origin year that its factors use"),
        Column("origins", "integer", "The origin years that its factors use"),
        Column("diagonal", "integer", "The latest calendar year that its matrix covers"),
        Column("relative_size", "number", "Its typical exposure over the median company's"),
        Column("influence", "number", "How much the market's mean moves without it, as a share of that mean"),
        ORIGIN[0],
    ),
    key=("line", "basis", "company"),
)

POOLS = Table(
    "pools",
    "Each development year's pool of indices and the market's pattern.",
    (
        LINE,
        _BASIS,
        _KIND,
        _DEVELOPMENT,
        Column("pool_size", "integer", "The number of indices"),
        Column("mean_index", "number", "Their mean"),
        Column("pattern", "number", "The market's claims over its exposure, c_j"),
        Column("remaining_share", "rate", "The share of claims after year 0 still to come at this age"),
        Column("indices", "numbers", "The indices, sorted"),
    ),
    key=("line", "basis", "kind", "development"),
)

LOSS_FACTORS = Table(
    "loss_factors",
    "Ultimate loss indices by company and line, statutory and blended; `company` is null for the market.",
    (
        COMPANY,
        LINE,
        _BASIS,
        Column("source", "text", "`own`, `market`, `supplied` or `proxy`"),
        Column("in_pool", "flag", "Whether the company's indices are in the pool"),
        Column("mean", "number", "The mean ultimate index; omega for bonds", _INDEX_SOURCES),
        Column("p995", "number", "Its 99.5% point", _INDEX_SOURCES),
        Column("sonr_mean", "number", "The mean index of development years 1 and later"),
        Column("sonr_p995", "number", "Its 99.5% point"),
        Column("experience", "number", "Claims to date over used-up exposure"),
        Column("z", "rate", "The credibility of that experience"),
        Column("blended_mean", "number", "z * experience + (1 - z) * collective"),
        Column("blended_p995", "number", "The blend's 99.5% point"),
        Column("default_method", "text", "`blended` for caución and lines with a proxy, else `statutory`"),
        Column("pool_line", "text", "The line whose pool and pattern serve this one"),
        Column(
            "factors_of", "text", "The line whose factors these are: itself, a whole, its parts or a proxy"
        ),
        Column("admin_expense", "rate", "Administration expense over exposure, alpha"),
        STATUS,
        Column("credibility", "text", "The model behind `z`"),
        Column("collective", "number", "The mean that the blend gives the weight 1 - z"),
        Column("within_variance", "number", "s2 of the Bühlmann models, on the market's row"),
        Column("between_variance", "number", "a of the Bühlmann models, on the market's row"),
        Column("engine", "text", "`exact` or `simulation`; null for supplied factors"),
        Column("scenarios", "integer", "The scenarios simulated, for whichever kind of index needed more"),
        Column("error", "number", "The larger relative error of the simulated means, at 99.5% confidence"),
        Column("shape", "numbers", "The index at `cauce.core.distributions.PROBABILITIES`, where known"),
        Column("sonr_shape", "numbers", "The same for the SONR index"),
    ),
    key=("line", "basis", "company"),
)

SOLVENCY_FACTORS = Table(
    "solvency_factors",
    "Solvency I factors, calibrated on the whole market's yearly loss ratios.",
    (
        LINE,
        Column("n", "integer", "The years with a ratio"),
        Column("w", "number", "The kernel's width, four times its bandwidth"),
        Column("mean", "number", "The mean ratio: claims over written premium, or over sum insured for life"),
        Column("quantile", "number", "The smoothed ratio's 97.5% point"),
        Column(
            "premium_factor",
            "number",
            "quantile - mean: FBP, or a life segment's only factor",
            ("yearbooks.claims", "yearbooks.written_premium", "yearbooks.sum_insured"),
        ),
        Column("claims_factor", "number", "premium_factor / mean: FBS; null for life"),
        Column("first_year", "integer", "The first year of the period"),
        Column("last_year", "integer", "Its last year"),
        Column("c", "number", "The constant of the bandwidth criterion; null for life"),
        STATUS,
    ),
    key=("line",),
)

LOSS_RATIOS = Table(
    "loss_ratios",
    "The whole market's yearly ratios behind `solvency_factors`. Their fitted density is the average of one "
    "normal curve about each ratio, with standard deviation w / 4.",
    (
        LINE,
        Column("year", "integer", "The calendar year"),
        Column("claims", "money", "Gross claims cost", ("yearbooks.claims",)),
        Column(
            "exposure",
            "money",
            "Written premium; for life, sum insured",
            ("yearbooks.written_premium", "yearbooks.sum_insured"),
        ),
        Column("ratio", "number", "claims / exposure; null if the exposure is not positive"),
        Column("density", "number", "The fitted density at that ratio; null if the line has no factor"),
        Column("source", "text", "The files and rows"),
    ),
    key=("line", "year"),
)

GAP = tuple(c for c in MISSING_INPUTS.columns if c.name in ("kind", "name", "amount", "text_en", "text_es"))

FACTOR_GAPS = Table(
    "factor_gaps",
    "What each incomplete row of `loss_factors` lacks.",
    (*(column for column in LOSS_FACTORS.columns if column.name in LOSS_FACTORS.key), *GAP),
    key=(*LOSS_FACTORS.key, "kind", "name", "text_en"),
    published=False,
)
