"""What the actuary is told about files and deliveries."""

from cauce.core.findings import doubt, error, info, warning

NOT_A_DATASET = warning(
    "file_not_read",
    "{file} was not read, because it is not in a dataset's folder. Move it to one, such as inputs/{nearest}/.",
    "{file} no se leyó porque no está en la carpeta de un conjunto de datos. Muévalo a una, como "
    "inputs/{nearest}/.",
)
WITHDRAWN = info(
    "file_withdrawn",
    "{file} was not read, because cauce.toml withdraws it.",
    "{file} no se leyó porque cauce.toml lo retira.",
)
UNUSED_RULE = warning(
    "unused_file_rule",
    "No input file matches the pattern '{pattern}' in cauce.toml. Write it as a path under inputs/.",
    "Ningún archivo coincide con el patrón '{pattern}' de cauce.toml. Escríbalo como ruta dentro de inputs/.",
)
SOLE_COMPANY = info(
    "company_assumed",
    "The file names no company, and is taken to be that of the only one in the folder. If it is another's, set "
    "`company` under [[files]] in cauce.toml.",
    "El archivo no nombra a ninguna compañía y se toma como de la única que hay en la carpeta. Si es de otra, "
    "fije `company` en [[files]] de cauce.toml.",
)
SIMILAR_COMPANIES = warning(
    "similar_companies",
    "'{company}' and '{other}' are valued as different companies. If they are one, write them alike or list "
    "one as the other's alias in inputs/companies/.",
    "'{company}' y '{other}' se valúan como compañías distintas. Si son una sola, escríbalas igual o registre "
    "una como alias de la otra en inputs/companies/.",
)
UNKNOWN_ITEM = warning(
    "unknown_item",
    "The item '{item}' is not one that Cauce uses, so it enters no result. The nearest is '{nearest}'.",
    "Cauce no usa el concepto '{item}', así que no entra en ningún resultado. El más parecido es '{nearest}'.",
)
OVERLAP = error(
    "deliveries_overlap",
    "{one} and {other} overlap, and nothing says whether one replaces the other, so none of the company's "
    "{dataset} is used. Remove the one that is replaced; or date each in its name, its title or an as_of column; or "
    'add to cauce.toml: [[files]] pattern = "{path}", with delivery = "snapshot" if it replaces earlier ones, '
    '"movements" if it adds to them, or "part" if it adds to those of its own date.',
    "{one} y {other} se traslapan y nada dice si uno sustituye al otro, así que no se usa nada de {dataset} de la "
    "compañía. Quite el sustituido; o feche cada uno en su nombre, su título o una columna `as_of`; o agregue a "
    'cauce.toml: [[files]] pattern = "{path}", con delivery = "snapshot" si sustituye a los anteriores, '
    '"movements" si se les suma, o "part" si se suma a los de su misma fecha.',
)
COPY = warning(
    "delivery_repeated",
    "It has the same rows as {other}, and they count once. Delete the copy; if both are real, set "
    'delivery = "part" for it under [[files]] in cauce.toml.',
    "Tiene los mismos renglones que {other}, y cuentan una vez. Borre la copia; si ambos son reales, fije "
    'delivery = "part" para él en [[files]] de cauce.toml.',
)
OLD_DELIVERY = doubt(
    "old_delivery",
    "{month:%Y-%m} is valued on the {dataset} of {day}, the latest delivered. Add the extract at the month's end; "
    "if nothing has changed since, waive old_delivery in cauce.toml.",
    "{month:%Y-%m} se valúa con {dataset} al {day}, lo último entregado. Agregue el corte de fin de mes; si nada "
    "cambió desde entonces, dispense `old_delivery` en [[waivers]] de cauce.toml.",
)
MOVEMENTS_MISSING = doubt(
    "movements_missing",
    "Its movements end on {day}, and those of {other} start on {starts}. Add the ones between; if there were "
    "none, waive movements_missing for this file in cauce.toml.",
    "Sus movimientos terminan el {day} y los de {other} empiezan el {starts}. Agregue los intermedios; si no hubo, "
    "dispense `movements_missing` para este archivo en [[waivers]] de cauce.toml.",
)
PART_NOT_DELIVERED = doubt(
    "part_not_delivered",
    "It is of {day} and is left out, but later deliveries such as {other} lack most of what it had. If it is a "
    "part that is late, add its new extract; if that business is gone, waive part_not_delivered for this file.",
    "Es del {day} y queda fuera, pero a las entregas posteriores, como {other}, les falta casi todo lo que tenía. Si "
    "es una parte atrasada, agregue su nuevo corte; si ya no existe, dispense `part_not_delivered` para este archivo.",
)
ONLY_LATER = doubt(
    "only_later_delivery",
    "The company's only {dataset} are cut off on {day}, so {month:%Y-%m} cannot see them and its results lack "
    "them. Add the extract at the month's end. If this is it, date it so in its as_of column, or add to cauce.toml: "
    '[[files]] pattern = "{path}", with values = {{ as_of = "{month:%Y-%m}" }}.',
    "Los únicos datos de {dataset} de la compañía tienen corte al {day}, así que {month:%Y-%m} no los ve y faltan "
    "en sus resultados. Agregue el corte de fin de mes. Si es este, féchelo así en su columna `as_of`, o agregue a "
    'cauce.toml: [[files]] pattern = "{path}", con values = {{ as_of = "{month:%Y-%m}" }}.',
)
NOTHING_SEEN = warning(
    "file_not_seen",
    "{month:%Y-%m} sees nothing of this file, whose {dataset} are dated {day} or later, and has no other in its "
    "place. If it is meant for this month, check its dates.",
    "{month:%Y-%m} no ve nada de este archivo, cuyos datos de {dataset} son del {day} o posteriores, y no tiene "
    "otro en su lugar. Si es para este mes, revise sus fechas.",
)
LATER_FILE = info(
    "later_file",
    "Its rows are dated {day} or later, so {month:%Y-%m} does not use them.",
    "Sus renglones son del {day} o posteriores, así que {month:%Y-%m} no los usa.",
)
RESTORED = info(
    "from_archive",
    "inputs/ no longer has this file, so it is read from the archive. To correct it, deliver another with the same "
    'date. To do without it, add to cauce.toml: [[files]] pattern = "{path}", with delivery = "withdrawn".',
    "inputs/ ya no tiene este archivo, así que se lee del archivo histórico. Para corregirlo, entregue otro con la "
    'misma fecha. Para prescindir de él, agregue a cauce.toml: [[files]] pattern = "{path}", con '
    'delivery = "withdrawn".',
)
