"""What the titles above a table say of it."""

import re

from cauce.readers.sheets import Sheet
from cauce.readers.words import clean, is_note, spoken, unmarked

LEGAL_FORM = re.compile(r"\b(?:s a|sa de cv|s a b|s a p i|sociedad anonima|inc|ltd)\b")
TRADE = re.compile(r"\b(?:seguros|aseguradora|afianzadora|fianzas|reaseguradora|garantias|insurance)\b")
NOT_A_NAME = re.compile(
    r"\b(?:tablas?|table|cuadro|seccion|anexo|reporte|report|siniestros|reclamaciones|triangulo|triangle|matriz"
    r"|desarrollo|claims|operacion|ramo|comision nacional"
    r"|direccion|subdireccion|gerencia|departamento|bruto|retenido|ejercicio|(?:19|20)\d\d)\b"
)
_AGENT = re.compile(r"\b(?:casa de bolsa|banco|banca|custodi\w+|operadora|indeval|precios)\b")
_TITLED = {"company": r"compania|institucion|empresa|aseguradora|afianzadora|company", "line": r"ramo|line"}


def titles_above(sheet: Sheet, row: int, start: int = 0) -> list[str]:
    lines = (
        " ".join(dict.fromkeys(filter(None, sheet.texts(above))))
        for above in range(start, row)
        if sheet.rows[above]
    )
    return [clean(line) for line in lines if line]


def labelled(titles: list[str], name: str) -> str | None:
    """What a title such as `Compañía: Aserta` gives."""
    for title in reversed(titles):
        label, colon, value = title.partition(":")
        if colon and value.strip() and re.fullmatch(_TITLED[name], spoken(label)):
            return value.strip()
    return None


def letterhead(titles: list[str]) -> str | None:
    """The company that heads a report: the one title that is a legal name, and not its custodian's."""
    names = {
        unmarked(re.sub(r"(?i)^(?:cliente|titular|raz[oó]n social) *:", "", title))
        for title, words in zip(titles, map(spoken, titles), strict=True)
        if LEGAL_FORM.search(words)
        and not is_note(title)
        and (TRADE.search(words) or not _AGENT.search(words))
    }
    return names.pop() if len(names) == 1 else None
