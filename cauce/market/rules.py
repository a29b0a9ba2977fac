"""What the market's steps tell the actuary."""

from cauce.core.findings import Rule, doubt, error, info, warning

NO_EXPOSURE = warning(
    "origin_without_exposure",
    "{company}, {line}: the origins {origins} have no positive exposure, so they are left out, with claims "
    "of {amount:,.2f}. Give their premium or bonded amount if business was written.",
    "{company}, {line}: los años de origen {origins} no tienen exposición positiva y se omiten, con "
    "siniestros por {amount:,.2f}. Indique su prima o monto afianzado si hubo emisión.",
)
UNEXPOSED = info(
    "triangle_without_exposure",
    "{company}, {line}: its triangle has no exposure, so it gives no loss factor, enters no pool, and is "
    "projected only by the methods that need none. Give each origin's premium or bonded amount for the rest.",
    "{company}, {line}: su triángulo no tiene exposición, así que no da factor de siniestralidad, no entra al "
    "mercado y solo se proyecta con los métodos que no la requieren. Dé la prima o el monto afianzado de cada "
    "origen para lo demás.",
)
PARTLY_EXPOSED = doubt(
    "origin_without_exposure",
    "{company}, {line}: the origins {origins} have no exposure, so its loss factors leave them out, and only "
    "the methods that need none project it. Give their premium or bonded amount.",
    "{company}, {line}: los años de origen {origins} no tienen exposición, así que sus factores los omiten y "
    "solo se proyecta con los métodos que no la requieren. Indique su prima o monto afianzado.",
)
YEARBOOK_EXPOSURE = info(
    "exposure_from_yearbook",
    "{company}, {line}: its triangle has no exposure, so it takes the company's from {yearbook}. If the "
    "triangle holds only part of the line, give its own.",
    "{company}, {line}: su triángulo no tiene exposición, así que toma la de la compañía en {yearbook}. Si el "
    "triángulo abarca solo parte del ramo, dé la suya.",
)
TWO_EXPOSURES = error(
    "origin_with_two_exposures",
    "{company}, {line}: the rows of origin {origins} disagree on its exposure, so it is set aside. Write the "
    "same exposure in every row of an origin.",
    "{company}, {line}: las filas del año de origen {origins} difieren en su exposición, por lo que se "
    "aparta. Escriba la misma exposición en todas las filas de un año de origen.",
)
ODD_PERIOD = error(
    "period_not_part_of_year",
    "{company}, {line}: the development periods of origins {origins} do not add up to years, so they are set "
    "aside. Use periods of 12, 6, 4, 3, 2 or 1 months.",
    "{company}, {line}: los periodos de desarrollo de los años de origen {origins} no suman años completos, "
    "por lo que se apartan. Use periodos de 12, 6, 4, 3, 2 o 1 meses.",
)
TOO_MANY_ORIGINS = error(
    "too_many_origins",
    "{company}, {line}: the matrix spans more than {limit} origin years, so it is set aside. Check the "
    "column of origin years, or remove the oldest.",
    "{company}, {line}: la matriz abarca más de {limit} años de origen, por lo que se aparta. Revise la "
    "columna de años de origen o elimine los más antiguos.",
)
NO_EXCHANGE_RATE = error(
    "matrix_without_exchange_rate",
    "{company}, {line}: the matrix in {currency} is set aside, because there is no exchange rate for that "
    "currency. Add one to `series`.",
    "{company}, {line}: la matriz en {currency} se aparta porque no hay tipo de cambio para esa moneda. "
    "Agréguelo en `series`.",
)
ONLY_INDICES = error(
    "matrix_without_exchange_rate",
    "{company}, {line}: the matrix in {currency} gives loss factors but no amount in pesos, because there is "
    "no exchange rate for that currency. Add one to `series`.",
    "{company}, {line}: la matriz en {currency} da índices de siniestralidad pero ningún monto en pesos, "
    "porque no hay tipo de cambio para esa moneda. Agréguelo en `series`.",
)
UNRELIABLE = error(
    "unreliable_matrix",
    "{company}, {line}: the printed total of {year} is {printed:,.2f} and its cells add up to {parts:,.2f}, "
    "so the matrix is set aside (rows that far out: {rows}). Correct the cells, or admit it under "
    "[[market.overrides]] with a justification.",
    "{company}, {line}: el total impreso de {year} es {printed:,.2f} y sus celdas suman {parts:,.2f}, por "
    "lo que la matriz se aparta (filas con tal diferencia: {rows}). Corrija las celdas o admítala en "
    "[[market.overrides]] con una justificación.",
)
COUNTS = error(
    "count_matrix",
    "{company}, {line}: the matrix holds claim counts, not amounts, so it is set aside. Supply the amounts.",
    "{company}, {line}: la matriz contiene número de reclamaciones y no montos, por lo que se aparta. "
    "Proporcione los montos.",
)
INSUFFICIENT = info(
    "insufficient_history",
    "{company}, {line}: it has {origins} recent origin years and the pool needs {needed}, so its indices "
    "stay out of the market's. It is still valued. Add earlier years if there are any.",
    "{company}, {line}: tiene {origins} años de origen recientes y se requieren {needed}, por lo que sus "
    "índices no entran a los del mercado. Aun así se valúa. Agregue años anteriores si los hay.",
)
LATE = info(
    "late_matrix",
    "{company}, {line}: its matrix ends in {diagonal} and the market's in {market}, so its indices stay out "
    "of the market's. It is still valued. Supply its latest matrix.",
    "{company}, {line}: su matriz termina en {diagonal} y la del mercado en {market}, por lo que sus "
    "índices no entran a los del mercado. Aun así se valúa. Proporcione su matriz más reciente.",
)
OVERRIDDEN = info(
    "eligibility_overridden",
    "{company}, {line}: the settings {action} the pool. Justification: {justification}",
    "{company}, {line}: la configuración {action} los índices del mercado. Justificación: {justification}",
)
IDLE_OVERRIDE = warning(
    "override_without_matrix",
    "[[market.overrides]] names {company}, which has no matrix of amounts there. Check the company's key and "
    "the line.",
    "[[market.overrides]] menciona a {company}, que no tiene ahí una matriz de montos. Revise la clave de la "
    "institución y el ramo.",
)
MIXED_MEASURES = info(
    "paid_and_booked_mixed",
    "{line}: the pool mixes paid claims ({paid} companies) with booked ones ({booked}), which develop "
    "differently. Supply one measure for all where you can.",
    "{line}: los índices del mercado mezclan siniestros pagados ({paid} instituciones) y registrados "
    "({booked}), que se desarrollan distinto. Use una sola medida cuando sea posible.",
)
LONE_POOL = warning(
    "pool_of_one",
    "{line}: {company} is the only company in the pool, so the market's factors are its own. Add other "
    "companies' matrices, or supply the CNSF's factors in `market_factors`.",
    "{line}: {company} es la única institución con índices elegibles, así que los factores de mercado son "
    "los suyos. Agregue matrices de otras instituciones o los factores de la CNSF en `market_factors`.",
)
BONDS_ON_PREMIUM = warning(
    "bond_matrix_on_premium",
    "{company}, {line}: the matrix's exposure is read as premium, so it values no bonds. If it is the bonded "
    "amount, add the column `basis` with `bonded_amount`.",
    "{company}, {line}: la exposición de la matriz se lee como prima, así que no valúa fianzas. Si es el monto "
    "afianzado, agregue la columna `basis` con `bonded_amount`.",
)
NOT_ASSESSED = error(
    "no_loss_factor",
    "{company}, {line}: there is no loss factor on {basis}, because the line has no pool, no supplied "
    "factors and no proxy with either. Add matrices of at least {needed} origin years to `triangles`, a row "
    "to `market_factors`, or a `proxy` under [market.lines].",
    "{company}, {line}: no hay índice de siniestralidad sobre {basis}, porque el ramo no tiene índices de "
    "mercado, factores proporcionados ni un ramo de referencia con ellos. Agregue matrices de al menos "
    "{needed} años de origen en `triangles`, una fila en `market_factors` o un `proxy` en [market.lines].",
)
UNKNOWN_LINE = Rule(
    NOT_ASSESSED.name,
    "error",
    "{company}: '{line}' is not a line that Cauce knows, and it has no loss factor. If it is mistyped, correct it, "
    'or set names = {{ "{line}" = "{nearest}" }} under [[files]] in cauce.toml. If it is a line of your own, add '
    "its `triangles`, a row to `market_factors`, or a `proxy` under [market.lines].",
    "{company}: '{line}' no es un ramo que Cauce conozca y no tiene índice de siniestralidad. Si está mal escrito, "
    'corríjalo o fije names = {{ "{line}" = "{nearest}" }} en [[files]] de cauce.toml. Si es un ramo propio, '
    "agregue sus triángulos, un renglón en inputs/market_factors/ o un `proxy` en [market.lines].",
)
INVERTED_FACTORS = error(
    "percentile_below_mean",
    "{line}: a supplied 99.5% point is below its mean, so the row is set aside. Check that both are in the "
    "same unit and in their own columns.",
    "{line}: un percentil 99.5 proporcionado es menor que su media, por lo que la fila se aparta. Revise que "
    "ambos estén en la misma unidad y en su columna.",
)
FACTOR_TOO_LARGE = error(
    "supplied_factor_too_large",
    "{line}: a supplied mean of {mean:g} is {mean:.0%} of the exposure, so the row is set aside. Write it as "
    "a decimal, or with its % sign. If it is right, raise the parameter market.largest_supplied_mean.",
    "{line}: una media proporcionada de {mean:g} es {mean:.0%} de la exposición, por lo que la fila se "
    "aparta. Escríbala como decimal o con su signo %. Si es correcta, suba el parámetro "
    "market.largest_supplied_mean.",
)
HALF_SONR = warning(
    "sonr_factor_alone",
    "{line}: only one of sonr_mean and sonr_p995 is supplied, so it is not used. Give both.",
    "{line}: solo se proporciona uno de `sonr_mean` y `sonr_p995`, por lo que no se usa. Dé ambos.",
)
HEAVY_EXPERIENCE = warning(
    "experience_above_blend",
    "{company}, {line}: its experience of {experience:.4%} is more than {times:g} times its blended factor "
    "of {blended:.4%}, which may understate its claims. Consider booking the statutory method.",
    "{company}, {line}: su experiencia de {experience:.4%} supera {times:g} veces su factor ponderado de "
    "{blended:.4%}, que puede subestimar sus siniestros. Considere registrar el método estatutario.",
)
ODD_FACTOR = warning(
    "implausible_loss_factor",
    "{company}, {line}: its {kind} index has a mean of {mean:.4%} and a 99.5% point of {p995:.4%}, which "
    "leaves no reserve or no deviation. Look for recoveries above claims, or for a wild index in the pool; "
    "or supply its factors in `market_factors`.",
    "{company}, {line}: su índice de {kind} tiene media de {mean:.4%} y percentil 99.5 de {p995:.4%}, lo que "
    "no deja reserva o no deja desviación. Busque recuperaciones mayores que los siniestros o un índice "
    "extremo en el mercado, o proporcione sus factores en `market_factors`.",
)
NO_COUNTS = warning(
    "credibility_without_counts",
    "{company}, {line}: the Poisson-Gamma model needs matrices of claim counts, from this company and from "
    "two in the pool, so its experience gets no weight. Supply them, or choose another model.",
    "{company}, {line}: el modelo Poisson-Gamma requiere matrices de número de siniestros, de esta "
    "institución y de dos del mercado, por lo que su experiencia no recibe peso. Proporciónelas o elija "
    "otro modelo.",
)
OWN_PATTERN = warning(
    "experience_without_market_pattern",
    "{company}, {line}: with no pool, its experience is developed only as far as the line's short matrices "
    "go, and may be understated. Add matrices of the line or of its proxy.",
    "{company}, {line}: sin índices de mercado, su experiencia se desarrolla solo hasta donde llegan las "
    "matrices cortas del ramo y puede estar subestimada. Agregue matrices del ramo o de su ramo de "
    "referencia.",
)
NOT_CONVERGED = warning(
    "simulation_not_converged",
    "{line}: after {scenarios:,} scenarios a simulated mean is still uncertain by {error:.1%}. Use the exact "
    'engine: engine = "exact" under [market].',
    "{line}: tras {scenarios:,} escenarios, una media simulada aún tiene un error de {error:.1%}. Use el "
    'cálculo exacto: engine = "exact" en [market].',
)
NOT_CALIBRATED = warning(
    "line_not_calibrated",
    "{line}: no Solvency I factor can be calibrated, because {cause}. Add or correct its years in "
    "`yearbooks`.",
    "{line}: no se puede calibrar el factor de Solvencia I porque {cause}. Agregue o corrija sus años en "
    "`yearbooks`.",
)
