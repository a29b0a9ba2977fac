"""A few decisions on the fictional insurer's triangles."""

import numpy as np
import pandas as pd

from cauce.sample.part import MONTHS, NON_LIFE, Part

_DECISIONS = (
    ("motor", "average_last", None, 0, 3, "Los siniestros se registran más rápido desde 2015"),
    ("motor", "loss_ratio", 2018, None, "68%", "Siniestralidad de la nota técnica"),
    ("motor", "method", 2018, None, "chain_ladder 50% + bornhuetter_ferguson 50%", "Año aún inmaduro"),
    ("other_damage", "exclude_ratio", 2016, 0, None, "Un incendio que se reportó tarde"),
    ("other_damage", "tail", None, None, 1.002, "Litigios abiertos de los años más antiguos"),
)


def _files(_: np.random.Generator) -> dict[str, pd.DataFrame]:
    columns = ["line", "decision", "origin", "development", "value", "reason"]
    rows = pd.DataFrame(list(_DECISIONS), columns=columns, dtype=object)
    rows.insert(0, "company", NON_LIFE)
    return {f"judgements/{NON_LIFE}.csv": rows.assign(author="Actuaría de reservas", valid_from=MONTHS[0])}


PART = Part("judgements", _files)
