"""The one kind of error that is the user's to mend."""


class CauceError(ValueError):
    """Bad input or a refused request. Its message names the cause and the remedy, and needs no traceback."""


class NoCompanyError(CauceError):
    """A file that lacks nothing but the name of its company."""
