"""Find English, and bare keys, in a text that should be Spanish."""

import importlib
import pkgutil
import re
from functools import cache

import assets
import cauce
import expectations
from cauce.catalog.datasets import all_datasets
from cauce.catalog.lines import KNOWN_LINES
from cauce.core.findings import Rule

# What the user types, or a file says: in quotes, a path, a [section], a dotted name, an option, `name = value`.
_TYPED = re.compile(
    r"""`[^`]*`|'[^']*'|"[^"]*"|\[+[\w.]+\]+|\w+ = (?:\{[^}]*\}|true|false)?|\S*[\w)]/\S*|\w+(?:\.\w+)+|--\w+|"""
    r"\bcauce \w+"
)
_ALSO_SPANISH = """
    a actual alias anterior area assal balance base bases bootstrap capital cargo cauce caucion caución cede central
    chain cnsf compare complete control csv cusf dagster dask de decide decimal declare define describe diagonal
    divide e en error es esquema excel factor false final fiscal fix formal gamma general global has he i ilimitadas
    individual inicial judicial ladder legal lisf local lognormal m mack marginal masculino material matrices mujer
    munich mxn n natural naturaleza nivel no nominal normal o omega original p parquet particular personal peso
    pesos plan pml poisson prepare principal probable ramo ramos rcs real regular revise rrc s saldo sector series
    similar simple social solvencia sonr subramo subramos subtotal t terminal total true udi usd use usual variable
    visible x xlsx y z
"""


@cache
def all_rules():
    modules = [
        importlib.import_module(found.name)
        for top in (cauce, assets, expectations)
        for found in pkgutil.walk_packages(top.__path__, f"{top.__name__}.")
    ]
    return list({one: None for module in modules for one in vars(module).values() if isinstance(one, Rule)})


@cache
def _english():
    """The words of Cauce's own English: those of its rules, and its keys."""
    texts = [_TYPED.sub(" ", re.sub(r"\{.*?\}", "", rule.en)) for rule in all_rules()]
    texts += [*KNOWN_LINES, *(name for one in all_datasets().values() for name in (one.name, *one.names))]
    return {word for text in texts for word in re.findall(r"[^\W\d_]+", text.lower())} - set(
        _ALSO_SPANISH.split()
    )


def leaks(text, own=()):
    """`own` are the user's own words, such as companies' keys."""
    for name in sorted(own, key=len, reverse=True):
        text = text.replace(name, " ")
    words = re.findall(r"[^\W\d]\w*", _TYPED.sub(" ", text))
    return [word for word in words if ("_" in word and word.islower()) or word.lower() in _english()]
