"""What the life steps tell the actuary."""

from cauce.core.findings import Phrase, Rule, doubt, error, info, warning

ROW_SET_ASIDE = Phrase(
    "a row of its product was set aside. Correct that row in inputs/life_products/ or inputs/surrender_values/",
    "un renglón de su producto quedó fuera. Corrija ese renglón en inputs/life_products/ o inputs/surrender_values/",
)
_REJECTED = (
    "Life policy {policy} (product {product}) is left out: {reason}.",
    "La póliza de vida {policy} (producto {product}) queda fuera: {reason}.",
)
_MORE_REJECTED = (
    "{count:,} more life policies of this line are left out, the first being {policy}: {reason}.",
    "Otras {count:,} pólizas de vida de este ramo quedan fuera; la primera es {policy}: {reason}.",
)


def rejected(rule: str, *, more: bool) -> Rule:
    return Rule(rule, "error", *(_MORE_REJECTED if more else _REJECTED))


STATUTE_LACKS = warning(
    "life_input_lacking",
    "The life reserve is incomplete: {what}.",
    "La reserva de vida está incompleta: {what}.",
)
INSTALMENTS = doubt(
    "life_instalments",
    "Some life premiums are paid in instalments, and yearly steps value them as paid yearly in advance. If the "
    'instalments still due are booked as a debtor, set instalments = "debtor" under [life]. Otherwise use monthly '
    "steps, with a product that has no loaded table, or waive this rule if the difference is immaterial.",
    "Algunas primas de vida se pagan fraccionadas y los pasos anuales las valúan como anuales anticipadas. Si las "
    'fracciones por vencer se registran como deudor por prima, ponga instalments = "debtor" en [life]. Si no, use '
    "pasos mensuales, con un producto sin tabla recargada, o dispense esta regla si la diferencia no es material.",
)
LACKS = {
    "fund_value": Phrase(
        "a savings policy gives no 'fund_value', which its reserve may not be below. Fill that column, with "
        "0 if it has no fund",
        "una póliza con ahorro no da 'fund_value', que es el mínimo de su reserva. Llene esa columna, "
        "con 0 si no tiene fondo",
    ),
    "dividend_rate": Phrase(
        "a with-profit product gives no 'dividend_rate'. Fill that column, with 0 if it expects no dividends",
        "un producto con participación no da 'dividend_rate'. Llene esa columna, con 0 si no espera dividendos",
    ),
    "smoker": Phrase(
        "a product has a table for smokers, and a policy leaves 'smoker' blank. Fill that column with yes or no",
        "un producto tiene tabla de fumadores y una póliza deja en blanco 'smoker' (fumador). Llene esa columna con sí "
        "o no",
    ),
    "loaded_table": Phrase(
        "a product's loaded tables are not in inputs/tables/, or lack an age or year that its policies reach. "
        "Add or extend them",
        "las tablas recargadas de un producto no están en inputs/tables/, o les falta una edad o un año de sus "
        "pólizas. Agréguelas o amplíelas",
    ),
    "admin_expense": Phrase(
        "the statutory method needs the market's 'admin_expense' of the line. Add it to inputs/market_factors/",
        "el método estatutario requiere el 'admin_expense' de mercado del ramo. Agréguelo a inputs/market_factors/",
    ),
}
SHORT_CURVE = warning(
    "life_curve_extended",
    "The {currency} curve ends at {last:g} years and life policies run for {years}; its last rate is used "
    "beyond that. Add longer terms in inputs/curves/ if you have them.",
    "La curva en {currency} termina en {last:g} años y hay pólizas de vida a {years}; de ahí en adelante "
    "se usa su última tasa. Agregue plazos mayores en inputs/curves/ si los tiene.",
)
SPARSE_CURVE = info(
    "life_curve_interpolated",
    "The {currency} curve lacks some whole years, the first being {year}; their rates are interpolated.",
    "A la curva en {currency} le faltan años enteros, el primero es {year}; sus tasas se interpolan.",
)
SHORT_TABLE = warning(
    "life_table_ends_early",
    "Table {table} ends at age {age}, so in lifelong policies of product {product} everybody dies at that "
    "age. Extend the table in inputs/tables/.",
    "La tabla {table} termina en la edad {age}, así que en las pólizas vitalicias del producto {product} "
    "todos fallecen a esa edad. Amplíe la tabla en inputs/tables/.",
)
NOT_ASSESSED = warning(
    "life_not_assessed",
    "There are no life policies, and the factor formulas lack {missing}. Give the policies in "
    "inputs/life_policies/, or those items in inputs/financials/ (0 for a risk that the company does not "
    "bear).",
    "No hay pólizas de vida y a las fórmulas por factores les falta {missing}. Entregue las pólizas en "
    "inputs/life_policies/, o esos conceptos en inputs/financials/ (0 si la compañía no tiene ese riesgo).",
)
BAD_ITEM = error(
    "life_item_out_of_range",
    "{item} is {value:g} ({source}) and is not used. "
    "Give a value from {least:g} to {most:g}; write a rate as a decimal.",
    "{item} vale {value:g} ({source}) y no se usa. Indique un valor de {least:g} a {most:g}; las tasas van "
    "en decimales.",
)
ITEMS_UNUSED = info(
    "life_totals_unused",
    "The company's life policies are projected, so its life_* items in inputs/financials/ are not used.",
    "Las pólizas de vida de la compañía se proyectan, así que no se usan sus conceptos `life_*` de "
    "inputs/financials/.",
)
RATE_BY_LINE = error(
    "life_rate_by_line",
    "{item} is given by line and is not used. Give one value for the company, with the line blank.",
    "{item} viene por ramo y no se usa. Indique un solo valor para la compañía, con el ramo en blanco.",
)
NO_CURVE = warning(
    "life_charge_undiscounted",
    "There is no MXN curve, so the simplified mortality charge is not discounted. Add one in inputs/curves/.",
    "No hay curva en MXN, así que el cargo simplificado por mortalidad no se descuenta. "
    "Agréguela en inputs/curves/.",
)
