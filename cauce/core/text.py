"""Keep users' text as text, wherever it is shown."""

import re
import unicodedata
from functools import lru_cache

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
# A bare `SA` could be part of a name, or of a code.
_LEGAL_FORM = re.compile(
    r"(?:, *s\.? ?a\b\.?(?: ?b\.?| ?p\.? ?i\.?)?| s\. ?a\b\.?(?: ?b\.?| ?p\.? ?i\.?)?| sa(?:b|pi)?(?= de c))"
    r"(?:,? de c\.? ?v\.?)? *$"
)


@lru_cache(maxsize=4096)
def company_name(text: str) -> str:
    """What the spellings of one company's name have in common.

    >>> company_name("Seguros Águila, S.A. de C.V.") == company_name("SEGUROS AGUILA")
    True
    """
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c)
    )
    words = re.findall(r"[^\W_]+", _LEGAL_FORM.sub("", letters).replace(".", ""))
    return " ".join(words) if re.search(r"[^\W\d_]", letters) else text


def is_company(setting: str | None, company: str | None) -> bool:
    """Whether a setting that names one company, or none for all, is about this one."""
    return setting is None or (company is not None and company_name(setting) == company_name(company))


def printable(text: str) -> str:
    """Without the control characters that a terminal would obey."""
    return _CONTROL.sub("\ufffd", text)


def spreadsheet_safe(text: str) -> str:
    """For a CSV cell: a leading apostrophe keeps a spreadsheet from taking the text for a formula."""
    return f"'{text}" if text.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r")) else text


Listed = str | tuple[str, ...]


def listed(names: Listed) -> tuple[str, ...]:
    """
    >>> listed("monto; importe"), listed("")
    (('monto', 'importe'), ())
    """
    return tuple(filter(None, names.split("; "))) if isinstance(names, str) else names
