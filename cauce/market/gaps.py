"""What loss factors can lack, and how a gap is kept in a table for a later step."""

from cauce.core.gaps import Gap

UNIT = Gap(
    "setting", "unit", en="the triangle's unit, under [[files]]", es="la unidad del triángulo, en [[files]]"
)
MIX = Gap("item", "written_premium", en="{name} of each part of the line", es="{name} de cada subramo")
REFUSED = Gap("value", "market_factors", en="{name} that can be used", es="{name} que puedan usarse")


def no_factor(name: str, line: str) -> Gap:
    return Gap(
        "factor", name, line=line, en="loss factor {name} of {line}", es="el índice `{name}` de {line}"
    )
