"""Free text on its way into the page."""

import re

from markupsafe import Markup, escape

from cauce.core.spanish import place_name
from cauce.reports.results import Row
from cauce.reports.words import Words

_WORD = re.compile(r"[^\W\d_]+[ :]")
_NAME_IN_BACKTICKS = re.compile(r"`([a-z][a-z0-9_. ()-]*)`")


def message(finding: Row, words: Words) -> Markup:
    """Without the keys that open it, since the page says whose it is, and with Cauce's own names set as code.

    >>> message(Row(company="acme", line="motor", message="acme, motor: give `rcs` & more."), Words())
    Markup('Motor: give <code>rcs</code> &amp; more.')
    """
    text = finding.message
    if finding.company:
        text = re.sub(rf"^{re.escape(finding.company)}[:,] ", "", text)
    if finding.line and text.startswith(f"{finding.line}: "):
        text = words.name("line", finding.line) + text.removeprefix(finding.line)
    # A key or a file's name is as the user wrote it.
    is_prose = _WORD.match(text) and not text.startswith(finding.company or "`")
    return coded(text[:1].upper() + text[1:] if is_prose else text)


def coded(text: str) -> Markup:
    return Markup(_NAME_IN_BACKTICKS.sub(r"<code>\1</code>", str(escape(text))))


def place(location: str, words: Words) -> str:
    return place_name(location) if words.language == "es" else location


def css_string(text: str) -> Markup:
    """Every character by its number, so that none can end the string or the style sheet.

    >>> print(css_string('a"<'))
    "\\000061\\000022\\00003c"
    """
    return Markup('"{}"').format("".join(f"\\{ord(character):06x}" for character in text))
