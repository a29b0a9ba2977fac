"""The past: the regulator's yearbooks, claims triangles and claims ledgers."""

from cauce.catalog.datasets.claims import CLAIMS as CLAIMS
from cauce.catalog.datasets.triangles import TRIANGLES as TRIANGLES
from cauce.catalog.datasets.yearbooks import YEARBOOKS as YEARBOOKS
