"""The error that commands raise for a problem the user can mend."""


class UserError(Exception):
    """Printed as one message on stderr, with no traceback and exit status 2."""
