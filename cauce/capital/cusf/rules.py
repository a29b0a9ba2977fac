"""What the estimate of the RCS tells the actuary."""

from cauce.core.findings import doubt, error, info, warning

INCOMPLETE = warning(
    "rcs_incomplete",
    "The RCS of {company} counts only what could be assessed, so its cover can be far too high. "
    "It lacks: {missing}. Supply these, or the company's own modules or `rcs` in financials.",
    "El RCS de {company} solo incluye lo que se pudo evaluar, así que su cobertura puede estar muy "
    "sobrestimada. Falta: {missing}. "
    "Proporcione estos datos, o los módulos o el `rcs` de la institución en inputs/financials/.",
)
NO_OWN_FUNDS = warning(
    "own_funds_incomplete",
    "The own funds of {company} lack: {missing}. "
    "Give `own_funds` or `tier_1` in financials, or its holdings and `other_liabilities`.",
    "A los fondos propios de {company} les falta: {missing}. "
    "Indique `own_funds` o `tier_1` en inputs/financials/, o sus inversiones y `other_liabilities`.",
)
NOT_COVERED = warning(
    "rcs_not_covered",
    "The own funds of {company} fall {amount:,.0f} pesos short of its RCS. Check both before filing.",
    "Los fondos propios admisibles de {company} tienen un faltante de {amount:,.0f} pesos frente a su RCS. "
    "Revise ambos antes de reportar.",
)
PAID_IN_SHORT = warning(
    "paid_in_capital_short",
    "The paid-in capital of {company} is {amount:,.0f} pesos below the minimum for its lines. "
    "Check `paid_in_capital` and the lines that it is authorised for.",
    "El capital pagado de {company} es inferior en {amount:,.0f} pesos al mínimo para sus ramos. "
    "Revise `paid_in_capital` y los ramos que tiene autorizados.",
)
OUT_OF_RANGE = error(
    "capital_item_out_of_range",
    "`{item}` of {company} is {value:,.10g} ({source}), and must be {allowed}. It is not used: correct it.",
    "`{item}` de {company} es {value:,.10g} ({source}) y debe ser {allowed}. No se utiliza: corríjalo.",
)
RATING_UNKNOWN = warning(
    "company_rating_unknown",
    "It is not known whether {company} has a credit rating, so it bears the operational surcharge of an "
    "unrated company. Give `has_credit_rating` in financials, as 1 or 0.",
    "No se sabe si {company} tiene calificación crediticia, así que lleva el recargo por riesgo operativo de "
    "una institución sin calificación. Indique `has_credit_rating` en inputs/financials/, con 1 o 0.",
)
PREMIUM_FROM_POLICIES = warning(
    "operational_premium_from_policies",
    "The operational risk of {line} in {company} takes its earned premium from the policies listed, which is "
    "short unless those that ended in the last twelve months are there. Give `earned_premium` in financials.",
    "El riesgo operativo de {line} en {company} toma la prima devengada de sus pólizas, que queda "
    "corta si faltan las que vencieron en los últimos doce meses. Indique `earned_premium` en inputs/financials/.",
)
UNKNOWN_BLOCK = warning(
    "correlation_without_block",
    "[[capital.correlations]] names '{name}', which is no block of any company, so it has no effect. "
    "Use a name from the column `block` of `risk_blocks`.",
    "[[capital.correlations]] menciona '{name}', que no es bloque de ninguna institución y no tiene "
    "efecto. Use un nombre de la columna `block` de `risk_blocks`.",
)
UNRATED = warning(
    "rating_unknown",
    "{company} gives no rating for {names}, which count as unrated. Fill `rating` in {dataset}.",
    "{company} no indica la calificación de {names}, que se toman como no calificados. "
    "Llene `rating` en {dataset}.",
)
NO_LOGNORMAL = warning(
    "no_lognormal",
    "The 99.5% point of {line} in {company} is {ratio:,.0f} times its mean, and no lognormal goes beyond 27. "
    "The most skewed one is scaled to the same deviation. Check the factors, or supply the line's triangle.",
    "El percentil 99.5 de {line} en {company} es {ratio:,.0f} veces su media y ninguna lognormal pasa de 27. "
    "Se escala la más asimétrica a la misma desviación. Revise los índices o proporcione su triángulo.",
)
FEW_SCENARIOS = warning(
    "few_scenarios",
    "The value at risk of {company} rests on {count:,} scenarios, so it is imprecise. Use 10,000 or more.",
    "El valor en riesgo de {company} se basa en {count:,} escenarios y es impreciso. Use 10,000 o más.",
)
TOO_FEW_SCENARIOS = error(
    "too_few_scenarios",
    "{company} gives {count:,} scenarios, too few for a 99.5% point, so they are not used. "
    "Give at least 200, and preferably 10,000.",
    "{company} da {count:,} escenarios, insuficientes para un percentil 99.5, así que no se utilizan. "
    "Proporcione al menos 200, y de preferencia 10,000.",
)
UNEVEN_SCENARIOS = error(
    "uneven_scenarios",
    "{item} of {company} is in only some of its {count:,} scenarios, so none is used. "
    "Give every item in every scenario.",
    "{item} de {company} solo aparece en algunos de sus {count:,} escenarios, así que no se utiliza ninguno. "
    "Incluya cada partida en todos los escenarios.",
)
OLD_SNAPSHOT = warning(
    "old_scenarios",
    "The scenarios of {company} are those of {as_of:%Y-%m}. Supply this month's.",
    "Los escenarios de {company} son los de {as_of:%Y-%m}. Proporcione los de este mes.",
)
FROM_TRIANGLE = info(
    "reserve_from_triangle",
    "{company}, {line}: no bonds are listed, so the mean of the matrix's future claims stands in for the reserve "
    "in force. Supply `bonds` for the statutory reserve.",
    "{company}, {line}: no hay relación de fianzas, así que la media de las reclamaciones futuras de su matriz "
    "sustituye a la reserva de fianzas en vigor. Proporcione `bonds` para obtener la reserva estatutaria.",
)
UNTYPED_COLLATERAL = warning(
    "collateral_incomplete",
    "{count:,} bonds of {line} in {company} give the value of their collateral or its kind, but not both, so "
    "it counts as none. Fill both `collateral` and `collateral_type`.",
    "{count:,} fianzas de {line} en {company} indican el valor de su garantía o su tipo, pero no ambos, así "
    "que se toman como no garantizadas. Llene `collateral` y `collateral_type`.",
)
TIER_1_SHORT = warning(
    "tier_1_short",
    "Tier 1 of {company} is {amount:,.0f} pesos below {least:.0%} of its RCS, the least that CUSF 7.1.11 "
    "allows whatever the cover. Check the tiers, and which assets back capital.",
    "El nivel 1 de {company} es inferior en {amount:,.0f} pesos al {least:.0%} de su RCS, el mínimo que admite "
    "la CUSF 7.1.11 con cualquier cobertura. Revise los niveles y qué activos respaldan el capital.",
)
BELOW_MINIMUM_CAPITAL = warning(
    "own_funds_below_minimum_capital",
    "The own funds of {company} are {amount:,.0f} pesos below the minimum paid-in capital of its lines, which "
    "CUSF 7.1.3 requires whatever the cover. Check them, and the lines that it is authorised for.",
    "Los fondos propios admisibles de {company} son inferiores en {amount:,.0f} pesos al capital mínimo pagado "
    "de sus ramos, que la CUSF 7.1.3 exige con cualquier cobertura. Revíselos, y los ramos autorizados.",
)
TIERS_COUNTED_TWICE = doubt(
    "tiers_counted_twice",
    "`tier_2` and `tier_3` of {company} exceed its `other_liabilities` by {amount:,.0f} pesos, which are then "
    "also in tier 1, as assets less liabilities. Add them to `other_liabilities`, or give `tier_1`.",
    "`tier_2` y `tier_3` de {company} exceden sus `other_liabilities` en {amount:,.0f} pesos, que quedan también "
    "en el nivel 1, como activos menos pasivos. Súmelos a `other_liabilities`, o indique `tier_1`.",
)
WEAK_BEYOND_LIABILITIES = warning(
    "weak_assets_unassigned",
    "The property and unsecured loans that {company} assigns to reserves and other liabilities exceed those by "
    "{amount:,.0f} pesos, which count as tier 1. Put `capital` in the column `backs` of what backs capital.",
    "Los inmuebles y préstamos quirografarios que {company} afecta a reservas y otros pasivos los exceden en "
    "{amount:,.0f} pesos, que cuentan como nivel 1. Ponga `capital` en la columna `backs` de lo que lo respalda.",
)
UNTYPED_LOANS = warning(
    "loan_kind_unknown",
    "{company} does not say what kind of loan {names} is, so it is weighted as an unsecured one. "
    "Fill `counterparty_type`, `risk_weight` or `capital_factor` in holdings.",
    "{company} no indica qué tipo de préstamo es {names}, así que se pondera como quirografario. "
    "Llene `counterparty_type`, `risk_weight` o `capital_factor` en inputs/holdings/.",
)
PML_NOT_CHARGED = warning(
    "pml_not_charged",
    "{company} reports a `pml` for {line}, which RC_PML does not charge on. If it is the PML of agricultural, "
    "mortgage, financial guarantee, earthquake or hurricane business, report it under that line.",
    "{company} reporta una `pml` de {line}, ramo que no entra en el RC_PML. Si es la PML de agrícola, crédito "
    "a la vivienda, garantía financiera, terremoto o huracán, repórtela en ese ramo.",
)
