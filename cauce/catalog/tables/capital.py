"""Capital under each regime, and the parts it is built from."""

from cauce.catalog.tables import COMPANY, STATUS
from cauce.catalog.tables.columns import integer, money, number, table, text
from cauce.catalog.tables.run import MISSING_INPUTS

_REGIME = text("regime", "`cusf`, `solvency_i`, `assal`, `standard_formula`, or one that a plug-in adds")

CAPITAL = table(
    "capital",
    "Each company's capital requirement and cover, under each regime that applies to it.",
    (COMPANY, _REGIME),
    money("requirement", "The capital required", "capital_components.amount"),
    money("own_funds", "The funds that count against it", "financials.amount; reserves.total"),
    number(
        "cover_ratio",
        "Own funds over the requirement; null when that is 0. If incomplete, it can be far too high",
        "capital_components.amount; financials.amount; reserves.total",
    ),
    STATUS,
    text("missing", "What an incomplete result lacks"),
    text("standing", "What the regime's figure is: `estimate`, `superseded`, `guidance` or `internal`"),
)

CAPITAL_COMPONENTS = table(
    "capital_components",
    "The parts of each requirement. A company's rows for a regime add up to its requirement.",
    (COMPANY, _REGIME, text("component", "The module, or an adjustment such as diversification or a floor")),
    money(
        "amount",
        "The amount used; null when not assessed",
        "best_estimates.deviation; best_estimates.best_estimate; financials.amount",
    ),
    text("source", "`computed`, `supplied` or `not_assessed`"),
    money("computed", "Our own figure, beside a supplied one"),
    text("missing", "The inputs that it lacks"),
)

CAPITAL_DETAILS = table(
    "capital_details",
    "Figures behind and beside the components: blocks, bases, tiers, comparisons. Rows do not add up.",
    COMPANY,
    _REGIME,
    text("component", "The component or topic that it belongs to"),
    text("item", "The quantity"),
    text("line", "The line or block, where it has one"),
    number("amount", "Its value; null when not assessed"),
    text("note", "A status, or what is missing"),
    key=("company", "regime", "component", "item", "line"),
)

REQUIREMENTS = table(
    "requirements",
    "This month's RCS under the general formula: the company's own if it supplied one, else our estimate.",
    (COMPANY,),
    money("rcs", "The RCS", "best_estimates.deviation; financials.amount"),
    money("minimum_capital", "The minimum paid-in capital of its lines"),
    STATUS,
    published=False,
)

RISK_BLOCKS = table(
    "risk_blocks",
    "The blocks of the simulation: each one's value at risk alone, and its share of the total.",
    COMPANY,
    text("kind", "`rrc`, `sonr`, `life`, `assets` or `reinsurers`; `liabilities` in own scenarios"),
    text("block", "The line, the life risk, the asset risk or the reinsurer"),
    money("stand_alone", "Its 99.5% point; null when not assessed", "best_estimates.deviation"),
    money("allocated", "Its share of the total; the shares add up"),
    STATUS,
    key=("company", "kind", "block"),
)

STAND_ALONE_MODULES = table(
    "stand_alone_modules",
    "The simulation's 99.5% point of each group of blocks that the standard formula treats as a module.",
    (COMPANY, text("module", "`market`, `default`, `health` or `non_life`; no row when it does not apply")),
    money("amount", "Its value at risk; null when not assessed"),
    STATUS,
    published=False,
)

CAPITAL_GAPS = table(
    "capital_gaps",
    "What the RCS and each stand-alone module lack, for the steps that build on them.",
    text("figure", "`rcs`, or the module"),
    integer("position", "The gap's place among the figure's"),
    *(column for column in MISSING_INPUTS.columns if column.name not in ("result", "part")),
    key=("company", "figure", "position"),
    published=False,
)
