"""The European standard formula."""

from functools import partial

from assets.capital.books import BOOK_READS, BOOK_WRITES, Books
from assets.capital.funds import FUNDS_READS, BalanceSheets, Funds
from cauce.capital.assessment import lacking
from cauce.capital.own_funds import eligible_for_minimum
from cauce.capital.standard_formula.company import MODULE_ITEMS, assess
from cauce.catalog.items.general import TIER_1
from cauce.catalog.items.regimes import ANCILLARY_TIER_2
from cauce.catalog.parameters import Parameters
from cauce.catalog.tables.capital import STAND_ALONE_MODULES
from cauce.catalog.tables.life import LIFE_CHARGES
from cauce.core.figures import Figure, absent, maximum
from cauce.engine.steps import step
from cauce.engine.work import Work

_READS = dict.fromkeys((*BOOK_READS, *FUNDS_READS, STAND_ALONE_MODULES, LIFE_CHARGES))


@step("capital", reads=_READS, writes=BOOK_WRITES)
def standard_formula(work: Work) -> None:
    """Each company's SCR, minimum capital and eligible funds under the European standard formula."""
    books = Books(work, "standard_formula")
    if not (companies := books.open(MODULE_ITEMS.values(), [LIFE_CHARGES])):
        return
    sheets, calibration = BalanceSheets(work), work.settings.life.calibration
    for book in companies:
        funds = sheets.funds(book.company)
        if funds.supplied.assessed and not book.item(TIER_1).assessed:
            # A total without tiers has been through the limits already.
            result = assess(
                book, calibration, partial(_whole, funds.supplied), partial(_whole, absent(TIER_1.name))
            )
        else:
            ancillary = book.item_or(ANCILLARY_TIER_2, 0)
            for_minimum = partial(_for_minimum, funds, ancillary, work.parameters)
            result = assess(book, calibration, partial(_for_requirement, funds, work.parameters), for_minimum)
        books.add(book, result)
    books.publish()


def _whole(funds: Figure, _requirement: Figure) -> Figure:
    return funds


def _for_requirement(funds: Funds, parameters: Parameters, scr: Figure) -> Figure:
    return lacking(funds.eligible(scr, parameters), *funds.lacks)


def _for_minimum(funds: Funds, ancillary: Figure, parameters: Parameters, mcr: Figure) -> Figure:
    basic = maximum(funds.tier_2 - ancillary, 0)
    return lacking(eligible_for_minimum(funds.tier_1, basic, mcr, parameters, funds.restricted), *funds.lacks)
