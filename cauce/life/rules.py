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


def _doubt(name: str, en: str, es: str) -> Rule:
    return doubt(
        name,
        f"Life policy {{policy}}, and perhaps others: {en}. If the file is right, waive this rule.",
        f"Póliza de vida {{policy}}, y quizá otras: {es}. Si el archivo es correcto, dispense esta regla.",
    )


INSTALMENT_AS_PREMIUM = _doubt(
    "life_premium_is_instalment",
    "its premium is read as a year's, but is so low that it looks like one instalment. If so, head that column "
    "'instalment'",
    "su prima se lee como anual, pero es tan baja que parece la de un recibo. Si lo es, titule esa columna 'prima "
    "fraccionada'",
)
PREMIUM_REPEATED = _doubt(
    "life_premium_repeated",
    "a rider has the same premium as the main cover, and both are counted. Give each row its own cover's premium",
    "una cobertura adicional tiene la misma prima que la básica y se cuentan ambas. Dé a cada renglón la prima de su "
    "cobertura",
)
TERM_AS_AGE = _doubt(
    "life_term_is_age",
    "its term or paying term is read as years, but looks like the age at which it ends. Give the years from its start",
    "su plazo o su plazo de pago se lee en años, pero parece la edad en que termina. Indique los años desde su inicio",
)
TERM_IN_MONTHS = _doubt(
    "life_term_in_months",
    "its product's terms are read as years, but look like months. If so, head that column 'term_months'",
    "los plazos de su producto se leen en años, pero parecen meses. Si lo son, titule esa columna 'plazo en meses'",
)
END_DISAGREES = _doubt(
    "life_end_disagrees",
    "its end does not fit its term. Check that 'start' is the first day of cover and not the last renewal, that an "
    "annuity with an end has its 'term_years', and that an extended policy has its 'extended_until'",
    "su fin de vigencia no corresponde a su plazo. Revise que el inicio sea el original y no la última renovación, que "
    "una renta con fin tenga plazo y que un seguro prorrogado tenga 'fin de prórroga'",
)
CANCELLED_IN_FORCE = _doubt(
    "life_cancelled_in_force",
    "it has a date of cancellation, so it is not valued, but its status says that it goes on. Clear the date if it "
    "was reinstated or converted",
    "tiene fecha de cancelación, así que no se valúa, pero su estatus dice que sigue. Borre la fecha si se rehabilitó, "
    "saldó o prorrogó",
)
RATING_AS_EXTRA = _doubt(
    "life_rating_is_total",
    "most policies have an 'extra_mortality' of 100%, which doubles their death rates. Write 0 for a standard life",
    "la mayoría tiene sobremortalidad de 100%, que duplica sus tasas. Escriba 0 para un riesgo normal",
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
        "a product tells smokers apart, and a policy leaves 'smoker' blank. Fill that column with yes or no",
        "un producto distingue a los fumadores y una póliza deja en blanco 'smoker' (fumador). Llene esa columna con "
        "sí o no",
    ),
    "sex": Phrase(
        "a product has a setback for women, and a policy gives no 'sex'. Fill that column",
        "un producto tiene descuento de edad para mujeres y una póliza no da el sexo. Llene esa columna",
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
