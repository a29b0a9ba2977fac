"""Why a company is not projected, and what a projection may lack."""

from typing import Any

from cauce.core.findings import Rule, place
from cauce.core.gaps import Gap


class RefusedError(Exception):
    """One company's test cannot be made. The others go on."""

    def __init__(self, rule: Rule, row: Any = None, **fields: Any) -> None:
        where: dict[str, Any] = {}
        if row is not None and isinstance(row.file, str):
            where = {"file": row.file, "location": place(row.sheet, row.row)}
        self.finding = rule.found(**where, **fields)
        super().__init__(self.finding.en)


def _refusal(name: str, en: str, es: str) -> Rule:
    return Rule(name, "error", en, es)


NO_STARTING_POINT = _refusal(
    "projection_without_capital",
    "The revision has no RCS or no own funds to start from. It lacks: {missing}.",
    "La revisión no tiene RCS o fondos propios de los cuales partir. Le falta: {missing}.",
)
NOT_AS_PUBLISHED = _refusal(
    "projection_not_as_published",
    "This release of Cauce does not give the published {figure} of {published:,.2f}, but {now:,.2f}. Value the "
    "month again with `cauce run`, and then project it.",
    "Esta versión de Cauce no da la cifra publicada de {figure}, {published:,.2f}, sino {now:,.2f}. Valúe de "
    "nuevo el mes con `cauce run` y después proyéctelo.",
)
MIXED_YEARS = _refusal(
    "plan_years_mixed",
    "The plan has the years {first} and {last}. Write them all as calendar years, or all as 1, 2, ...",
    "El plan tiene los años {first} y {last}. Escríbalos todos como años calendario, o todos como 1, 2, ...",
)
OLD_PLAN = _refusal(
    "plan_out_of_date",
    "The plan ends in {last}, and the projection starts in {first}. Add the coming years to inputs/plans/.",
    "El plan termina en {last} y la proyección empieza en {first}. Agregue los próximos años a inputs/plans/.",
)
OUT_OF_SCALE = _refusal(
    "plan_out_of_scale",
    "The plan writes {planned:,.0f} pesos in its first year, against {recent:,.0f} in the last twelve months. If "
    "it is in thousands or millions, set `unit` for its file under [[files]] in cauce.toml.",
    "El plan emite {planned:,.0f} pesos en su primer año, contra {recent:,.0f} de los últimos doce meses. Si "
    "está en miles o millones, fije `unit` para su archivo en [[files]] de cauce.toml.",
)
TOO_SMALL = _refusal(
    "plan_amount_too_small",
    "The plan's `{column}` is {amount:,.2f} pesos, beside a premium of {recent:,.0f}. If it is in thousands or "
    "millions, set `unit` for its file under [[files]] in cauce.toml; if it is a percentage, use its ratio's column.",
    "`{column}` es de {amount:,.2f} pesos en el plan, frente a una prima de {recent:,.0f}. Si está en miles o "
    "millones, fije `unit` para su archivo en [[files]] de cauce.toml; si es un porcentaje, póngalo como índice.",
)
OF_THE_COMPANY = _refusal(
    "plan_of_the_company",
    "`{column}` is of the whole company, and several rows of one year speak of it. Give it once, in a row with "
    "no line.",
    "`{column}` es de toda la compañía, y varios renglones de un mismo año lo dan. Póngalo una vez, en un "
    "renglón sin ramo.",
)
FINER_THAN_VALUED = _refusal(
    "plan_finer_than_valued",
    "The plan gives `{column}` for {part}, but {whole} is valued as one. Give it for {whole}, or give it with "
    "`written_premium` for each of its parts.",
    "El plan da `{column}` de {part}, pero {whole} se valúa junto. Délo para {whole}, o délo con "
    "`written_premium` para cada una de sus partes.",
)
TOTAL_DIFFERS = _refusal(
    "plan_total_differs",
    "The plan's `{column}` is {total:,.0f} in all, but its lines add up to {parts:,.0f}. Mend one, or remove "
    "the total.",
    "`{column}` es {total:,.0f} en total, pero sus ramos suman {parts:,.0f}. Corrija uno, o quite el total.",
)
TOTAL_AND_RATIO = _refusal(
    "plan_total_and_ratio",
    "The plan gives a total of `{column}`, and `{other}` for a line within it. Use one of the two throughout.",
    "El plan da un total de `{column}`, y `{other}` para un ramo que está en él. Use uno solo de los dos.",
)
UNKNOWN_SCENARIO = _refusal(
    "scenario_unknown",
    "The scenario {scenario} includes '{included}', which is not a scenario or includes it in turn. They are: {known}.",
    "El escenario {scenario} incluye '{included}', que no es un escenario o lo incluye a su vez. Son: {known}.",
)
SHOCKED_BASE = _refusal(
    "scenario_is_base",
    "The scenario `base` is the plan itself, and takes no shock. Give the row another name.",
    "El escenario `base` es el plan mismo y no lleva choques. Dé otro nombre al renglón.",
)
SHOCK_OUT_OF_RANGE = _refusal(
    "shock_out_of_range",
    "A shock to {risk} is from {least:.0%} to {most:.0%}, and this is {size:.0%}. Write a percentage "
    "with its sign, as 2%.",
    "Un choque de {risk} va de {least:.0%} a {most:.0%}, y este es {size:.0%}. Escriba el porcentaje con su signo: 2%.",
)
SHOCK_OUT_OF_TIME = _refusal(
    "shock_out_of_time",
    "The shock of {scenario} falls in none of the {years} years projected. Mend its `first_year` and `last_year`.",
    "El choque de {scenario} no cae en ninguno de los {years} años proyectados. Corrija `first_year` y `last_year`.",
)
SHOCK_REACHES_NOTHING = _refusal(
    "shock_reaches_nothing",
    "The scenario {scenario} names '{name}', which the company does not have. It has: {known}.",
    "El escenario {scenario} nombra '{name}', que la compañía no tiene. Tiene: {known}.",
)
IDLE_SCENARIO = _refusal(
    "scenario_changes_nothing",
    "The scenario {scenario} would equal the base: the company does not run its risks, in those lines and years. "
    "Mend it, or remove it.",
    "El escenario {scenario} sería igual al base: la compañía no corre sus riesgos en esos ramos y años. Corríjalo "
    "o quítelo.",
)
WHOSE_PLAN = _refusal(
    "plan_without_company",
    "The plan names no company, and several are projected. Add a `company` column.",
    "El plan no nombra compañía, y se proyectan varias. Agregue la columna `compañía`.",
)
UNKNOWN_COMPANY = _refusal(
    "plan_of_unknown_company",
    "The row is of '{name}', which the month does not value. Write one of {known}, or list it as an alias in "
    "inputs/companies/.",
    "El renglón es de '{name}', que el mes no valúa. Escriba una de {known}, o regístrelo como alias en "
    "inputs/companies/.",
)


def no_year(year: int) -> Gap:
    return Gap("rows", "plans", en="the plan of year {year}", es="el plan del año {year}", year=year)


def no_premium(line: str, year: int) -> Gap:
    en, es = (
        "the premium of {line} in the plan of year {year}",
        "la prima de {line} en el plan del año {year}",
    )
    return Gap("value", "written_premium", line=line, en=en, es=es, year=year)


def capital_perhaps_paid(year: int) -> Gap:
    en = "whether the new capital of {year} is already paid in: remove it if so, else number the plan's years 1, 2, ..."
    es = "si ya se aportó el capital de {year}: si es así quítelo, y si no numere los años del plan 1, 2, ..."
    return Gap("value", "new_capital", en=en, es=es, year=year)


def no_pml(line: str) -> Gap:
    en = "the probable maximum loss of {line}, for the catastrophe"
    return Gap("item", "pml", line=line, en=en, es="la pérdida máxima probable de {line}, para la catástrofe")


def no_assumption(column: str, line: str | None = None) -> Gap:
    whose = " ({line})" if line else ""
    return Gap("column", column, line=line, en="{name} in the plan" + whose, es="{name} en el plan" + whose)


def no_business(line: str) -> Gap:
    en = "retained business of {line} in the valuation, from which to scale its reserves and capital"
    es = "negocio retenido de {line} en la valuación, del cual escalar sus reservas y su capital"
    return Gap("result", "reserves", line=line, en=en, es=es)


def no_life_flows(line: str) -> Gap:
    en, es = "the policies of {line}, for their cash flows", "las pólizas de {line}, para sus flujos"
    return Gap("dataset", "life_policies", line=line, en=en, es=es)


def other_retention(line: str) -> Gap:
    en = "a plan that keeps today's retention of {line}, as no change in long-term reinsurance is projected"
    es = "un plan con la retención actual de {line}, pues no se proyectan cambios al reaseguro de largo plazo"
    return Gap("value", "retention", line=line, en=en, es=es)


def under_renewals(line: str) -> Gap:
    en = "a planned premium of {line} that is at least that of its policies in force"
    es = "una prima planeada de {line} que sea al menos la de sus pólizas en vigor"
    return Gap("value", "written_premium", line=line, en=en, es=es)


NO_BASE = Gap(
    "rows",
    "plans",
    en="the plan of the scenario `base`, as only others give premiums",
    es="el plan del escenario `base`, pues solo otros dan primas",
)
NO_DURATIONS = Gap(
    "column",
    "duration",
    en="the duration or maturity of every bond, for the shocks to rates",
    es="la duración o el vencimiento de cada bono, para los choques de tasas",
)
NO_HOLDINGS = Gap(
    "dataset",
    "holdings",
    en="holdings, for the market shocks",
    es="las inversiones, para los choques de mercado",
)
