"""The error that commands raise for a problem the user can mend."""


class UserError(Exception):
    """Printed as one message on stderr, with no traceback and exit status 2."""


def reason(error: OSError) -> str:
    """The system's own words for a failure, without the error number and the path."""
    return error.strerror or str(error)
