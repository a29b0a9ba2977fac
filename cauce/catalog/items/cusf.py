"""Items of the general formula."""

from cauce.catalog.items import Item

RC_TYFS = Item("rc_tyfs", "The company's own requirement for insurance technical and financial risk")
RC_PML = Item("rc_pml", "Its own requirement for lines based on the PML; it may be negative")
RC_TYFP = Item("rc_tyfp", "Its own requirement for pensions")
RC_TYFF = Item("rc_tyff", "Its own requirement for surety bonds")
RC_OC = Item("rc_oc", "Its own requirement for other counterparty risk")
RC_OP = Item("rc_op", "Its own requirement for operational risk")
MODULES = (RC_TYFS, RC_PML, RC_TYFP, RC_TYFF, RC_OC, RC_OP)

RC_TYFP_BASE = Item(
    "rc_tyfp_base",
    "RC_TyFP before its deductions, which enters the operational requirement and caps next month's fluctuation reserve",
    ("monto de referencia de pensiones",),
    carried=True,
)
RC_TYFF_BASE = Item("rc_tyff_base", "RC_TyFF as it enters the operational requirement, if it differs")
HAS_CREDIT_RATING = Item(
    "has_credit_rating", "Whether the company has a credit rating", ("tiene calificación",), money=False
)
EXCESS_OF_LOSS_COVER = Item(
    "excess_of_loss_cover",
    "The excess-of-loss cover available against the retained PML, by line",
    ("cobertura de exceso de pérdida",),
)
CLAIM_PAYMENT_PROBABILITY = Item(
    "claim_payment_probability",
    "The probability that a claim received on a bond is paid, from 0 to 1, by line or for all",
    ("probabilidad de pago",),
    money=False,
)
RECOVERY_RATE = Item(
    "recovery_rate",
    "The share of paid bond claims that is recovered, from 0 to 1, by line or for all",
    ("tasa de recuperación",),
    money=False,
)
PRINCIPAL_LIMIT = Item(
    "principal_limit", "The most that may be retained on one principal", ("límite de acumulación por fiado",)
)
PAID_IN_CAPITAL = Item("paid_in_capital", "Paid-in capital", ("capital pagado",))
