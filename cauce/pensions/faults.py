"""Why a family cannot be valued."""

from cauce.core.findings import Phrase

ROW_SET_ASIDE = Phrase(
    "a row of one of its members was set aside. Correct that row",
    "el renglón de uno de sus integrantes quedó fuera. Corrija ese renglón",
)
IN_DOUBT = Phrase(
    "a row set aside from {detail} may bear on it. Correct that row",
    "puede afectarle un renglón que quedó fuera de {detail}. Corrija ese renglón",
)
LACKING = Phrase(
    "its '{detail}' is lacking or in doubt. See the findings",
    "su '{detail}' falta o está en duda. Vea los hallazgos",
)
NO_VALUE = Phrase(
    "none of its rows gives '{detail}'. Fill that column in one of them",
    "ninguno de sus renglones da '{detail}'. Llene esa columna en uno de ellos",
)
DISAGREE = Phrase(
    "its rows disagree on '{detail}'. Give the family one value",
    "sus renglones no coinciden en '{detail}'. Dé un solo valor a la familia",
)
TOO_MANY = Phrase(
    "it has too many members with the role '{detail}'. Correct the roles, or date those who left",
    "tiene demasiados integrantes con el parentesco '{detail}'. Corrija el parentesco o feche las bajas",
)
NO_HOLDER = Phrase(
    "it is an invalidity or retirement pension without a holder. Add the holder, "
    "with the date of death if there is one",
    "es una pensión de invalidez o de retiro sin titular. Agregue al titular, con su fecha de baja si falleció",
)
LIVING_HOLDER = Phrase(
    "it is a death pension whose holder has not left. Date the death, or correct the pension type",
    "es una pensión por muerte cuyo titular no tiene baja. Feche la baja o corrija el tipo de pensión",
)
UNBORN = Phrase(
    "member {detail} was born after the policy's last anniversary. Correct 'birth_date'",
    "el integrante {detail} nació después del último aniversario de la póliza. Corrija 'birth_date'",
)
TOO_YOUNG = Phrase(
    "member {detail} is too young to be a holder, spouse or parent. Correct 'birth_date' or 'role'",
    "el integrante {detail} es demasiado joven para ser titular, cónyuge o ascendiente. Corrija 'birth_date' o "
    "'role'",
)
OUT_OF_ORDER = Phrase(
    "member {detail} is a child older than the holder, or a parent who is younger. Correct 'birth_date' or 'role'",
    "el integrante {detail} es un hijo mayor que el titular, o un ascendiente menor que él. Corrija 'birth_date' "
    "o 'role'",
)
NOBODY_INSURED = Phrase(
    "it has an additional death benefit, but is a death pension that lists no spouse. Clear "
    "'additional_death_benefit', and report that cover apart",
    "tiene una suma asegurada adicional, pero es una pensión por muerte sin cónyuge. Borre "
    "'additional_death_benefit' y reporte esa cobertura aparte",
)
NO_AMOUNT = Phrase(
    "it has neither a rent above 0 nor its branch's salary. Give one of them",
    "no tiene una renta mayor que 0 ni el salario de su ramo. Dé uno de los dos",
)
LUMP_SUM = Phrase(
    "a disability of that degree is paid as a lump sum of five years' pension. Correct the degree, or remove "
    "the policy and report what is unpaid as pensions_outstanding",
    "una incapacidad de ese grado se paga con indemnización global de cinco anualidades. Corrija el "
    "porcentaje, o quite la póliza y reporte lo no pagado como `pensions_outstanding`",
)
MISPLACED_DEGREE = Phrase(
    "only a work-risk invalidity pension can be partial. Clear 'disability_degree', or correct the branch",
    "solo una incapacidad por riesgos de trabajo puede ser parcial. Borre 'disability_degree' o corrija el "
    "ramo",
)
STATED_LATER = Phrase(
    "its amounts are stated on a day after the month. Correct 'stated_on'",
    "sus montos están expresados a una fecha posterior al mes. Corrija 'stated_on'",
)
NO_UDI = Phrase(
    "its rent cannot be indexed: the series 'udi' has no value in the month to {detail}. Add it to "
    "inputs/series/",
    "su renta no puede indizarse: la serie 'udi' no tiene valor en el mes al {detail}. Agréguelo a "
    "inputs/series/",
)
NO_MINIMUM = Phrase(
    "it needs the monthly guaranteed minimum pension at {detail}. Add the series 'pmg' to inputs/series/",
    "requiere la pensión mínima garantizada mensual al {detail}. Agregue la serie 'pmg' a inputs/series/",
)
NO_TABLE = Phrase(
    "there is no mortality table {detail}. Add it to inputs/tables/, with the template tables.xlsx, or name "
    "another in the member's row or under [pensions.tables] in cauce.toml",
    "no existe la tabla de mortalidad {detail}. Agréguela a inputs/tables/, con la plantilla tables.xlsx, o nombre "
    "otra en el renglón del integrante o en [pensions.tables] de cauce.toml",
)
OPEN_TABLE = Phrase(
    "the mortality table {detail} stops short, and does not end with a rate of 1. Add its last ages",
    "la tabla de mortalidad {detail} se corta y no termina con una tasa de 1. Agregue sus últimas edades",
)
NOT_DECIMALS = Phrase(
    "the mortality table {detail} has a rate above 1. Write its rates as decimals, not per cent or per thousand",
    "la tabla de mortalidad {detail} tiene una tasa mayor que 1. Escriba sus tasas en decimales, no en por ciento "
    "ni al millar",
)
NO_SHARE = Phrase(
    "it lists a spouse whose 'spouse_share' is 0. Clear that cell for the law's share, or date the spouse as left",
    "lista un cónyuge con 'spouse_share' de 0. Borre esa celda para usar el porcentaje de ley, o feche su baja",
)
NO_IMPROVEMENT = Phrase(
    "there is no table {detail} of yearly falls in mortality, age by age, as decimals such as 0.015. Add it to "
    "inputs/tables/",
    "no existe la tabla {detail} de mejoras anuales de la mortalidad, edad por edad, en decimales como 0.015. "
    "Agréguela a inputs/tables/",
)
AGE_OUTSIDE = Phrase(
    "a member's age is not covered to the end by its mortality table ({detail}). Correct 'birth_date', "
    "or supply a table that covers it",
    "la tabla de mortalidad no cubre hasta el final la edad de un integrante ({detail}). Corrija 'birth_date' "
    "o proporcione una tabla que la cubra",
)
