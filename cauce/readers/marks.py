"""The sign that goes with a number, in its cell's format or typed beside it: a per cent or a currency."""

import re
from functools import lru_cache

PERCENT = "%"
PERCENT_WORD = "'%'"
"""A sign that is only text: the cell holds 80 and shows 80%."""
FOREIGN_SIGN = "$"
"""The `$` of the United States or Canada, which many a workbook in pesos has too."""
MEXICAN_SIGN = "mx"
NO_CURRENCY = (PERCENT, PERCENT_WORD, FOREIGN_SIGN, MEXICAN_SIGN)

CURRENCY_SIGNS = {
    "USD": r"u\.?s\.? ?\$|\$ ?us\b|u\$[sd]|usd|u\.s\.d\.?|dll?s\.?|d[oó]lar(?:es)?",
    "UDI": r"udi'?s?|mxv",
    "EUR": r"€|euros?|eur",
    "GBP": r"£|gbp",
    "JPY": r"¥|jpy",
    "CAD": r"ca?\$|cad",
    "CHF": r"chf",
    "MXN": r"mx\$|mx[np]|m\.n\.?|\bmn\b|pesos",
}


@lru_cache(maxsize=1024)
def mark_of_format(code: str) -> str | None:
    """Commas that scale a number, and a word such as "miles" after them, change only what is shown.

    >>> [mark_of_format(code) for code in ("0.0%", "[$USD] #,##0", '#,##0 "UDIS"', "$#,##0,")]
    ['%', 'USD', 'UDI', None]
    """
    code = re.sub(r"[_*].", "", code)
    literal = r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]'
    if "%" in re.sub(literal, "", code):
        return PERCENT
    shown = re.sub(literal, lambda found: "".join(filter(None, found.groups())), code)
    if "%" in shown:
        return PERCENT_WORD
    for currency, signs in CURRENCY_SIGNS.items():
        if re.search(rf"(?i)(?<![a-z])(?:{signs})(?![a-z])", shown):
            return currency
    if named := re.search(r"\[\$([A-Z]{3})[\]-]", code):
        return named[1]
    if country := re.search(r"(?i)\[\$\$-([\w-]+)\]", code):
        return MEXICAN_SIGN if country[1].lower().lstrip("0") in ("80a", "es-mx") else FOREIGN_SIGN
    return None
