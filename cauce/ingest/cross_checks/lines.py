"""A line's reported amount against those of its parts."""

from collections.abc import Iterator

from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.items import all_items
from cauce.catalog.lines import CATCH_ALL, make_up, parts_of
from cauce.core.findings import Finding, doubt
from cauce.ingest.cross_checks import CrossCheck, Seen
from cauce.valuation.financials import adds_up, is_the_rest, parts_given

PARTS_DISAGREE = doubt(
    "parts_disagree",
    "The {item} of {line} in {month:%Y-%m} is {whole:,.0f}, and those of {parts} add up to {summed:,.0f}. The "
    "first was used. Mend one, or remove the total.",
    "El monto de {item} de {line} en {month:%Y-%m} es {whole:,.0f}, y los de {parts} suman {summed:,.0f}. Se usó el "
    "primero. Corrija uno, o quite el total.",
)
TOTAL_OR_REST = doubt(
    "total_or_rest",
    "The {item} of {line} in {month:%Y-%m} was taken to include that of {parts}. If it does, waive this "
    "finding; if it is only the rest, name it `miscellaneous` or `marine`, with `names` under [[files]].",
    "Se tomó que el monto de {item} de {line} en {month:%Y-%m} incluye el de {parts}. Si es así, dispense este "
    "hallazgo; si es solo el resto, nómbrelo `miscellaneous` o `marine`, con `names` en [[files]].",
)


def _wholes_and_parts(seen: Seen) -> Iterator[Finding]:
    """One finding for each company and line, of the latest month that has one."""
    if seen.is_empty(FINANCIALS):
        return
    rows, said = seen.read(FINANCIALS), set()
    rows = rows[rows["line"].isin([line for line in rows["line"].dropna().unique() if parts_of(line)])]
    for row in rows.sort_values("month", ascending=False, kind="stable").to_dict("records"):
        company, line, month, item = row["company"], row["line"], row["month"], all_items().get(row["item"])
        if item is None or not item.money or (company, line) in said:
            continue
        ago = (seen.month.year - month.year) * 12 + seen.month.month - month.month
        given = seen.financials.as_given(company, item, ago)
        whole, parts = given[line], parts_given(given, line)
        if not parts or adds_up(whole, parts) or is_the_rest(line, whole, parts):
            continue
        summed = sum(part.value for part in parts.values())
        impossible = make_up(parts, line) or summed > whole.value >= 0
        # Riders are within life, and a company may or may not list them.
        if (impossible and not (line == "life" and summed < whole.value)) or line == CATCH_ALL:
            said.add((company, line))
            yield (PARTS_DISAGREE if impossible else TOTAL_OR_REST).found(
                dataset=FINANCIALS.name,
                file=row["file"],
                company=company,
                line=line,
                item=item.name,
                month=month,
                whole=whole.value,
                parts=", ".join(parts),
                summed=summed,
            )


WHOLES_AND_PARTS = CrossCheck(_wholes_and_parts)
