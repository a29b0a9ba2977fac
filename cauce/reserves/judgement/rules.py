"""What is wrong with a decision."""

from cauce.core.findings import Phrase, error, info, warning
from cauce.core.gaps import Gap

LACKS_JUDGEMENT = Gap(
    "rows", "judgements", en="a decision that could not be applied", es="una decisión que no se pudo aplicar"
)

NOT_APPLIED = error(
    "judgement_not_applied",
    "The decision `{decision}` {problem}. It is left out, and the line's estimates are incomplete until it is "
    "corrected, or ended with `valid_to`.",
    "La decisión `{decision}` {problem}. Queda fuera, y las estimaciones del ramo están incompletas hasta que se "
    "corrija o se termine con `valid_to`.",
)
NOT_BOOKED = info(
    "judgement_not_booked",
    "The decisions on {line} move the triangle methods, and its SONR is booked by none of them. To book one, name "
    "it under [[booking]] in cauce.toml.",
    "Las decisiones sobre {line} mueven los métodos de triángulos, y su SONR no se registra con ninguno. Para "
    "registrar uno, nómbrelo en [[booking]] de cauce.toml.",
)
NO_EFFECT = warning(
    "judgement_without_effect",
    "The decision `{decision}` does not move `{method}`, by which the SONR of {line} is booked. Book a method that "
    "takes it, or choose one for those origins with the decision `method`.",
    "La decisión `{decision}` no mueve `{method}`, con que se registra la SONR de {line}. Registre un método que "
    "la use, o elija uno para esos orígenes con la decisión `method`.",
)

PROBLEMS = {
    "no_triangle": Phrase(
        "matches no triangle: see the companies, lines, currencies and measures in `unpaid_claims`",
        "no corresponde a ningún triángulo: vea las instituciones, ramos, monedas y medidas de `unpaid_claims`",
    ),
    "which_triangle": Phrase(
        "gives an amount, and the line is not one triangle in pesos: give its `currency`",
        "da un importe, y el ramo no es un solo triángulo en pesos: dé su `currency`",
    ),
    "needs": Phrase("needs `{column}`", "requiere `{column}`"),
    "takes_no": Phrase("takes no `{column}`", "no lleva `{column}`"),
    "no_origin": Phrase(
        "names the origin {origin}, and the triangle's are {first} to {last}",
        "nombra el origen {origin}, y los del triángulo van de {first} a {last}",
    ),
    "still_open": Phrase(
        "names {origin}, which has not ended and is valued like the origin before it: decide on that one, or date "
        "this from its end",
        "nombra {origin}, que no ha terminado y se valúa como el origen anterior: decida sobre ése, o feche ésta "
        "desde su cierre",
    ),
    "one_origin": Phrase(
        "gives one amount for several origins: name one, such as {last}",
        "da un importe para varios orígenes: nombre uno, como {last}",
    ),
    "no_ratio": Phrase(
        "matches no link ratio: see `link_ratios`, where development counts from 0",
        "no corresponde a ningún factor individual: vea `link_ratios`, donde el desarrollo cuenta desde 0",
    ),
    "none_left": Phrase(
        "leaves development {development} with no ratio: select a factor for it",
        "deja el desarrollo {development} sin factores individuales: seleccione un factor",
    ),
    "range": Phrase("needs a value from {least} to {most}", "requiere un valor de {least} a {most}"),
    "no_curve": Phrase(
        "needs three or more factors above 1 that decay: select them, or give the tail as a number",
        "requiere tres o más factores mayores que 1 y decrecientes: selecciónelos, o dé la cola como número",
    ),
    "whole": Phrase("needs a whole number", "requiere un número entero"),
    "above_cell": Phrase(
        "takes out more than that cell holds, which is {amount:,.2f}",
        "retira más de lo que tiene esa celda, que es {amount:,.2f}",
    ),
    "below_paid": Phrase(
        "is below the {amount:,.2f} already paid: give the origin's whole cost, in units and not thousands",
        "es menor que los {amount:,.2f} ya pagados: dé el costo total del origen, en unidades y no en miles",
    ),
    "unknown": Phrase(
        "names '{name}', which is not one of: {known}", "nombra '{name}', que no es uno de: {known}"
    ),
    "weights": Phrase(
        "needs weights that add up to 1, as in `chain_ladder 60% + cape_cod 40%`",
        "requiere pesos que sumen 1, como en `chain_ladder 60% + cape_cod 40%`",
    ),
    "no_series": Phrase(
        "needs the series `{name}`, above 0, in the year to {day}",
        "requiere la serie `{name}`, mayor que 0, en el año al {day}",
    ),
    "disagrees": Phrase(
        "disagrees with {other}, of the same date: give the one that prevails a later `valid_from`",
        "no coincide con {other}, de la misma fecha: dé a la que prevalece un `valid_from` posterior",
    ),
}


class InapplicableError(Exception):
    """A decision has one of the `PROBLEMS`."""

    def __init__(self, problem: str, **fields: object) -> None:
        words = PROBLEMS[problem]
        self.problem = Phrase(words.en.format_map(fields), words.es.format_map(fields))
        super().__init__(self.problem.en)
