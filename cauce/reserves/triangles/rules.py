"""What the triangle methods tell the actuary."""

from cauce.core.findings import Phrase, info, warning
from cauce.core.gaps import Gap

REASONS = {
    "no_development": Phrase(
        "no origin has a second development year", "ningún año de origen tiene un segundo año de desarrollo"
    ),
    "no_claims": Phrase("the triangle has no claims", "el triángulo no tiene siniestros"),
    "held_up": Phrase(
        "its newest origins have no claims at all, which was taken as a delay and not as a low loss ratio",
        "sus orígenes más recientes no tienen siniestros, y se tomó como un rezago y no como baja siniestralidad",
    ),
    "undefined_factor": Phrase(
        "claims developed from a total that was not positive, so that factor was taken as 1",
        "hubo desarrollo a partir de un acumulado no positivo, y ese factor se tomó como 1",
    ),
    "short_history": Phrase(
        "it has fewer development years than others of its line, and only a tail would cover the rest",
        "tiene menos años de desarrollo que otros del ramo, y sólo un factor de cola cubriría el resto",
    ),
    "no_pattern": Phrase("a development factor is not positive", "un factor de desarrollo no es positivo"),
    "no_exposure": Phrase("an origin has no exposure", "un año de origen no tiene exposición"),
    "no_companion": Phrase(
        "it needs both paid and booked claims, of the same origins and up to the same date",
        "requiere siniestros pagados y registrados, de los mismos orígenes y a la misma fecha",
    ),
    "booked_below_paid": Phrase(
        "its booked claims are below its paid ones, though they should be those plus the case reserves",
        "sus siniestros registrados son menores que los pagados, y deberían ser estos más los pendientes de pago",
    ),
    "bounded_correction": Phrase(
        "the ratio of paid to booked claims would move its factors erratically, so that correction was limited",
        "la razón de pagados a registrados movería sus factores de forma errática, y esa corrección se limitó",
    ),
    "no_loss_ratio": Phrase("there is no expected loss ratio", "no hay un índice de siniestralidad esperado"),
    "no_tail": Phrase(
        "its factors do not decay, so no tail can be fitted",
        "sus factores no decrecen, por lo que no se puede ajustar una cola",
    ),
    "too_few_claims": Phrase(
        "there are too few claims to measure their variance",
        "hay muy pocos siniestros para medir su varianza",
    ),
    "unstable": Phrase(
        "its resampled factors are erratic, so the mean is the chain ladder's",
        "sus factores remuestreados son erráticos, y la media es la de chain ladder",
    ),
    "no_exchange_rate": Phrase("its currency has no exchange rate", "su moneda no tiene tipo de cambio"),
    "no_number": Phrase("the method gives no number for it", "el método no le da una cifra"),
    "set_aside": Phrase("its matrix was set aside", "su matriz fue apartada"),
}

LACKS_UNIT = Gap("value", "triangles", en="a triangle in a sure unit", es="un triángulo de unidad cierta")
LACKS_EXPOSURE = Gap("column", "exposure", en="every origin's exposure", es="la exposición de cada origen")
LACKS_LIKE_ORIGIN = Gap(
    "value", "origin", en="a new origin like the last", es="un origen nuevo como el anterior"
)
LACKS_DIAGONALS = Gap("dataset", "triangles", en="the latest diagonals", es="las últimas diagonales")
LACKS_RANGE = Gap("value", "p995", en="enough claims for a range", es="siniestros suficientes para un rango")

CALENDAR_EFFECT = info(
    "calendar_effect",
    "The {line} triangle ({currency}) fails Mack's test for calendar-year effects (score {score:.1f}). "
    "Look for changes in inflation or claims handling before relying on the chain ladder.",
    "El triángulo de {line} ({currency}) no pasa la prueba de Mack de efectos de año calendario (estadístico "
    "{score:.1f}). Busque cambios en la inflación o en la gestión de siniestros antes de usar chain ladder.",
)
CORRELATED_FACTORS = info(
    "correlated_factors",
    "Successive development factors of the {line} triangle ({currency}) are correlated (score {score:.1f}), "
    "which Mack's error assumes they are not. Compare it with the other methods' ranges.",
    "Los factores de desarrollo sucesivos del triángulo de {line} ({currency}) están correlacionados "
    "(estadístico {score:.1f}), contra lo que supone el error de Mack. "
    "Compare con los rangos de otros métodos.",
)
ABOVE_FORECAST = warning(
    "claims_above_forecast",
    "The {year} claims of earlier {line} origins, {actual:,.0f}, fell at percentile {percentile:.2%} of what "
    "`{method}` forecast a year before ({expected:,.0f}). Check the diagonal, and review the booked method.",
    "Los siniestros de {year} de años de origen anteriores de {line}, {actual:,.0f}, cayeron en el percentil "
    "{percentile:.2%} de lo que `{method}` estimó un año antes ({expected:,.0f}). "
    "Revise la diagonal y el método.",
)
LIMITED_METHOD = warning(
    "booked_method_limited",
    "`{method}` is chosen for {line} ({currency}), but {reason}. Compare the methods in `unpaid_claims`.",
    "Se eligió `{method}` para {line} ({currency}), pero {reason}. Compare los métodos en `unpaid_claims`.",
)
OLD_TRIANGLE = warning(
    "booked_triangle_old",
    "`{method}` is chosen for {line}, whose triangle ends in {diagonal}. Add the diagonals up to {year}.",
    "Se eligió `{method}` para {line}, cuyo triángulo termina en {diagonal}. "
    "Agregue las diagonales hasta {year}.",
)
NO_KNOWN_CLAIMS = warning(
    "known_claims_not_given",
    "`{method}` projects paid claims of {line} and no known claims were given, so its SONR holds all unpaid "
    "claims. Give `known_claims` for the line in `financials`, even if they are 0.",
    "`{method}` proyecta siniestros pagados de {line} y no se dieron los siniestros pendientes de pago: "
    "su SONR incluye todo lo no pagado. Dé `known_claims` del ramo en `financials`, aunque sea 0.",
)
BELOW_KNOWN_CLAIMS = warning(
    "unpaid_below_known_claims",
    "`{method}` leaves {sonr:,.0f} for {line} claims not yet reported, so its SONR is 0. Check the triangle, "
    "its tail and the known claims.",
    "`{method}` deja {sonr:,.0f} para siniestros no reportados de {line}, por lo que su SONR es 0. Revise el "
    "triángulo, su cola y los siniestros pendientes de pago.",
)
