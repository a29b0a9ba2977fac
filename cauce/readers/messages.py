"""What the readers tell the actuary."""

from cauce.core.findings import Phrase, Rule, doubt, error, info, warning

UNREADABLE_CELL = error(
    "unreadable_cell",
    "Column '{heading}' has '{value}', which {reason}. The row is left out until it is corrected.",
    "La columna '{heading}' tiene '{value}', que {reason}. El renglón queda fuera hasta que se corrija.",
)
MORE_UNREADABLE = error(
    "unreadable_cell",
    "More rows than can be listed ({count:,} in the file, from here on) have an unreadable cell in column "
    "'{heading}'. They are left out until they are corrected.",
    "Más renglones de los que caben en la lista ({count:,} en el archivo, desde aquí) tienen una celda "
    "ilegible en la columna '{heading}'. Quedan fuera hasta que se corrijan.",
)
NOT_A_NUMBER = Phrase(
    "is not a number written like the rest of its column",
    "no es un número escrito como el resto de su columna",
)
NOT_WHOLE = Phrase("is not a whole number", "no es un número entero")
NOT_A_DATE = Phrase(
    "is not a date written like the rest of its column (2018-12-31 is always understood)",
    "no es una fecha escrita como el resto de su columna (2018-12-31 siempre se entiende)",
)
STANDS_FOR_NO_DATE = Phrase(
    "is what a system writes where it has no date, and this column needs one",
    "es lo que un sistema escribe cuando no tiene fecha, y esta columna la requiere",
)
NOT_IN_PESOS = Phrase(
    "is shown in a foreign currency, such as USD, that this table cannot take (convert it; if it is in pesos, "
    'set values = { currency = "MXN" } under [[files]] in cauce.toml)',
    "aparece en una moneda extranjera, como USD, que esta tabla no admite (conviértalo; si está en pesos, "
    'fije values = { currency = "MXN" } en [[files]] de cauce.toml)',
)
NOT_A_FLAG = Phrase("is neither yes nor no", "no es sí ni no")
NOT_A_CURRENCY = Phrase(
    "is not a currency (write MXN, USD, UDI or another three-letter code)",
    "no es una moneda (escriba MXN, USD, UDI u otra clave de tres letras)",
)
FORMULA_FAILED = Phrase(
    "is a formula's error, or a formula that Excel has not calculated",
    "es el error de una fórmula, o una fórmula que Excel no ha calculado",
)
DIGITS_LOST = Phrase(
    "is a key whose last digits Excel has rounded away (export the column as text)",
    "es una clave cuyos últimos dígitos redondeó Excel (exporte la columna como texto)",
)
EITHER_DECIMAL = Phrase(
    'is ambiguous: its mark may be decimal or for thousands (set decimal = "." or "," under [[files]] in '
    "cauce.toml)",
    'es ambiguo: su signo puede ser decimal o de miles (fije decimal = "." o "," en [[files]] de cauce.toml)',
)
EITHER_PERCENT = Phrase(
    "is ambiguous: under that heading it may be a percentage or a fraction (set `percent` under [[files]] in "
    "cauce.toml)",
    "es ambiguo: con ese encabezado puede ser porcentaje o fracción (fije `percent` en [[files]] de "
    "cauce.toml)",
)
SPILLS_OVER = Phrase(
    "is followed by more cells than there are headings (put quotes around text or numbers that hold the "
    "delimiter)",
    "va seguido de más celdas que encabezados (ponga entre comillas los textos o números que lleven el "
    "separador)",
)
ASSUMED_DECIMAL = doubt(
    "ambiguous_number",
    "Column '{heading}' is ambiguous: in '{value}' the mark may be decimal or for thousands. It was read the "
    'Mexican way, with a decimal point. Set decimal = "." or "," under [[files]] in cauce.toml.',
    "La columna '{heading}' es ambigua: en '{value}' el signo puede ser decimal o de miles. Se leyó a la "
    'mexicana, con punto decimal. Fije decimal = "." o "," en [[files]] de cauce.toml.',
)
ASSUMED_DAY_FIRST = doubt(
    "ambiguous_date",
    "Column '{heading}' is ambiguous: '{value}' may have the day or the month first. It was read with the "
    'day first. Set dates = "day_first" or "month_first" under [[files]] in cauce.toml.',
    "La columna '{heading}' es ambigua: '{value}' puede empezar por el día o por el mes. Se leyó con el día "
    'primero. Fije dates = "day_first" o "month_first" en [[files]] de cauce.toml.',
)
MIXED_STYLES = error(
    "mixed_styles",
    "Column '{heading}' is written in two styles, so a value such as '{value}' may have been misread. "
    "Write the column one way, or set `{setting}` under [[files]] in cauce.toml.",
    "La columna '{heading}' está escrita en dos estilos, así que un valor como '{value}' pudo leerse mal. "
    "Escríbala de una sola forma o fije `{setting}` en [[files]] de cauce.toml.",
)
DEFAULT_TAKEN = doubt(
    "missing_value",
    "Column '{heading}' has '{value}', here and perhaps below, which was read as blank and so stands for "
    "{default}. Write the value, or leave the cell empty.",
    "La columna '{heading}' tiene '{value}', aquí y quizá más abajo, que se leyó como vacío y por tanto vale "
    "{default}. Escriba el valor o deje la celda vacía.",
)
MISSPELT_COLUMN = warning(
    "unknown_column",
    "Column '{heading}' was not read. If it is '{nearest}', rename it, or name it in `columns` under "
    "[[files]] in cauce.toml.",
    "La columna '{heading}' no se leyó. Si es '{nearest}', cámbiele el nombre o indíquela en `columns` de "
    "[[files]] en cauce.toml.",
)
MISSPELT_IN_DOUBT = doubt(
    "unknown_column",
    "Column '{heading}' was not read, and may be '{nearest}'. If so, rename it or name it in `columns` under "
    '[[files]] in cauce.toml; if not, set columns = {{ {nearest} = "" }} there.',
    "La columna '{heading}' no se leyó y puede ser '{nearest}'. Si lo es, cámbiele el nombre o indíquela en "
    '`columns` de [[files]] en cauce.toml; si no, fije ahí columns = {{ {nearest} = "" }}.',
)
COLUMN_MAY_BEAR = warning(
    "unknown_column",
    "Column '{heading}' was not read. The amounts are taken to allow for it already; if they do not, "
    "correct them.",
    "La columna '{heading}' no se leyó. Se supone que los montos ya la consideran; si no es así, corríjalos.",
)
DEFAULT_IN_DOUBT = doubt(
    "unknown_column",
    "Column '{heading}' was not read, but seems to bear on '{column}', which the file lacks and so takes its "
    'default. Add that column, or confirm with columns = {{ {column} = "" }} under [[files]] in cauce.toml.',
    "La columna '{heading}' no se leyó, pero parece referirse a '{column}', que falta y toma su valor "
    'predeterminado. Agréguela, o confirme con columns = {{ {column} = "" }} en [[files]] de cauce.toml.',
)
SEVERAL_CERTIFICATES = doubt(
    "rival_columns",
    "Rows with one '{heading}' differ in '{other}', which is not read, so they are taken for one life. Join both "
    "in a column headed 'policy', such as 1001-7.",
    "Hay renglones con un mismo valor de '{heading}' que difieren en '{other}', que no se lee, así que se toman por "
    "una sola vida. Una ambas en una columna titulada 'policy', como 1001-7.",
)
RIVAL_COLUMNS = doubt(
    "rival_columns",
    "Both '{heading}' and '{other}' could be the column '{column}'; '{heading}' was read. Choose with "
    "`columns` under [[files]] in cauce.toml.",
    "Tanto '{heading}' como '{other}' pueden ser la columna '{column}'; se leyó '{heading}'. Elija con "
    "`columns` en [[files]] de cauce.toml.",
)
SHEET_NOT_READ = warning(
    "sheet_not_read",
    "Sheet '{sheet}' was not read, because {reason}. List the sheets to read in `sheets` under [[files]] in "
    "cauce.toml.",
    "La hoja '{sheet}' no se leyó porque {reason}. Indique las hojas por leer en `sheets` de [[files]] en "
    "cauce.toml.",
)
SHEET_IN_DOUBT = doubt(SHEET_NOT_READ.name, SHEET_NOT_READ.en, SHEET_NOT_READ.es)
SHEET_PASSED_OVER = Rule(SHEET_NOT_READ.name, "info", SHEET_NOT_READ.en, SHEET_NOT_READ.es)
SHEET_LOST = error(
    "sheet_not_read",
    "Sheet '{sheet}' looks like data but was not read: it has no column for {missing}. Add it, or list the "
    "sheets to read in `sheets` under [[files]] in cauce.toml.",
    "La hoja '{sheet}' parece tener datos pero no se leyó: no tiene columna de {missing}. Agréguela o "
    "indique las hojas por leer en `sheets` de [[files]] en cauce.toml.",
)
TABLE_NOT_READ = warning(
    "sheet_not_read",
    "The table '{title}' was not read: its measure, line or year cannot be told. If it is wanted, say which "
    "in its title, or with `columns` under [[files]] in cauce.toml.",
    "El cuadro '{title}' no se leyó: no se sabe su concepto, ramo o año. Si se necesita, indíquelo en su "
    "título o con `columns` en [[files]] de cauce.toml.",
)
HIDDEN = Phrase("it is hidden", "está oculta")
NO_TABLE = Phrase("it holds no table of this dataset", "no contiene una tabla de este conjunto de datos")
NOTE_SKIPPED = info(
    "row_not_data",
    "The row '{value}' was taken for a note or a total, and not for data.",
    "El renglón '{value}' se tomó como nota o total, y no como dato.",
)
UNIT_APPLIED = info(
    "unit_applied",
    "Amounts were multiplied by {unit:,.0f}, as '{note}' says. If that is wrong, set `unit` under "
    "[[files]] in cauce.toml.",
    "Los montos se multiplicaron por {unit:,.0f}, como dice '{note}'. Si no es así, fije `unit` en "
    "[[files]] de cauce.toml.",
)
UNIT_IN_DOUBT = doubt(
    "unit_in_doubt",
    "Another sheet says '{note}', which may or may not hold for this table. Its amounts were read as written. "
    "Set `unit` under [[files]] in cauce.toml: 1 for pesos, 1000 for thousands.",
    "Otra hoja dice '{note}', lo que puede valer o no para esta tabla. Sus montos se leyeron tal cual. Fije "
    "`unit` en [[files]] de cauce.toml: 1 para pesos, 1000 para miles.",
)
COLUMN_NOT_READ = warning(
    "unknown_column",
    "Column '{heading}' was not read: unlike those beside it, it names no {column}. Correct its heading if "
    "it should.",
    "La columna '{heading}' no se leyó: a diferencia de las vecinas, no indica un valor de {column}. "
    "Corrija su encabezado si debería.",
)
NOT_A_YEAR = Phrase("is not a year", "no es un año")
MEASURE_UNKNOWN = warning(
    "unknown_column",
    "Column '{heading}' was not read: its measure, line or year cannot be told. Say which with `columns`, "
    "`names` or `values` under [[files]] in cauce.toml.",
    "La columna '{heading}' no se leyó: no se sabe su concepto, ramo o año. Indíquelo con `columns`, "
    "`names` o `values` en [[files]] de cauce.toml.",
)
