"""Technical reserves and solvency capital for Mexican insurers and surety companies."""

import sys

from cauce.core.moved import Moved

sys.meta_path.insert(0, Moved())

__version__ = "0.1.0"
