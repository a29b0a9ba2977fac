"""What the reports call the fictional companies."""

import numpy as np
import pandas as pd

from cauce.sample.part import LIFE, NON_LIFE, PEERS, PENSIONS, SPECIAL, SURETY, Part


def _files(_: np.random.Generator) -> dict[str, pd.DataFrame]:
    names = {SURETY: "Caución", NON_LIFE: "Daños", LIFE: "Vida", PENSIONS: "Pensiones"}
    names |= {key: f"Par {number}" for number, key in enumerate(PEERS, 1)}
    rows = [{"company": key, "name": f"Ficticia {name}, S.A."} for key, name in names.items()]
    rows.append({"company": SPECIAL, "name": "Ficticia Sociedad Mutualista"})
    return {"companies/fictional.csv": pd.DataFrame(rows)}


NAMES = Part("names", _files)
