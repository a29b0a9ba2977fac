"""The columns that make a list of policies or bonds a list of their transactions."""

from cauce.catalog.datasets.fields import day, money, rate, text

REDUCTIONS = ("decrease", "cancellation", "refund")

ENDORSEMENT = text("endorsement", "The endorsement's number", "endoso; número de endoso")
PARTS = (
    text(
        "item",
        "The vehicle, location or person insured",
        "inciso; número de inciso; certificado; número de certificado",
    ),
    text("cover", "The cover", "cobertura; clave de cobertura; coverage"),
)
MOVEMENT_DETAILS = (
    text(
        "movement",
        "The kind of transaction. It gives the sign, in a file that prints every amount positive",
        "tipo de movimiento; movimiento",
        choices={
            "issue": "emisión",
            "renewal": "renovación",
            "increase": "endoso A; aumento",
            "decrease": "endoso D; disminución",
            "cancellation": "cancelación",
            "refund": "devolución",
            "reinstatement": "rehabilitación",
            "change": "endoso; endoso B",
        },
    ),
    text(
        "endorsement_type",
        "The same words, or A, B and D, for a row whose `movement` says only that it is an endorsement",
        "tipo de endoso",
    ),
    text(
        "transaction",
        "The transaction's own number",
        "folio; id de movimiento; número de movimiento; recibo; número de recibo",
    ),
    text(
        "status",
        "The policy's state. `cancelled` needs a date in `cancelled`, or a row that takes the amount back",
        "estatus; situación",
        choices={"in_force": "vigente", "cancelled": "cancelada"},
    ),
    day(
        "endorsement_start",
        "The day the endorsement takes effect; read in place of `start`",
        "inicio del endoso; inicio de vigencia del endoso",
    ),
    day(
        "endorsement_end",
        "The day it ends; read in place of `end`",
        "fin del endoso; fin de vigencia del endoso",
    ),
    day(
        "endorsement_issued",
        "The day it was issued; read in place of `issued`",
        "fecha de emisión del endoso; fecha de movimiento",
    ),
)
CEDED = (
    rate(
        "ceded_share",
        "The share ceded; read as a `retention` of the rest",
        "porcentaje cedido; cedido; cesión; porcentaje de cesión",
    ),
    money(
        "ceded_amount",
        "The part of the premium, or of the bonded amount, that is ceded; it prevails over a share",
        "importe cedido",
    ),
    money("retained_amount", "The same for the part that is kept", "importe retenido"),
)
