"""What can be wrong with a programme of treaties, and what it can lack."""

from cauce.core.findings import Finding, Phrase, doubt, error, warning
from cauce.core.gaps import Gap

OVER_PLACED = error(
    "treaty_over_100",
    "The reinsurers' shares in {treaty} add up to {placed:.2%}, so it was not applied. Correct the column "
    "`share`: a blank one is 100%.",
    "Las participaciones de los reaseguradores en {treaty} suman {placed:.2%}, por lo que no se aplicó. Corrija "
    "la columna `share` (participación): en blanco vale 100%.",
)
OVERLAP = error(
    "treaties_overlap",
    "{treaty} takes the same part of the same claims as {others}, {placed:.2%} in all, so they were not "
    "applied. Correct their dates, `priority`, `limit`, `cession` or `order`.",
    "{treaty} toma la misma parte de los mismos siniestros que {others}, {placed:.2%} en total, por lo que no se "
    "aplicaron. Corrija su vigencia, prioridad, límite, cesión u orden.",
)
NO_ORDER = error(
    "treaty_order",
    "{treaty} and {others} cover the same claims, and the column `order` does not say which comes first, so they "
    "were not applied. Give them different numbers, or leave both blank.",
    "{treaty} y {others} cubren los mismos siniestros y la columna `order` (orden) no dice cuál va primero, por "
    "lo que no se aplicaron. Déles números distintos, o deje ambos en blanco.",
)
REINSTATEMENTS = error(
    "treaty_reinstatements",
    "The `reinstatements` of {treaty} are '{text}', so it was not applied. Write their number, or `unlimited`.",
    "Las reinstalaciones de {treaty} son '{text}', por lo que no se aplicó. Escriba su número, o `ilimitadas`.",
)
NO_MATCH = doubt(
    "treaty_unmatched",
    "{treaty} matches no claim of the ledger. Correct its `line`, `start` or `end`, supply the ledger of its "
    "lines in `claims`, or waive this if it had no claims.",
    "{treaty} no corresponde a ningún siniestro del auxiliar. Corrija su ramo o su vigencia, entregue el auxiliar "
    "de sus ramos en `claims`, o dispense este hallazgo si no tuvo siniestros.",
)
UNCOVERED = doubt(
    "claims_outside_treaties",
    "Open claims of {line} with reserves of {reserves:,.2f}, such as {claim}, fall in no treaty's period, and are "
    "wholly retained. Add the treaties of their years, or waive this if there were none.",
    "Hay siniestros abiertos de {line} con reservas por {reserves:,.2f}, como {claim}, fuera de la vigencia de "
    "todo contrato, y se retienen por completo. Agregue los contratos de sus años, o dispense este hallazgo si no "
    "los hubo.",
)
NO_EVENTS = doubt(
    "treaty_without_events",
    "{treaty} pays by event, and no claim of the ledger names one, so each claim was its own. Fill the column "
    "`event` of `claims`, or waive this if there has been none.",
    "{treaty} paga por evento y ningún siniestro del auxiliar indica uno, por lo que cada siniestro se tomó como "
    "un evento. Llene la columna `event` (evento) de `claims`, o dispense este hallazgo si no ha habido ninguno.",
)
LONG_EVENT = doubt(
    "event_too_long",
    "The losses of the event {event} span {days} days, and {treaty} took them as one. Give each event a name of "
    "its own, or waive this if it is one.",
    "Los siniestros del evento {event} abarcan {days} días y {treaty} los tomó como uno solo. Dé a cada evento su "
    "propio nombre, o dispense este hallazgo si es uno.",
)
NO_PROPORTIONAL = doubt(
    "cession_without_treaty",
    "The premiums of {line} say that part of it is ceded, but `treaties` has no quota share or surplus for all of "
    "it, and the treaties prevail. Add the proportional treaty, or waive this.",
    "Las primas de {line} indican que se cede una parte, pero `treaties` no tiene cuota parte ni excedente para "
    "todo el ramo, y prevalecen los contratos. Agregue el contrato proporcional, o dispense este hallazgo.",
)
NOT_THE_LEDGER = doubt(
    "cession_of_other_claims",
    "The known claims of {line} are {reported:,.2f}, but the treaties were applied to the ledger's {ledger:,.2f}, "
    "and the same share was ceded. Make them agree, or waive this if that share holds.",
    "Los siniestros conocidos de {line} son {reported:,.2f}, pero los contratos se aplicaron a los {ledger:,.2f} "
    "del auxiliar y se cedió la misma proporción. Concílielos, o dispense este hallazgo si esa proporción vale.",
)
REPORTED_DIFFERS = warning(
    "ceded_claims_disagree",
    "`ceded_known_claims` gives {reported:,.2f} for {line} and the treaties {ceded:,.2f}, which was used. Check "
    "that `treaties` lists them all, facultative ones included.",
    "`ceded_known_claims` da {reported:,.2f} para {line} y los contratos {ceded:,.2f}, que fue lo usado. Revise "
    "que `treaties` los incluya todos, también los facultativos.",
)
UNRATED = warning(
    "treaty_reinsurer_unrated",
    "{reinsurer} has no rating or default probability in `treaties` or `reinsurance`, and counts as unrated. Give "
    "it one, under the same name.",
    "{reinsurer} no tiene calificación ni probabilidad de incumplimiento en `treaties` ni en `reinsurance`, y "
    "cuenta como no calificado. Indique una, con el mismo nombre.",
)

_OF_CLAIMS = {
    "claim": Phrase("number", "el número"),
    "occurred": Phrase("date of loss", "la fecha de ocurrencia"),
    "start": Phrase("policy's start", "el inicio de vigencia"),
    "risk_sum_insured": Phrase("sum insured", "la suma asegurada"),
}


def lacks_column(column: str, treaty: str, count: int, claim: object, reserves: float) -> Gap:
    what, first = _OF_CLAIMS[column], f": {claim}{', ...' * (count > 1)}" if isinstance(claim, str) else ""
    return Gap(
        "column",
        f"claims.{column}",
        amount=reserves or None,
        en=f"the {what.en} of claims under {{treaty}} ({{count}}{{first}})",
        es=f"{what.es} de siniestros de {{treaty}} ({{count}}{{first}})",
        treaty=treaty,
        count=count,
        first=first,
    )


def lacks_reinstatements(treaty: str) -> Gap:
    en, es = "the reinstatements of {treaty}", "las reinstalaciones de {treaty}"
    return Gap("column", "treaties.reinstatements", en=en, es=es, treaty=treaty)


def lacks_subramo(treaty: str, line: str) -> Gap:
    en = "a ledger that tells {part} apart, for {treaty}"
    es = "un auxiliar que distinga {part}, para {treaty}"
    return Gap("column", "claims.line", en=en, es=es, treaty=treaty, part=line)


def lacks_ledger(line: str) -> Gap:
    en = "a ledger with claims of {line}, to apply its treaties to"
    es = "un auxiliar con siniestros de {line}, para aplicarle sus contratos"
    return Gap("dataset", "claims", line=line, en=en, es=es)


def unanswered(finding: Finding) -> Gap:
    en, es = "an answer to the finding {name}", "una respuesta al hallazgo {name}"
    return Gap("setting" if finding.doubt else "rows", finding.rule, en=en, es=es)


LEDGER_IN_DOUBT = Gap(
    "rows", "claims", en="a claims ledger without doubts", es="un auxiliar de siniestros sin dudas"
)
NO_RETAINED_DEVIATION = Gap(
    "value",
    "deviation",
    en="a retained premium above 0, as the treaties leave part of the claims",
    es="una prima retenida mayor que 0, pues los contratos dejan parte de los siniestros",
)
