"""What values a life company that gives no policy file."""

from cauce.catalog.items import Item, item, number


def _amount(name: str, description: str, alias: str) -> Item:
    return item(f"life_{name}", f"Without life policies: {description}", alias)


def _number(name: str, description: str, alias: str) -> Item:
    return number(f"life_{name}", f"Without life policies: {description}", alias)


BEST_ESTIMATE = _amount("best_estimate", "the gross best estimate, by line", "mejor estimador de vida")
CEDED = _amount(
    "ceded", "the reinsurers' share of it, by line; 0 if absent", "mejor estimador cedido de vida"
)
CAPITAL_AT_RISK = _amount("capital_at_risk", "net capital at risk, by line", "capital en riesgo")
DURATION = _number("duration", "the modified duration of death claims and expenses", "duración de vida")
DEATH_RATE = _number("death_rate", "the mean future death rate, by sum assured", "tasa de mortalidad")
ANNUITIES = _amount("annuities", "the net best estimate exposed to longevity", "reserva de rentas")
ANNUITY_DURATION = _number("annuity_duration", "its modified duration", "duración de rentas")
ANNUITY_DEATH_RATE = _number("annuity_death_rate", "its death rate next year", "mortalidad de rentistas")
REVISABLE = _amount(
    "revisable_annuities", "the net best estimate of revisable annuities", "rentas revisables"
)
DISABILITY_AT_RISK = _amount(
    "disability_at_risk", "net capital at risk on disablement", "riesgo de invalidez"
)
DISABILITY_AT_RISK_LATER = _amount(
    "disability_at_risk_later", "the same in twelve months", "riesgo de invalidez en un año"
)
DISABILITY_RATE = _number("disability_rate", "the rate of disablement next year", "tasa de invalidez")
DISABILITY_RATE_LATER = _number(
    "disability_rate_later", "that of the year after", "tasa de invalidez siguiente"
)
DISABILITY_DURATION = _number(
    "disability_duration", "the modified duration of that cover", "duración de invalidez"
)
DISABLED = _amount("disabled", "the net best estimate of disability being paid", "reserva de inválidos")
RECOVERY_RATE = _number("recovery_rate", "the share of it that ends next year", "tasa de rehabilitación")
EXPENSES = _amount("expenses", "twelve months' expenses of servicing policies", "gastos de vida")
EXPENSE_INFLATION = _number("expense_inflation", "their yearly inflation", "inflación de gastos de vida")
POSITIVE_STRAIN = _amount(
    "positive_strain", "surrender values less best estimates, where positive", "pérdida por rescate"
)
NEGATIVE_STRAIN = _amount(
    "negative_strain", "the same where negative, with either sign", "ganancia por rescate"
)
LAPSE_RATE = _number("lapse_rate", "the mean lapse rate", "tasa de caducidad")
RUN_OFF_YEARS = _number("run_off_years", "the mean years that policies have left", "plazo remanente de vida")
