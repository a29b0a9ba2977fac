"""What an actuary decides about the claims triangles."""

from cauce.catalog.datasets import company, line
from cauce.catalog.datasets.fields import dataset, day, integer, number, text

DECISIONS: dict[str, tuple[str, ...]] = {
    "large_claim": ("siniestro grande", "gran siniestro", "siniestro atípico", "siniestro mayor"),
    "inflation": ("inflación", "ajuste por inflación"),
    "exclude_diagonal": ("excluir diagonal", "omitir diagonal"),
    "exclude_ratio": ("excluir factor", "excluir", "excluir cociente", "excluir razón", "omitir", "exclude"),
    "average_last": ("promediar últimos", "promedio de los últimos", "últimos", "last"),
    "exclude_high_low": ("excluir extremos", "sin extremos", "excluir máximo y mínimo", "sin máximo y mínimo"),
    "select_factor": ("seleccionar factor", "factor seleccionado", "fijar factor", "seleccionar", "select"),
    "tail": ("cola", "factor de cola", "factor cola", "tail factor"),
    "method": ("método", "mezcla de métodos"),
    "loss_ratio": ("siniestralidad", "siniestralidad esperada", "siniestralidad a priori", "índice de siniestralidad"),
    "large_reserve": ("pendiente de siniestro grande", "reserva de siniestro grande"),
    "ultimate": ("siniestralidad última", "último", "costo último", "pérdida última", "monto último"),
    "handling_expenses": ("gastos no asignados", "gastos de ajuste no asignados", "ulae"),
}  # fmt: skip
"""In the order in which they are applied."""
AMOUNTS = ("large_claim", "large_reserve", "ultimate")

JUDGEMENTS = dataset(
    "judgements",
    "The actuary's decisions about the triangle methods, each with its author and reason. Files add up.",
    company(),
    line(),
    text("decision", "What is decided", "decisión; juicio", required=True, choices=DECISIONS),
    text(
        "origin",
        "A year, a quarter (`2018-Q2`), or a period's first month or day; blank for all. Of a diagonal, its own",
        "origen; año de origen; periodo de origen; año de ocurrencia; año",
    ),
    integer(
        "development",
        "The development period, from 0. A ratio or factor goes from it to the next",
        "desarrollo; año de desarrollo; periodo de desarrollo",
        minimum=0,
    ),
    number("value", "The factor, ratio, count or amount. Words here are read as `method`", "valor"),
    text(
        "method",
        "A method or a weighted mix of them, a tail's curve, or an inflation series",
        "método; curva; serie",
    ),
    text("claim", "Tells one large claim from another of the same cell", "siniestro"),
    text(
        "currency",
        "The triangle's, in which amounts are then written; blank for all the line's triangles",
        "moneda; divisa",
    ),
    text(
        "measure",
        "The triangle's; blank for the one that is projected",
        "medida",
        choices={"paid": "pagados", "booked": "registrados; incurred"},
    ),
    text("author", "Who decided it", "autor; autora; actuario; responsable", required=True),
    text("reason", "Why", "motivo; razón; justificación", required=True),
    day(
        "valid_from",
        "It holds for valuations from this day; blank for all",
        "vigente desde; válido desde; desde; inicio de vigencia",
    ),
    day("valid_to", "And up to this one", "vigente hasta; válido hasta; hasta; fin de vigencia"),
    known_on="valid_from",
)
