"""What a failed expectation tells the actuary. The fields are the columns of the suite's observations."""

from cauce.core.findings import Rule, error, warning

_MESSAGES = {
    "printed_total_differs": (
        "{subject}: a printed total is {printed:,.2f} and its parts add up to {parts:,.2f}, which "
        "rounding does not explain (totals that are off: {cases}). Check the cells against "
        "their source.",
        "{subject}: un total impreso es {printed:,.2f} y sus partes suman {parts:,.2f}, lo que el "
        "redondeo no explica (totales con diferencia: {cases}). Coteje las celdas con su fuente.",
    ),
    "market_total_differs": (
        "{line}: the whole market's {measure} of {year} is {market:,.2f} and its {companies} companies add "
        "up to {parts:,.2f} (years that differ: {cases}). The market's row is used. Look for a company that "
        "is missing, repeated or in another unit.",
        "{line}: {measure} del mercado en {year} es {market:,.2f} y sus {companies} instituciones suman "
        "{parts:,.2f} (años con diferencia: {cases}). Se usa la fila del mercado. Busque una institución "
        "faltante, repetida o en otra unidad.",
    ),
    "doubtful_unit": (
        "{subject}: its exposure is {relative_size:,.7g} times the median company's, so its unit is in "
        "doubt. Its indices count, but its amounts are incomplete and weigh nothing in the market's pattern "
        "or credibility. Correct or confirm it with `unit` under [[files]] for {file}.",
        "{subject}: su exposición es {relative_size:,.7g} veces la de la institución mediana, por lo que su "
        "unidad es dudosa. Sus índices cuentan, pero sus montos quedan incompletos y no pesan en el patrón "
        "del mercado ni en la credibilidad. Corríjala o confírmela con `unit` en [[files]] para {file}.",
    ),
    "counts_as_amounts": (
        "{subject}: every cell is a small whole number of the file's unit, as counts of claims are. They are "
        'valued as money. If they are counts, set their `measure` to "count" and supply the amounts.',
        "{subject}: cada celda es un entero pequeño en la unidad del archivo, como un número de siniestros. "
        'Se valúan como montos. Si son conteos, indique "count" en `measure` y proporcione los montos.',
    ),
    "drives_market_factor": (
        "{subject}: it drives the market's factor, whose mean would move by {influence:+.0%} without it. "
        "Check its matrix; if it does not represent the market, take it out under [[market.overrides]].",
        "{subject}: determina el factor de mercado, cuya media cambiaría {influence:+.0%} sin ella. Revise "
        "su matriz; si no representa al mercado, exclúyala en [[market.overrides]].",
    ),
    "exposure_differs_from_yearbook": (
        "{subject}: the triangle's exposure of {year} is {exposure:,.2f} and the yearbook's {measure} is "
        "{yearbook:,.2f} (years that differ: {cases}). Check that both are gross and in the same unit.",
        "{subject}: la exposición del triángulo en {year} es {exposure:,.2f} y {measure} del anuario es "
        "{yearbook:,.2f} (años con diferencia: {cases}). Revise que ambas sean brutas y estén en la misma "
        "unidad.",
    ),
    "outlier_against_market": (
        "{subject}: its loss ratio in {dataset} is {ratio:.4%} and the median company's is {median:.4%}. "
        "Check that its claims and its exposure are in the same unit.",
        "{subject}: su siniestralidad en {dataset} es {ratio:.4%} y la de la institución mediana es "
        "{median:.4%}. Revise que sus siniestros y su exposición estén en la misma unidad.",
    ),
    "cells_restated": (
        "{subject}: the triangle was restated. The {column} of origin {origin}, development {development}, "
        "was {before:,.2f} last month and is now {now:,.2f} (values changed: {cases}). Confirm that the new "
        "edition is right.",
        "{subject}: el triángulo fue reexpresado. El valor de {column} del origen {origin}, desarrollo "
        "{development}, era {before:,.2f} el mes pasado y ahora es {now:,.2f} (valores cambiados: {cases}). "
        "Confirme que la nueva edición es correcta.",
    ),
    "row_count_fell": (
        "{dataset} has {now:,.0f} rows and had {before:,.0f} last month. Look for a file that is missing or "
        "cut short.",
        "{dataset} tiene {now:,.0f} filas y el mes pasado tenía {before:,.0f}. Busque un archivo faltante o "
        "truncado.",
    ),
    "row_count_rose": (
        "{dataset} has {now:,.0f} rows and had {before:,.0f} last month. Check the extract's scope, and "
        "which files the view `deliveries` has in use.",
        "{dataset} tiene {now:,.0f} filas y el mes pasado tenía {before:,.0f}. Revise el alcance del corte "
        "y qué archivos están en uso en la vista `deliveries`.",
    ),
    "volume_changed": (
        "{subject}: the {measure} in {dataset} adds up to {now:,.2f} pesos, against {before:,.2f} last month "
        "at the same exchange rates. Check the extract's scope and unit.",
        "{subject}: {measure} en {dataset} suma {now:,.2f} pesos, contra {before:,.2f} el mes pasado a los "
        "mismos tipos de cambio. Revise el alcance y la unidad del corte.",
    ),
    "company_vanished": (
        "{company} was in {dataset} last month and has no valid row now. Restore its file, or list its new "
        "name as an alias in `companies`.",
        "{company} aparecía en {dataset} el mes pasado y ahora no tiene filas válidas. Restaure su archivo o "
        "registre su nuevo nombre como alias en `companies`.",
    ),
    "line_vanished": (
        "{company} had {lines} in {dataset} last month, and has no valid row there now. Check the extract's "
        "scope and the names of its lines.",
        "{company} tenía {lines} en {dataset} el mes pasado y ahora no tiene ahí filas válidas. Revise el "
        "alcance del corte y los nombres de sus ramos.",
    ),
    "file_unchanged": (
        "{company}: this month sees the same {dataset} as last month, from {file}. Add this month's extract.",
        "{company}: este mes ve los mismos datos de {dataset} que el anterior, de {file}. Agregue el corte "
        "de este mes.",
    ),
    "stale_market_data": (
        "{dataset}: the latest data for {name} are of {latest:%Y-%m}, and are used as they stand. Add more "
        "recent ones.",
        "{dataset}: los datos más recientes de {name} son de {latest:%Y-%m} y se usan tal cual. Agregue "
        "otros más recientes.",
    ),
}
SHIPPED = {name: Rule(name, "warning", *messages) for name, messages in _MESSAGES.items()}

OWN_ROW = warning(
    "own_expectation",
    "{suite} expects: {expected}. This row has {values}. Correct the row, or the suite.",
    "{suite} espera: {expected}. Esta fila tiene {values}. Corrija la fila o las expectativas.",
)
OWN_MORE = warning(
    "own_expectation",
    "{suite} expects: {expected}. Another {more:,} rows of {dataset} break it, besides those listed.",
    "{suite} espera: {expected}. Otras {more:,} filas de {dataset} lo incumplen, además de las listadas.",
)
OWN_TABLE = warning(
    "own_expectation",
    "{suite} expects of {dataset}: {expected}. Found: {observed}. Correct the data, or the suite.",
    "{suite} espera de {dataset}: {expected}. Se observó: {observed}. Corrija los datos o las expectativas.",
)
BROKEN_SUITE = error(
    "suite_not_run",
    "The suite {file} was not run: {cause}. Mend it, or move it out of that folder.",
    "Las expectativas de {file} no se evaluaron: {cause}. Corrija el archivo o sáquelo de esa carpeta.",
)
BROKEN_EXPECTATION = error(
    "suite_not_run",
    "An expectation of {file} could not be evaluated (number {cause}). Check its column and its arguments.",
    "Una expectativa de {file} no se pudo evaluar (número {cause}). Revise su columna y sus argumentos.",
)
