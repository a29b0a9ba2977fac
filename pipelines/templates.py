"""A dataset's Excel template."""

from pathlib import Path
from typing import Any

import xlsxwriter

from cauce.catalog.datasets import Dataset, Field
from cauce.catalog.items import all_items
from cauce.catalog.lines import KNOWN_LINES, key_of
from cauce.catalog.settings.pensions import PensionTables
from cauce.core.findings import Language
from cauce.core.spanish import line_name

_FORMATS = {"text": "@", "money": "#,##0.00", "date": "yyyy-mm-dd", "month": "yyyy-mm-dd"}
_WORDS = {
    "en": ("help", "column", "required", "type", "meaning", "yes"),
    "es": ("ayuda", "columna", "obligatoria", "tipo", "significado", "sí"),
}
_TYPES = {
    **{"text": "texto", "money": "importe", "number": "número", "rate": "tasa", "integer": "entero"},
    **{"date": "fecha", "month": "mes", "flag": "sí o no"},
}
_LAST_ROW = 1_048_575


def write_template(dataset: Dataset, path: Path, language: Language) -> None:
    """The headings, with the required ones first and darker; and a sheet of help, which the reader passes over."""
    help_name, *help_headings, yes = _WORDS[language]
    with xlsxwriter.Workbook(path, {"strings_to_formulas": False}) as book:
        sheet, guide = book.add_worksheet(dataset.name), book.add_worksheet(help_name)
        required = book.add_format({"bold": True, "font_color": "white", "bg_color": "#1f4e5f"})
        optional = book.add_format({"bg_color": "#dce8ec"})
        guide.write_row(0, 0, help_headings, required)
        for column, field in enumerate(_columns(dataset)):
            heading = field.aliases[0] if language == "es" and field.aliases else field.name
            # Text format keeps Excel from turning policy 00123 into 123, or 1-2 into a date.
            cells = book.add_format({"num_format": _FORMATS.get(field.type, "General")})
            sheet.set_column(column, column, max(14, len(heading) + 3), cells)
            sheet.write_string(0, column, heading, required if field.required else optional)
            kind = _TYPES.get(field.type, field.type) if language == "es" else field.type
            guide.write_row(column + 1, 0, [heading, yes * field.required, kind, _meaning(field)])
        _list_values(dataset, sheet, guide, help_name, required, language)
        sheet.freeze_panes(1, 0)
        guide.autofit(600)


def _columns(dataset: Dataset) -> list[Field]:
    return sorted(dataset.fields, key=lambda field: not field.required)


def _list_values(
    dataset: Dataset, sheet: Any, guide: Any, guide_name: str, heading: Any, language: Language
) -> None:
    """Each column's usual values, under the help and as a drop-down list that still admits others."""
    row = len(dataset.fields) + 2
    for column, field in enumerate(_columns(dataset)):
        if values := _usual_values(dataset, field):
            values = _in_spanish(field, values) if language == "es" else values
            guide.write_string(
                row, 0, field.aliases[0] if language == "es" and field.aliases else field.name, heading
            )
            for offset, (value, meaning) in enumerate(values.items(), start=1):
                guide.write_row(row + offset, 0, [value, None, None, meaning])
            source = f"={guide_name}!$A${row + 2}:$A${row + 1 + len(values)}"
            choice = {"validate": "list", "source": source, "show_error": False}
            sheet.data_validation(1, column, _LAST_ROW, column, choice)
            row += len(values) + 2


def _usual_values(dataset: Dataset, field: Field) -> dict[str, str]:
    if field.choices:
        return {value: ", ".join(others) for value, others in field.choices.items()}
    if (dataset.name, field.name) == ("financials", "item"):
        return {name: item.description for name, item in all_items().items()}
    if (dataset.name, field.name) == ("tables", "table"):
        return {name: f"Pensions. {one.description}" for name, one in PensionTables.model_fields.items()}
    return dict.fromkeys(KNOWN_LINES, "") if field.name == "line" else {}


def _in_spanish(field: Field, values: dict[str, str]) -> dict[str, str]:
    """Each under a Spanish name that is read back as the same key, with the key that messages use."""

    def name(key: str) -> str:
        if field.choices:
            return next(iter(field.choices[key]), key)
        if field.name == "item":
            return next(iter(all_items()[key].aliases), key)
        return line_name(key) if key_of(line_name(key)) == key else key

    return {name(key): key for key in values}


def _meaning(field: Field) -> str:
    return field.description.replace("`", "") + ("" if field.default is None else f" [{field.default}]")
