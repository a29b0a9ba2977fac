"""What is found in a claims ledger."""

from cauce.core.findings import Rule, doubt, error, info, warning

STARTS_LATE = doubt(
    "ledger_starts_late",
    "The ledger begins in {first:%Y-%m} and seems to lack earlier movements, so claims that were already open "
    "are missing from it. Export it from the first claim, or add each open claim's balance as 'Saldo inicial'.",
    "El registro empieza en {first:%Y-%m} y parecen faltarle movimientos anteriores, así que omite siniestros "
    "que ya estaban abiertos. Expórtelo desde el primer siniestro, o agregue el 'Saldo inicial' de cada uno.",
)
BROUGHT_FORWARD = doubt(
    "ledger_brought_forward",
    "The ledger opens with balances, which serve for known claims but leave out of its triangles what was "
    "booked before. Export it from the first claim, or give the line's triangle.",
    "El registro abre con saldos, que sirven para los pendientes pero dejan fuera de sus triángulos lo "
    "registrado antes. Expórtelo desde el primer siniestro, o dé el triángulo del ramo.",
)
BALANCE_TWICE = doubt(
    "ledger_balance_twice",
    "{count:,} claims have an opening balance besides earlier movements, and both are counted. Map the balance "
    'to "ignored" in `names`, under [[files]] in cauce.toml, for the later files.',
    "{count:,} siniestros tienen un saldo inicial además de movimientos anteriores, y ambos cuentan. Asigne "
    '"ignored" al saldo en `names`, bajo [[files]] en cauce.toml, para los archivos posteriores.',
)
OUT_OF_DATE = doubt(
    "ledger_out_of_date",
    "The ledger stops in {last:%Y-%m}, so its reserves are not those of this month. Export it again; if nothing "
    "has moved since, give this month as its `as_of`.",
    "El registro se detiene en {last:%Y-%m}, así que sus reservas no son las de este mes. Expórtelo de nuevo; "
    "si nada se ha movido desde entonces, dé este mes como su `as_of`.",
)
QUIET = warning(
    "ledger_quiet",
    "The ledger has no movement after {last:%Y-%m}, and its reserves are taken to stand. If it is out of date, "
    "export it again.",
    "El registro no tiene movimientos después de {last:%Y-%m}, y se toma que sus reservas siguen en pie. Si "
    "está desactualizado, expórtelo de nuevo.",
)
BOTH_SIGNS = doubt(
    "ledger_decreases_of_both_signs",
    "{count:,} decreases have the opposite sign to the rest, and are taken to undo a decrease. If they lower "
    "the reserve too, write them all alike.",
    "{count:,} disminuciones tienen el signo contrario a las demás, y se toma que revierten una disminución. Si "
    "también bajan la reserva, escríbalas todas igual.",
)
RELEASES = info(
    "ledger_releases_payments",
    "The ledger takes each payment out of the reserve with an adjustment, so payments are not deducted again.",
    "El registro saca cada pago de la reserva con un ajuste, así que los pagos no se restan otra vez.",
)
RELEASES_UNSURE = doubt(
    "ledger_releases_unclear",
    "In {released:,} claims the decreases match the payments, as if they released them, and {settled:,} are "
    "settled by their payments alone. The commoner way is taken for all. Leave out the adjustments that only "
    'release a payment, or map their name to "ignored" in `names`, under [[files]] in cauce.toml.',
    "En {released:,} siniestros las disminuciones igualan a los pagos, como si los liberaran, y {settled:,} se "
    "saldan solo con sus pagos. Se toma lo más común para todos. Quite los ajustes que solo liberan un pago, o "
    'asigne "ignored" a su nombre en `names`, bajo [[files]] en cauce.toml.',
)
WITHHOLDS = info(
    "ledger_withholds_deductibles",
    "Claims are settled by their payments and deductibles together, so a deductible lowers the reserve and "
    "not what was paid.",
    "Los siniestros se saldan con sus pagos y deducibles juntos, así que el deducible baja la reserva y no lo "
    "pagado.",
)
OVERPAID = warning(
    "ledger_payments_exceed_estimates",
    "{count:,} claims, such as {claim}, were paid more than their reserves. Each has a reserve of 0 and costs "
    "what was paid. Book the adjustments that they lack.",
    "A {count:,} siniestros, como {claim}, se les pagó más que su reserva. Cada uno queda con reserva 0 y cuesta "
    "lo pagado. Registre los ajustes que les faltan.",
)
UNSQUARED = doubt(
    "ledger_does_not_square",
    "The movements of {count:,} claims, such as {claim}, do not square: they lower or pay a reserve that the "
    "claim does not have in that currency. Check their signs and claim numbers, and that no movement is missing.",
    "Los movimientos de {count:,} siniestros, como {claim}, no cuadran: bajan o pagan una reserva que el "
    "siniestro no tiene en esa moneda. Revise sus signos y números de siniestro, y que no falte ningún movimiento.",
)
LEFT_OPEN = doubt(
    "ledger_closed_with_reserve",
    "{count:,} claims, such as {claim}, are marked closed but no movement releases their reserve, so it is "
    'counted. Add their closings; if they closed after this month, set columns = {{ status = "" }} under [[files]].',
    "{count:,} siniestros, como {claim}, figuran cerrados sin un movimiento que libere su reserva, así que esta "
    'cuenta. Agregue sus cierres; si cerraron después de este mes, ponga columns = {{ status = "" }} bajo [[files]].',
)
_DIFFERS = (
    "The company reports known claims of {reported:,.0f}, and its ledger gives {ledger:,.0f}. ",
    "La compañía reporta siniestros pendientes por {reported:,.0f}, y su registro da {ledger:,.0f}. ",
)
DISAGREES = warning(
    "known_claims_differ_from_ledger",
    _DIFFERS[0] + "The reported figure is booked. Reconcile the two.",
    _DIFFERS[1] + "Se registra la cifra reportada. Concilie ambas.",
)
FAR_APART = doubt(
    "known_claims_far_from_ledger",
    _DIFFERS[0]
    + "One may be in thousands, or cover other lines: correct it, or set its `unit` under [[files]].",
    _DIFFERS[1]
    + "Una puede estar en miles o cubrir otros ramos: corríjala, o fije su `unit` bajo [[files]].",
)
NO_RATE = error(
    "ledger_without_rate",
    "The claims ledger's amounts in {currency} are left out, because there is no exchange rate. Add it to "
    "inputs/series/.",
    "Los importes en {currency} del registro de siniestros quedan fuera porque no hay tipo de cambio. Agréguelo "
    "a inputs/series/.",
)
NO_LOSS_DATE = error(
    "ledger_without_loss_date",
    "Some movements have no date of loss and are left out of the triangles and the SONR matrix. Fill in the "
    "column 'occurred'.",
    "Algunos movimientos no tienen fecha de ocurrencia y quedan fuera de los triángulos y de la matriz de SONR. "
    "Llene la columna 'occurred'.",
)
ONE_MATRIX = warning(
    "ledger_without_loss_dates",
    "The ledger has no dates of loss, so it gives no claims_triangles, and its RRC matrix serves for the SONR "
    "too. Add the column 'occurred'.",
    "El registro no tiene fechas de ocurrencia, así que no da `claims_triangles`, y su matriz de RRC sirve también "
    "para la SONR. Agregue la columna 'occurred'.",
)

# The statutory matrices.
NO_STARTS = warning(
    "ledger_without_starts",
    "The ledger gives no statutory matrices, because they need the day on which each claim's policy started. "
    "Add the column 'start', or list every claim's policy in inputs/policies/.",
    "El registro no da las matrices estatutarias, porque necesitan el inicio de vigencia de la póliza de cada "
    "siniestro. Agregue la columna 'start', o liste la póliza de cada siniestro en inputs/policies/.",
)
NO_START = error(
    "ledger_without_start",
    "Some movements lack their policy's start and are left out of the statutory matrices. Fill in the column "
    "'start', or list their policies in inputs/policies/.",
    "Algunos movimientos no tienen el inicio de vigencia de su póliza y quedan fuera de las matrices "
    "estatutarias. Llene la columna 'start', o liste sus pólizas en inputs/policies/.",
)
IN_DOUBT = doubt(
    "ledger_matrix_in_doubt",
    "The statutory matrices rest on a ledger that is in doubt. Settle its other findings.",
    "Las matrices estatutarias se basan en un registro que está en duda. Resuelva sus otros hallazgos.",
)
NOT_USED = info(
    "ledger_not_used",
    "The claims ledger gives no matrix, because the company gives a triangle for the same line.",
    "El registro de siniestros no da matriz porque la compañía da un triángulo del mismo ramo.",
)
NO_EXPOSURE = error(
    "ledger_without_exposure",
    "The claims of origin {years} have no exposure and are left out of the matrix. Give the company's "
    "premium or bonded amount of those years in inputs/yearbooks/.",
    "Los siniestros de origen {years} no tienen exposición y quedan fuera de la matriz. Dé la prima o el "
    "monto afianzado de la compañía en esos años en inputs/yearbooks/.",
)
FROM_CONTRACTS = warning(
    "exposure_from_contracts",
    "The ledger's exposure is that of the policies or bonds listed. If those that have ended are not among "
    "them, the loss indices are too high: give each year's total in inputs/yearbooks/.",
    "La exposición del registro es la de las pólizas o fianzas listadas. Si no incluyen las terminadas, los "
    "índices quedan altos: dé el total de cada año en inputs/yearbooks/.",
)
EXPOSURE_INCOMPLETE = error(
    "ledger_exposure_incomplete",
    "Rows of {source} were left out, so the ledger's exposure may be short. Correct them.",
    "Quedaron fuera renglones de {source}, así que la exposición del registro puede estar corta. Corríjalos.",
)
ENDS_EARLY = warning(
    "ledger_ends_early",
    "The ledger has no movement after {last}, and the years to {year} are taken to have had no claims. If "
    "it is out of date, export it again.",
    "El registro no tiene movimientos después de {last}, y se toma que no hubo siniestros hasta {year}. Si "
    "está desactualizado, expórtelo de nuevo.",
)
NO_MATRIX_RATE = Rule(
    NO_RATE.name,
    "error",
    "The claims ledger gives no matrix, because there is no exchange rate for {currency}. Add it to "
    "inputs/series/.",
    "El registro de siniestros no da matriz porque no hay tipo de cambio de {currency}. Agréguelo a "
    "inputs/series/.",
)
