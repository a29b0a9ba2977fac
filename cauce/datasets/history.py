"""The past: the regulator's yearbooks, claims triangles and claims ledgers."""

from cauce.datasets.claims import CLAIMS as CLAIMS
from cauce.datasets.triangles import TRIANGLES as TRIANGLES
from cauce.datasets.yearbooks import YEARBOOKS as YEARBOOKS
