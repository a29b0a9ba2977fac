"""Items of the non-life and surety reserves."""

from typing import NamedTuple

from cauce.catalog.items import Item, item, number

EARNED_TO_DATE = item(
    "earned_premium_to_date", "Gross premium earned since 1 January, by line", "prima devengada del ejercicio"
)
CEDED_KNOWN_CLAIMS = item(
    "ceded_known_claims",
    "The reinsurers' share of `known_claims`, by line; if absent, the share of premium that is ceded",
    "siniestros pendientes cedidos",
)
CATASTROPHE_RESERVE = item(
    "catastrophe_reserve",
    "The balance of the catastrophe reserve, by line",
    "reserva de riesgos catastróficos",
    carried=True,
)
CATASTROPHE_IN_DOLLARS = item(
    "catastrophe_reserve_usd",
    "The part of that balance held in dollars, in pesos at the month's rate",
    "reserva de riesgos catastróficos en dólares",
    carried=True,
)
CATASTROPHE_WITHDRAWAL = item(
    "catastrophe_withdrawal",
    "Authorised withdrawals from the catastrophe reserve in this month alone, by line",
    "afectación de la reserva catastrófica",
)
RETAINED_RISK_PREMIUM = item(
    "retained_risk_premium",
    "Retained earned risk premium of the twelve months, by line",
    "prima de riesgo retenida devengada",
)
CONTINGENCY_RESERVE = item(
    "contingency_reserve",
    "The balance of the bond contingency reserve",
    "reserva de contingencia",
    carried=True,
)
CONTINGENCY_CAP = item(
    "contingency_cap",
    "The most that the contingency reserve may hold",
    "límite de la reserva de contingencia",
)
CONTINGENCY_RELEASE = item(
    "contingency_release",
    "Authorised releases from the contingency reserve in this month alone",
    "disposición de la reserva de contingencia",
)
CATASTROPHE_RELEASE = item(
    "catastrophe_release",
    "Mortgage contributions that are freed in this month alone, at their real value",
    "liberación de la reserva catastrófica",
)
RETAINED_SUM_INSURED = item(
    "retained_sum_insured",
    "The retained sums insured on which `pml` was worked out, by line",
    "suma asegurada retenida",
)
MARKET_RETENTION = number(
    "market_retention",
    "The market's mean retention of five years, from 0 to 1, for financial guarantee",
    "retención promedio del mercado",
)
IS_MUTUAL = number(
    "is_mutual",
    "Whether it is a mutual society, which holds no risk margin",
    "sociedad mutualista; es mutualista",
)


class OwnFigures(NamedTuple):
    """A reserve as the company's own method values it."""

    best_estimate: Item
    deviation: Item
    duration: Item
    ceded: Item


def _own(reserve: str) -> OwnFigures:
    def part(name: str, description: str, alias: str) -> Item:
        text = f"The {reserve.upper()} by the company's own method: {description}, by line"
        return (number if name == "duration" else item)(
            f"{reserve}_{name}", text, f"{alias} de {reserve.upper()}"
        )

    return OwnFigures(
        part("best_estimate", "its gross best estimate, without the risk margin", "mejor estimador"),
        part("deviation", "its retained deviation", "desviación"),
        part("duration", "its duration in years", "duración"),
        part("ceded", "the reinsurers' share, before their default", "mejor estimador cedido"),
    )


RRC_BEST_ESTIMATE, RRC_DEVIATION, RRC_DURATION, RRC_CEDED = _RRC = _own("rrc")
SONR_BEST_ESTIMATE, SONR_DEVIATION, SONR_DURATION, SONR_CEDED = _SONR = _own("sonr")
OWN_FIGURES = {"rrc": _RRC, "sonr": _SONR}
