"""Technical reserves and solvency capital for Mexican insurers and surety companies."""

__version__ = "0.1.0"
