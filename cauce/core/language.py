"""The language in which this process speaks to its user. What is stored is kept in both, and never depends on it."""

import os

from cauce.core.findings import Language

LANGUAGE = "CAUCE_LANGUAGE"
"""Overrides the folder's language at the terminal. It is also how `cauce ui` tells its processes."""

_spoken: Language = "es" if os.environ.get(LANGUAGE) == "es" else "en"


def speak(language: Language) -> None:
    global _spoken
    _spoken = language


def spoken() -> Language:
    return _spoken


def tr(en: str, es: str) -> str:
    """Whichever of the two the user reads."""
    return es if _spoken == "es" else en
