"""Free text on its way into the page."""

import re

from markupsafe import Markup, escape

from cauce.reports.results import Row
from cauce.reports.words import Words

_NAME_IN_BACKTICKS = re.compile(r"`([a-z][a-z0-9_. ]*)`")


def message(finding: Row, words: Words) -> Markup:
    """Without the keys that open it, since the page says whose it is, and with Cauce's own names set as code.

    >>> message(Row(company="acme", line="motor", message="acme, motor: give `rcs` & more."), Words())
    Markup('Motor: give <code>rcs</code> &amp; more.')
    """
    text = finding.message
    for keys in (f"{finding.company}, {finding.line}: ", f"{finding.line}: "):
        if finding.line and text.startswith(keys):
            text = f"{words.name('line', finding.line)}: {text.removeprefix(keys)}"
            break
    return Markup(_NAME_IN_BACKTICKS.sub(r"<code>\1</code>", str(escape(text))))


def css_string(text: str) -> Markup:
    """Every character by its number, so that none can end the string or the style sheet.

    >>> print(css_string('a"<'))
    "\\000061\\000022\\00003c"
    """
    return Markup('"{}"').format("".join(f"\\{ord(character):06x}" for character in text))
