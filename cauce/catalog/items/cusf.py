"""Items of the general formula."""

from cauce.catalog.items import item, number

RC_TYFS = item("rc_tyfs", "The company's own requirement for insurance technical and financial risk")
RC_PML = item("rc_pml", "Its own requirement for lines based on the PML; it may be negative")
RC_TYFP = item("rc_tyfp", "Its own requirement for pensions")
RC_TYFF = item("rc_tyff", "Its own requirement for surety bonds")
RC_OC = item("rc_oc", "Its own requirement for other counterparty risk")
RC_OP = item("rc_op", "Its own requirement for operational risk")
MODULES = (RC_TYFS, RC_PML, RC_TYFP, RC_TYFF, RC_OC, RC_OP)

RC_TYFP_BASE = item(
    "rc_tyfp_base",
    "RC_TyFP before its deductions, which enters the operational requirement and caps next month's fluctuation reserve",
    "monto de referencia de pensiones",
    carried=True,
)
RC_TYFF_BASE = item("rc_tyff_base", "RC_TyFF as it enters the operational requirement, if it differs")
HAS_CREDIT_RATING = number(
    "has_credit_rating", "Whether the company has a credit rating", "tiene calificación"
)
EXCESS_OF_LOSS_COVER = item(
    "excess_of_loss_cover",
    "The excess-of-loss cover available against the retained PML, by line",
    "cobertura de exceso de pérdida",
)
CLAIM_PAYMENT_PROBABILITY = number(
    "claim_payment_probability",
    "The probability that a claim received on a bond is paid, from 0 to 1, by line or for all",
    "probabilidad de pago",
)
RECOVERY_RATE = number(
    "recovery_rate",
    "The share of paid bond claims that is recovered, from 0 to 1, by line or for all",
    "tasa de recuperación",
)
PRINCIPAL_LIMIT = item(
    "principal_limit", "The most that may be retained on one principal", "límite de acumulación por fiado"
)
PAID_IN_CAPITAL = item("paid_in_capital", "Paid-in capital", "capital pagado")
