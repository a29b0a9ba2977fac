"""What the non-life and surety reserves tell the actuary."""

from cauce.core.findings import error, warning
from cauce.core.gaps import Gap

NO_EXPENSES = warning(
    "no_admin_expense",
    "The reserve of {line} holds no expenses, and is incomplete: nothing gives its administration expense. "
    "Give admin_expense in market_factors, or admin_expenses in the yearbooks or financials.",
    "La reserva de {line} no incluye gastos y está incompleta: no hay dato de su gasto de administración. Dé "
    "`admin_expense` en inputs/market_factors/, o `admin_expenses` en los anuarios o en inputs/financials/.",
)
NO_EXCHANGE_RATE = error(
    "no_exchange_rate",
    "The business of {line} in {currency} is not valued: there is no exchange rate. Add the series "
    "'{series}' to inputs/series/, in pesos per unit; or correct the currency, if it is mistyped.",
    "El negocio de {line} en {currency} no se valúa: falta el tipo de cambio. Agregue la serie '{series}' en "
    "inputs/series/, en pesos por unidad; o corrija la moneda, si está mal escrita.",
)
INCOMPLETE = warning(
    "reserve_incomplete",
    "The {reserve} reserve of {line} is incomplete. Supply: {missing}.",
    "La {reserve} de {line} está incompleta. Proporcione: {missing}.",
)
UNVALUED = warning(
    "reserve_not_valued",
    "The {reserve} reserve of {line} is not valued, so the company's reserves add up to too little. Give "
    "{missing}.",
    "La {reserve} de {line} no se valúa, así que la suma de las reservas queda corta. Dé {missing}.",
)
NEEDS_SONR_FACTORS = Gap(
    "factor",
    "sonr_mean",
    en="triangles of the line, or sonr_mean and sonr_p995 in market_factors",
    es="triángulos del ramo, o `sonr_mean` y `sonr_p995` en inputs/market_factors/",
)
NEEDS_KNOWN_CLAIMS = Gap(
    "item",
    "known_claims",
    en="this month's {name} in financials, as last month's were given; 0 if there are none",
    es="{name} de este mes en inputs/financials/, como se dio el mes anterior; 0 si no hay",
)
NEEDS_BALANCE = {
    reserve: Gap(
        "item",
        f"{reserve}_reserve",
        en="the balance {name} in financials, of last month or of this one; 0 for a new line",
        es="el saldo de {name} en inputs/financials/, del mes anterior o de este; 0 si el ramo es nuevo",
    )
    for reserve in ("catastrophe", "contingency")
}
NEEDS_REPORTED_BALANCE = Gap(
    "item",
    "catastrophe_reserve",
    en="this month's {name} in financials: no rule rolls this line's forward",
    es="{name} de este mes en inputs/financials/: ninguna regla actualiza la de este ramo",
)
NEEDS_REDUCED_POLICIES = Gap(
    "rows",
    "policies",
    en="the policies that negative rows reduce",
    es="las pólizas que los negativos disminuyen",
)
NEEDS_METHOD = Gap("setting", "booking", en="a method under [[booking]]", es="un método en [[booking]]")
NO_PATTERN = warning(
    "no_pattern",
    "{line} has no market pattern, so its claims are taken to be paid within a year, which gives the lowest "
    "risk margin. Give triangles, or a pattern under [reserves.patterns].",
    "{line} no tiene patrón de mercado: se supone que sus siniestros se pagan en un año, lo que da el menor "
    "margen de riesgo. Dé triángulos, o un patrón en [reserves.patterns].",
)
NO_RISK_PREMIUM = warning(
    "no_risk_premium",
    "Policies of {line} have no risk_premium, so it is taken as {share:.0%} of their premium. That is the rule "
    "only for risks that the CNSF's program cannot value: give its figure for the others.",
    "Hay pólizas de {line} sin `risk_premium`, así que se toma el {share:.0%} de su prima. Esa regla solo aplica a "
    "riesgos no valuables con el sistema de la CNSF: dé su cifra para los demás.",
)
NO_CURVE = warning(
    "no_curve",
    "There is no curve for {currency}, so the durations of its reserves are not discounted. Add one to "
    "inputs/curves/.",
    "No hay curva para {currency}, así que las duraciones de sus reservas no se descuentan. Agregue una en "
    "inputs/curves/.",
)
NOT_DISCOUNTED = warning(
    "not_discounted",
    "The {reserve} reserve of {line} is booked by an own method and is not discounted: there is no curve for "
    "{currency}. Add one to inputs/curves/.",
    "La {reserve} de {line} se registra con un método propio y no se descuenta: no hay curva para "
    "{currency}. Agregue una en inputs/curves/.",
)
NEGATIVE = warning(
    "negative_reserve",
    "The {reserve} reserve of {line} is negative, {value:,.0f}: recoveries or known claims exceed the claims "
    "expected. Check the triangle, or book another method.",
    "La {reserve} de {line} es negativa, {value:,.0f}: las recuperaciones o los siniestros conocidos "
    "superan a los esperados. Revise el triángulo o registre otro método.",
)
UNSTABLE_SHARES = warning(
    "unstable_remaining_share",
    "The SONR reserve of {line} rests on a remaining share of {share:.0%}, because the pattern's claims and "
    "recoveries after year 0 nearly cancel. Give a pattern under [reserves.patterns], or book a triangle "
    "method.",
    "La reserva de SONR de {line} se basa en una proporción pendiente de {share:.0%}, porque los siniestros "
    "y las recuperaciones del patrón posteriores al año 0 casi se cancelan. Dé un patrón en "
    "[reserves.patterns] o registre un método de triángulos.",
)
LONG_TERM = warning(
    "caucion_long_term",
    "Caución policies with a first term above the legal {limit:g} years: {policies:,}. The longest is "
    "{policy}, of {worst:.1f} years. They are valued as written; check their dates.",
    "Pólizas de caución con plazo inicial mayor al legal de {limit:g} años: {policies:,}. La más larga es "
    "{policy}, de {worst:.1f} años. Se valúan tal cual; revise sus fechas.",
)
LOW_PREMIUM = warning(
    "caucion_low_premium",
    "Caución policies charged less than the tariff of [reserves.pricing]: {policies:,}, by {excess:,.0f} "
    "pesos in all. The widest gap is {policy}'s, {worst:,.0f}. Their reserve follows their premium, so "
    "review both.",
    "Pólizas de caución con prima menor a la tarifa de [reserves.pricing]: {policies:,}, por {excess:,.0f} "
    "pesos en total. La mayor diferencia es la de {policy}, {worst:,.0f}. Su reserva sigue a su prima: "
    "revise ambas.",
)
BONDS_WITHOUT_END = warning(
    "bond_without_end",
    "Bonds of {line} with no end date: {bonds:,}. Their reserve is held whole instead of being earned; give "
    "`end`.",
    "Fianzas de {line} sin fin de vigencia: {bonds:,}. Su reserva se mantiene entera, sin devengarse; dé "
    "`end`.",
)
UNKNOWN_CEDANT = warning(
    "unknown_cedant",
    "Bonds of {line} assumed from '{cedant}' take the market's omega, because the cedant's is unknown. Give "
    "cedant_factor, or the key of a company with a triangle.",
    "Las fianzas de {line} tomadas de '{cedant}' usan el omega del mercado, porque no se conoce el de la "
    "cedente. Dé `cedant_factor`, o la clave de una compañía con triángulo.",
)
PRORATED_PREMIUM = warning(
    "prorated_premium",
    "The SONR reserve of {line} takes this year's earned premium as {months}/12 of last year's. Give "
    "earned_premium_to_date in financials.",
    "La reserva SONR de {line} toma la prima devengada de este año como {months}/12 de la del anterior. Dé "
    "`earned_premium_to_date` en inputs/financials/.",
)
PREMIUM_FROM_POLICIES = warning(
    "premium_from_policies",
    "The SONR reserve of {line} takes the earned premium of {years} from the policies listed, and is too "
    "low if expired ones are not. Give earned_premium in the yearbooks or in each December's financials.",
    "La reserva SONR de {line} toma la prima devengada de {years} de las pólizas listadas, y queda baja si "
    "faltan las vencidas. Dé `earned_premium` en los anuarios o en inputs/financials/, de cada diciembre.",
)
CLAIMS_WITHOUT_LINE = warning(
    "known_claims_without_line",
    "Known claims of {value:,.0f} belong to no line and are booked under '{line}'. A method that projects "
    "paid claims would count them again: report them by line.",
    "Siniestros conocidos por {value:,.0f} no tienen ramo y se registran en '{line}'. Un método que proyecte "
    "pagos los contaría de nuevo: repórtelos por ramo.",
)
CLAIMS_IN_SONR = warning(
    "known_claims_in_sonr",
    "The statutory SONR reserve of {line} comes from a triangle of paid claims, so it also covers known "
    "claims, which are booked as well. Give a triangle of booked claims, or book a triangle method, which "
    "deducts them.",
    "La reserva SONR estatutaria de {line} viene de un triángulo de pagos, así que también cubre los "
    "siniestros conocidos, que se registran aparte. Dé un triángulo de siniestros registrados, o registre "
    "un método de triángulos, que los descuenta.",
)
BALANCE_WITHOUT_LINE = warning(
    "catastrophe_without_line",
    "{item} is reported with no line, and is not used: each line has its own catastrophe reserve. Give the "
    "line.",
    "{item} se reporta sin ramo y no se usa: cada ramo tiene su propia reserva catastrófica. Indique el "
    "ramo.",
)
NO_CAP = warning(
    "no_contingency_cap",
    "The contingency reserve is rolled forward with no cap. Give contingency_cap in financials.",
    "La reserva de contingencia se actualiza sin límite. Dé `contingency_cap` en inputs/financials/.",
)
BALANCE_DIFFERS = warning(
    "balance_differs",
    "The {reserve} reserve of {line} rolls forward to {computed:,.0f}, and the company reports "
    "{reported:,.0f}, which next month opens with. Check the month's movements.",
    "La {reserve} de {line} se actualiza a {computed:,.0f} y la compañía reporta {reported:,.0f}, "
    "saldo con el que abre el mes siguiente. Revise los movimientos del mes.",
)
ESTIMATED_CONTRIBUTION = warning(
    "estimated_contribution",
    "The year's contribution to the catastrophe reserve of {line} rests on an estimate of {item}. Give it in "
    "December's financials.",
    "La aportación del año a la reserva catastrófica de {line} usa una estimación de {item}. Dé el dato en "
    "inputs/financials/, con fecha de diciembre.",
)
PML_WITHOUT_PRINCIPAL = warning(
    "pml_without_principal",
    "Policies of {line} that name no principal: {policies:,}. Each counts as its own accumulation, which can "
    "understate the PML. Fill in `principal`, or give pml in financials.",
    "Pólizas de {line} sin fiado: {policies:,}. Cada una cuenta como un cúmulo aparte, lo que puede "
    "subestimar la PML. Llene `principal`, o dé `pml` en inputs/financials/.",
)
METHOD_UNAVAILABLE = warning(
    "method_unavailable",
    "[[booking]] asks for {method} for the {reserve} reserve of {line}, which its data do not allow; "
    "{booked} is booked instead. Supply what that method needs, or narrow the entry.",
    "[[booking]] pide {method} para la {reserve} de {line} y sus datos no lo permiten; se registra "
    "{booked}. Proporcione lo que ese método necesita o acote la entrada.",
)
NOT_YET_REGISTERED = warning(
    "method_not_yet_registered",
    "The {reserve} reserve of {line} is booked by a method that was registered on {day:%Y-%m-%d}, after the month. "
    "Check the date under [[booking]], or book the method that applied then.",
    "La {reserve} de {line} usa un método registrado el {day:%Y-%m-%d}, después del mes. Revise la fecha "
    "en [[booking]] o use el método que aplicaba entonces.",
)
OWN_FIGURE_WITHOUT_LINE = warning(
    "own_figure_without_line",
    "{item} is reported with no line, and is not used: nothing else says what lines it is of. Give the line.",
    "{item} se reporta sin ramo y no se usa: nada más indica de qué ramos es. Indique el ramo.",
)
BOOKING_UNUSED = warning(
    "booking_unused",
    "[[booking]] entry {number}, for {method}, matches no reserve. Check its company and line.",
    "La entrada {number} de [[booking]], para {method}, no corresponde a ninguna reserva. Revise compañía y "
    "ramo.",
)
NOTHING_BOOKED = warning(
    "nothing_booked",
    "The {reserve} reserve of {line} has no statutory estimate, so none is booked. Choose one under "
    "[[booking]]: {methods}.",
    "La {reserve} de {line} no tiene estimación estatutaria, así que no se registra ninguna. Elija "
    "una en [[booking]]: {methods}.",
)
NO_REINSURER = warning(
    "no_reinsurer",
    "Part of {line} is ceded and no reinsurer is listed for it, so its recoverables bear the default "
    "probability of an unrated one, {probability:.1%}. List them in inputs/reinsurance/.",
    "Parte de {line} se cede y no hay reaseguradores listados, así que sus importes recuperables llevan la "
    "probabilidad de incumplimiento de uno sin calificación, {probability:.1%}. Lístelos en "
    "inputs/reinsurance/.",
)
SAME_MONTH_RCS = warning(
    "same_month_rcs",
    "There is no RCS of {previous:%Y-%m}, so the risk margins rest on this month's. Report `rcs` for that "
    "month in financials, or value it first.",
    "No hay RCS de {previous:%Y-%m}, así que los márgenes de riesgo usan el de este mes. Reporte `rcs` de "
    "aquel mes en inputs/financials/, o valúelo antes.",
)
INCOMPLETE_RCS = warning(
    "margin_incomplete",
    "The risk margins are incomplete, because the RCS that they rest on is incomplete, negative or unknown. "
    "Report `rcs` for {previous:%Y-%m} in financials, or supply what the capital lacks.",
    "Los márgenes de riesgo están incompletos, porque el RCS en que se basan está incompleto, es negativo o "
    "no se conoce. Reporte `rcs` de {previous:%Y-%m} en inputs/financials/, o proporcione lo que le falta al capital.",
)
PARTIAL_BASE = warning(
    "margin_base_partial",
    "These reserves lack all or part of their deviation, so any others take their share of the RCS and bear "
    "too much margin: {reserves}. Supply what they lack.",
    "A estas reservas les falta toda o parte de su desviación, así que las demás toman su parte del RCS y "
    "llevan margen de más: {reserves}. Proporcione lo que les falta.",
)
