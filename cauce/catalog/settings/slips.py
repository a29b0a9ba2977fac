"""What is wrong with `cauce.toml`, in both languages. The parser and pydantic speak only English."""

import re
import tomllib
from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from cauce.core.errors import CauceError

# By the start of pydantic's name for the problem.
_SPANISH = {
    "extra_forbidden": "no existe esa opción",
    "missing": "falta, y es obligatoria",
    "literal_error": "debe ser {expected}",
    "greater_than_equal": "debe ser al menos {ge}",
    "greater_than": "debe ser mayor que {gt}",
    "less_than_equal": "debe ser a lo más {le}",
    "less_than": "debe ser menor que {lt}",
    "string_too_short": "no puede ir vacía",
    "string_pattern": "debe tener la forma {pattern}",
    "string_type": "debe ser un texto entre comillas",
    "too_short": "debe tener al menos {min_length} valores",
    "too_long": "debe tener a lo más {max_length} valores",
    "int_": "debe ser un número entero",
    "float_": "debe ser un número",
    "finite_": "debe ser un número",
    "bool_": "debe ser true o false",
    "date_": "debe ser una fecha, como 2018-12-31",
    "tuple_": "debe ser una lista entre corchetes, o una sección entre [[corchetes dobles]]",
    "dict_": "debe ser una tabla, como {{ nombre = 1 }}",
    "model_": "debe ser una sección entre [corchetes]",
}


def not_toml(error: tomllib.TOMLDecodeError) -> CauceError:
    at = re.search(r"line (\d+), column (\d+)", str(error))
    where = f"en el renglón {at[1]}, columna {at[2]}" if at else "al final"
    return CauceError(
        f'cauce.toml is not valid TOML: {error}. Text needs quotes, as line = "motor".',
        f'cauce.toml tiene un error de escritura {where}. Los textos van entre comillas, como line = "motor", '
        "y ninguna opción ni [sección] puede repetirse.",
    )


def invalid(error: ValidationError) -> CauceError:
    en, es = ["cauce.toml needs mending:"], ["Hay que corregir cauce.toml:"]
    for problem in error.errors():
        name = ".".join(str(part + 1) if isinstance(part, int) else part for part in problem["loc"])
        en.append(
            f"  {name}: {'there is no such setting' if problem['type'] == 'extra_forbidden' else problem['msg']}"
        )
        es.append(f"  {name}: {_in_spanish(problem)}")
    return CauceError("\n".join(en), "\n".join(es))


def _in_spanish(problem: Mapping[str, Any]) -> str:
    details = problem.get("ctx", {})
    if isinstance(ours := details.get("error"), CauceError):
        return ours.es
    words = next((words for kind, words in _SPANISH.items() if problem["type"].startswith(kind)), None)
    return words.format_map(details).replace("' or '", "' o '") if words else "su valor no es válido"
