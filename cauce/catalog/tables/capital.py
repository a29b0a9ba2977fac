"""Capital under each regime, and the parts it is built from."""

from cauce.catalog.tables import COMPANY, STATUS, Column, Table
from cauce.catalog.tables.run import MISSING_INPUTS

_REGIME = Column(
    "regime", "text", "`cusf`, `solvency_i`, `assal`, `standard_formula`, or one that a plug-in adds"
)

CAPITAL = Table(
    "capital",
    "Each company's capital requirement and cover, under each regime that applies to it.",
    (
        COMPANY,
        _REGIME,
        Column("requirement", "money", "The capital required", ("capital_components.amount",)),
        Column(
            "own_funds", "money", "The funds that count against it", ("financials.amount", "reserves.total")
        ),
        Column(
            "cover_ratio",
            "number",
            "Own funds over the requirement; null when that is 0. If incomplete, it can be far too high",
            ("capital_components.amount", "financials.amount", "reserves.total"),
        ),
        STATUS,
        Column("missing", "text", "What an incomplete result lacks"),
        Column(
            "standing",
            "text",
            "What the regime's figure is: `estimate`, `superseded`, `guidance` or `internal`",
        ),
    ),
    key=("company", "regime"),
)

CAPITAL_COMPONENTS = Table(
    "capital_components",
    "The parts of each requirement. A company's rows for a regime add up to its requirement.",
    (
        COMPANY,
        _REGIME,
        Column("component", "text", "The module, or an adjustment such as diversification or a floor"),
        Column(
            "amount",
            "money",
            "The amount used; null when not assessed",
            ("best_estimates.deviation", "best_estimates.best_estimate", "financials.amount"),
        ),
        Column("source", "text", "`computed`, `supplied` or `not_assessed`"),
        Column("computed", "money", "Our own figure, beside a supplied one"),
        Column("missing", "text", "The inputs that it lacks"),
    ),
    key=("company", "regime", "component"),
)

CAPITAL_DETAILS = Table(
    "capital_details",
    "Figures behind and beside the components: blocks, bases, tiers, comparisons. Rows do not add up.",
    (
        COMPANY,
        _REGIME,
        Column("component", "text", "The component or topic that it belongs to"),
        Column("item", "text", "The quantity"),
        Column("line", "text", "The line or block, where it has one"),
        Column("amount", "number", "Its value; null when not assessed"),
        Column("note", "text", "A status, or what is missing"),
    ),
    key=("company", "regime", "component", "item", "line"),
)

REQUIREMENTS = Table(
    "requirements",
    "This month's RCS under the general formula: the company's own if it supplied one, else our estimate.",
    (
        COMPANY,
        Column("rcs", "money", "The RCS", ("best_estimates.deviation", "financials.amount")),
        Column("minimum_capital", "money", "The minimum paid-in capital of its lines"),
        STATUS,
    ),
    key=("company",),
    published=False,
)

RISK_BLOCKS = Table(
    "risk_blocks",
    "The blocks of the simulation: each one's value at risk alone, and its share of the total.",
    (
        COMPANY,
        Column(
            "kind", "text", "`rrc`, `sonr`, `life`, `assets` or `reinsurers`; `liabilities` in own scenarios"
        ),
        Column("block", "text", "The line, the life risk, the asset risk or the reinsurer"),
        Column(
            "stand_alone", "money", "Its 99.5% point; null when not assessed", ("best_estimates.deviation",)
        ),
        Column("allocated", "money", "Its share of the total; the shares add up"),
        STATUS,
    ),
    key=("company", "kind", "block"),
)

STAND_ALONE_MODULES = Table(
    "stand_alone_modules",
    "The simulation's 99.5% point of each group of blocks that the standard formula treats as a module.",
    (
        COMPANY,
        Column(
            "module", "text", "`market`, `default`, `health` or `non_life`; no row when it does not apply"
        ),
        Column("amount", "money", "Its value at risk; null when not assessed"),
        STATUS,
    ),
    key=("company", "module"),
    published=False,
)

CAPITAL_GAPS = Table(
    "capital_gaps",
    "What the RCS and each stand-alone module lack, for the steps that build on them.",
    (
        Column("figure", "text", "`rcs`, or the module"),
        Column("position", "integer", "The gap's place among the figure's"),
        *(column for column in MISSING_INPUTS.columns if column.name not in ("result", "part")),
    ),
    key=("company", "figure", "position"),
    published=False,
)
